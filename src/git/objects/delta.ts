import { corrupt } from '../../base/errors.js';
import { KIB, type LimitName, MIB } from '../../base/limits.js';
import { ByteReader } from '../byte-reader.js';
import { checkObjectSize } from './object.js';

/** The two sizes that open a delta take at most this much. */
export const DELTA_HEADER_BYTES = 20;
const COPY = 0x80;
/** What a copy of length zero means. */
const LONGEST_SHORT_COPY = 0x10000;
/** Up to this length, a loop is quicker than making a view to copy from. */
const SHORT_RUN = 40;
const STEP_DELTA_BYTES = 64 * KIB;
const STEP_RESULT_BYTES = 2 * MIB;

export function deltaResultSize(delta: Buffer, what: string): number {
  const reader = new ByteReader(delta, what);
  reader.sizeVarint();
  return reader.sizeVarint();
}

/** The size of what a delta builds, without building it. `undefined` if `DeltaApplication` would reject it. */
export function checkedResultSize(delta: Buffer, baseSize: number, what: string): number | undefined {
  const reader = new ByteReader(delta, what);
  if (reader.sizeVarint() !== baseSize) return undefined;
  const size = reader.sizeVarint();
  const operand = (presentBytes: number): number => {
    let value = 0;
    for (let byte = 0; presentBytes >> byte; byte++)
      if ((presentBytes >> byte) & 1) value += reader.byte() * 256 ** byte;
    return value;
  };
  let filled = 0;
  while (!reader.done) {
    const instruction = reader.byte();
    if (instruction === 0) return undefined;
    if (instruction & COPY) {
      const start = operand(instruction & 0x0f);
      const length = operand((instruction >> 4) & 0x07) || LONGEST_SHORT_COPY;
      if (start + length > baseSize) return undefined;
      filled += length;
    } else {
      reader.skip(instruction);
      filled += instruction;
    }
  }
  return filled === size ? size : undefined;
}

/** Builds an object from its base and a delta, a part at a time. */
export class DeltaApplication {
  readonly result: Buffer;
  private at: number;
  private filled = 0;

  constructor(
    private readonly base: Buffer,
    private readonly delta: Buffer,
    private readonly what: string,
    limit?: LimitName,
  ) {
    const reader = new ByteReader(delta, what);
    if (reader.sizeVarint() !== base.length) throw corrupt(what, 'a delta does not fit its base');
    const size = reader.sizeVarint();
    checkObjectSize(size, what, limit);
    this.result = Buffer.allocUnsafe(size);
    this.at = reader.position;
  }

  /** Does about a millisecond's work. Returns whether `result` is whole. */
  advance(): boolean {
    const { base, delta, result } = this;
    let { at, filled } = this;
    // Asking a typed array for its buffer is a call into the engine, too slow for each instruction.
    const [baseMemory, deltaMemory] = [base.buffer, delta.buffer];
    const [lastInstruction, lastByte] = [Math.min(delta.length, at + STEP_DELTA_BYTES), filled + STEP_RESULT_BYTES];
    while (at < lastInstruction && filled < lastByte) {
      const instruction = delta[at++];
      let source = delta;
      let start = at;
      let length = instruction;
      if (instruction & COPY) {
        // Each of the low bits tells whether one byte of the two little-endian numbers is there.
        source = base;
        start = instruction & 0x01 ? delta[at++] : 0;
        if (instruction & 0x02) start += delta[at++] << 8;
        if (instruction & 0x04) start += delta[at++] << 16;
        if (instruction & 0x08) start += delta[at++] * 2 ** 24;
        length = instruction & 0x10 ? delta[at++] : 0;
        if (instruction & 0x20) length += delta[at++] << 8;
        if (instruction & 0x40) length += delta[at++] << 16;
        length ||= LONGEST_SHORT_COPY;
      } else at += length;
      if (at > delta.length) throw corrupt(this.what, 'it ends too early');
      if (length === 0 || start + length > source.length || filled + length > result.length)
        throw corrupt(this.what, 'a delta has a bad instruction');
      if (length > SHORT_RUN)
        result.set(
          new Uint8Array(source === base ? baseMemory : deltaMemory, source.byteOffset + start, length),
          filled,
        );
      else for (let i = 0; i < length; i++) result[filled + i] = source[start + i];
      filled += length;
    }
    this.at = at;
    this.filled = filled;
    if (at < delta.length) return false;
    if (filled !== result.length) throw corrupt(this.what, 'a delta gives fewer bytes than it declares');
    return true;
  }
}
