import type { Inflate } from 'node:zlib';
import { zlib } from './zlib.js';

/** The undocumented part of a zlib stream that `inflateSync` itself works with. */
interface Engine extends Inflate {
  _handle?: {
    writeSync?(
      flush: number,
      input: Buffer,
      inStart: number,
      inLength: number,
      output: Buffer,
      outStart: number,
      outLength: number,
    ): void;
  };
  /** After a write: the room left in the output, and the input left unread. */
  _writeState?: Uint32Array;
}

let engine: Engine | undefined;

/**
 * `inflateSync` builds a whole stream for each call, which for a small object costs more than inflating it. This uses
 * one stream again and again. It is valid only for a sound stream of exactly `size` bytes, under a Node that has the
 * expected inner parts. In any other case it returns nothing, and the caller takes the public way.
 */
export function inflateQuickly(input: Buffer, size: number): { content: Buffer; inputBytes: number } | undefined {
  const { constants, createInflate } = zlib();
  // A failure closes the stream, and is reported later as an event.
  if (!engine || engine.destroyed) engine = createInflate({ chunkSize: constants.Z_MIN_CHUNK }).on('error', () => {});
  const { _handle: handle, _writeState: left } = engine;
  if (!handle?.writeSync || !left) return undefined;
  // With a byte to spare, zlib reports a stream that is cut short, and a longer one shows by filling it.
  const output = Buffer.allocUnsafe(size + 1);
  engine.reset();
  handle.writeSync(constants.Z_FINISH, input, 0, input.length, output, 0, output.length);
  if (engine.destroyed || left[0] !== 1) return undefined;
  return { content: output.subarray(0, size), inputBytes: input.length - left[1] };
}
