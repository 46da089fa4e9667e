import { pipeline, type Readable, Transform } from 'node:stream';
import split from 'split2';
import type { ByteString } from '../../../base/bytes.js';
import { ioFailure } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import { isEndOfInput } from '../../../system/descriptors.js';

/**
 * Ends a line one byte past `batchRequestBytes` and drops its rest. split2's own `maxLength` would drop the line in
 * silence, and every line needs an answer.
 */
function clipLongLines(): Transform {
  let lineBytes = 0;
  const clip = (piece: ByteString): ByteString => {
    const room = LIMITS.batchRequestBytes + 1 - lineBytes;
    const ends = piece.endsWith('\n');
    const length = piece.length - (ends ? 1 : 0);
    lineBytes = ends ? 0 : lineBytes + length;
    if (room <= 0) return '';
    return length < room ? piece : `${piece.slice(0, room)}\n`;
  };
  return new Transform({
    // split2 decodes UTF-8 with replacement, so each byte goes in as one character, to be checked later.
    transform: (chunk: Buffer, _, done) => done(null, chunk.toString('latin1').replace(/[^\n]+\n?|\n/g, clip)),
  });
}

/** The lines of `input`, in bounded memory. Each group holds all those that have arrived since the last one. */
export async function* lineGroups(input: Readable): AsyncGenerator<ByteString[]> {
  // A failure of any stage reaches the loop below.
  const lines = pipeline(input, clipLongLines(), split('\n'), () => {});
  try {
    for await (const first of lines) {
      const group = [first];
      while (lines.readableLength > 0) group.push(lines.read());
      yield group;
    }
  } catch (error) {
    if (!isEndOfInput(error)) throw ioFailure('read failure on stdin', error);
  }
}
