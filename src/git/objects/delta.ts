import type { LimitName } from '../../base/limits.js';
import { ByteReader } from '../byte-reader.js';
import { checkObjectSize } from './object.js';

/** The two sizes that open a delta take at most this much. */
export const DELTA_HEADER_BYTES = 20;
const COPY = 0x80;
/** What a copy of length zero means. */
const LONGEST_SHORT_COPY = 0x10000;

export function deltaResultSize(delta: Buffer, what: string): number {
  const reader = new ByteReader(delta, what);
  reader.sizeVarint();
  return reader.sizeVarint();
}

/** Reads a little-endian number whose bytes are present only where `mask` has a bit. */
function readSparse(reader: ByteReader, mask: number): number {
  let value = 0;
  for (let bit = 0; mask >> bit; bit++) if ((mask >> bit) & 1) value += reader.byte() * 256 ** bit;
  return value;
}

export function applyDelta(base: Buffer, delta: Buffer, what: string, limit?: LimitName): Buffer {
  const reader = new ByteReader(delta, what);
  if (reader.sizeVarint() !== base.length) throw reader.corrupt('a delta does not fit its base');
  const size = reader.sizeVarint();
  checkObjectSize(size, what, limit);
  const result = Buffer.allocUnsafe(size);
  let filled = 0;
  while (!reader.done) {
    const instruction = reader.byte();
    const source = instruction & COPY ? base : delta;
    const start = instruction & COPY ? readSparse(reader, instruction & 0x0f) : reader.skip(instruction);
    const length =
      instruction & COPY ? readSparse(reader, (instruction >> 4) & 0x07) || LONGEST_SHORT_COPY : instruction;
    if (length === 0 || start + length > source.length || filled + length > size)
      throw reader.corrupt('a delta has a bad instruction');
    result.set(new Uint8Array(source.buffer, source.byteOffset + start, length), filled);
    filled += length;
  }
  if (filled !== size) throw reader.corrupt('a delta gives fewer bytes than it declares');
  return result;
}
