import { corrupt } from '../../base/errors.js';
import { KIB } from '../../base/limits.js';
import type { Awaitable } from '../../base/pacer.js';
import { inflateQuickly } from '../../system/reused-inflater.js';
import { zlib } from '../../system/zlib.js';
import type { RandomAccess } from '../file-pool.js';

const hasZlibCode = (error: unknown, code: string): boolean =>
  error instanceof Error && 'code' in error && error.code === code;

/** Inflating this much takes about two milliseconds. */
const LARGEST_INFLATED_AT_ONCE = 512 * KIB;

const likelyInput = (size: number): number => size + (size >>> 10) + 64;

/**
 * Inflates the zlib stream at `offset`, which must give exactly `size` bytes. Nothing says where a stream ends, so
 * this reads a little more than any sensible one takes, and more again if that was too little.
 */
export function inflateAt(
  file: RandomAccess,
  offset: number,
  size: number,
  what: string,
): { content: Buffer; end: number } {
  const { constants, inflateSync } = zlib();
  const mostInput = 2 * size + 64 * KIB;
  for (let length = likelyInput(size); ; length *= 2) {
    const input = file.read(offset, length);
    const quick = inflateQuickly(input, size);
    if (quick) return { content: quick.content, end: offset + quick.inputBytes };
    try {
      // With one chunk of the right size, zlib needs no second copy.
      const options = { info: true, maxOutputLength: size + 1, chunkSize: Math.max(constants.Z_MIN_CHUNK, size + 1) };
      const { buffer, engine } = inflateSync(input, options) as unknown as {
        buffer: Buffer;
        engine: { bytesWritten: number };
      };
      if (buffer.length === size) return { content: buffer, end: offset + engine.bytesWritten };
    } catch (error) {
      if (hasZlibCode(error, 'Z_BUF_ERROR') && input.length === length && length < mostInput) continue;
      if (!hasZlibCode(error, 'ERR_BUFFER_TOO_LARGE')) throw corrupt(what, 'it cannot be inflated');
    }
    throw corrupt(what, 'its size is not the one it declares');
  }
}

/** Like `inflateAt`, but a large stream goes to Node's thread pool. The file is read before this returns. */
export function inflateAside(file: RandomAccess, offset: number, size: number, what: string): Awaitable<Buffer> {
  if (size <= LARGEST_INFLATED_AT_ONCE) return inflateAt(file, offset, size, what).content;
  const input = file.read(offset, likelyInput(size));
  return new Promise((resolve, reject) =>
    zlib().inflate(input, { maxOutputLength: size + 1, chunkSize: size + 1 }, (error, content) =>
      error || content.length !== size ? reject(corrupt(what, 'it cannot be inflated')) : resolve(content),
    ),
  );
}

/** At least the first `count` bytes of the zlib stream at `offset`, if it has as many. */
export function inflateStart(file: RandomAccess, offset: number, count: number, what: string): Buffer {
  const { constants, inflateSync } = zlib();
  // Deflate expands at most a thousandfold, so short input is what bounds the output.
  for (let length = 256; ; length *= 4) {
    const input = file.read(offset, length);
    let output: Buffer;
    try {
      output = inflateSync(input, { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: KIB });
    } catch {
      throw corrupt(what, 'it cannot be inflated');
    }
    if (output.length >= count || input.length < length || length >= 16 * KIB) return output;
  }
}
