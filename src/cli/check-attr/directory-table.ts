import { KIB, MIB } from '../../base/limits.js';
import { viewOf } from '../output.js';

const FIRST_SLOTS = 1024;
/** A slot has a hash, the place and length of its key, and the position of its value, from 1. */
const SLOT_CELLS = 4;
/** A longer search gives up, so that keys made to collide cost no more than a miss. */
const MOST_PROBES = 16;
const MOST_KEY_BYTES = 16 * MIB;
const MOST_VALUES = 128 * KIB;

/** From the end, where neighbouring directories differ. */
export function sameBytes(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let rest = length;
  for (; rest >= 4; rest -= 4)
    if (a.getInt32(aStart + rest - 4, true) !== b.getInt32(bStart + rest - 4, true)) return false;
  for (; rest > 0; rest--) if (a.getUint8(aStart + rest - 1) !== b.getUint8(bStart + rest - 1)) return false;
  return true;
}

function hashOf(view: DataView, start: number, length: number): number {
  let hash = length;
  let rest = length;
  for (; rest >= 4; rest -= 4)
    hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + rest - 4, true), 0x9e3779b1);
  for (; rest > 0; rest--) hash = Math.imul(hash ^ (hash >>> 15) ^ view.getUint8(start + rest - 1), 0x9e3779b1);
  return hash ^ (hash >>> 15);
}

/**
 * A cache whose keys are runs of bytes. Shuffled input needs a look-up for each path, and a `Map` would need a
 * string to be cut and hashed first, which takes longer than all the rest of the answer.
 */
export class DirectoryTable<Value> {
  private slots = new Int32Array(FIRST_SLOTS * SLOT_CELLS);
  private keys = viewOf(Buffer.allocUnsafe(64 * KIB));
  private keyBytes = 0;
  private readonly values: Value[] = [];

  get(view: DataView, start: number, length: number): Value | undefined {
    const { slots } = this;
    const hash = hashOf(view, start, length);
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const at = ((hash + probe) * SLOT_CELLS) & (slots.length - 1);
      if (slots[at + 3] === 0) break;
      if (slots[at] === hash && slots[at + 2] === length && sameBytes(view, start, this.keys, slots[at + 1], length))
        return this.values[slots[at + 3] - 1];
    }
    return undefined;
  }

  /** For a key that `get` did not find. */
  add(view: DataView, start: number, length: number, value: Value): void {
    if (this.keyBytes + length > MOST_KEY_BYTES || this.values.length >= MOST_VALUES) return;
    if (this.keyBytes + length > this.keys.byteLength) this.growKeys(this.keyBytes + length);
    if (2 * this.values.length * SLOT_CELLS >= this.slots.length) this.growSlots();
    if (!this.place(hashOf(view, start, length), this.keyBytes, length, this.values.length + 1)) return;
    for (let i = 0; i < length; i++) this.keys.setUint8(this.keyBytes++, view.getUint8(start + i));
    this.values.push(value);
  }

  private place(hash: number, keyStart: number, length: number, position: number): boolean {
    const { slots } = this;
    for (let probe = 0; probe < MOST_PROBES; probe++) {
      const at = ((hash + probe) * SLOT_CELLS) & (slots.length - 1);
      if (slots[at + 3] !== 0) continue;
      slots[at] = hash;
      slots[at + 1] = keyStart;
      slots[at + 2] = length;
      slots[at + 3] = position;
      return true;
    }
    return false;
  }

  private growKeys(needed: number): void {
    const larger = Buffer.allocUnsafe(2 * needed);
    larger.set(new Uint8Array(this.keys.buffer, this.keys.byteOffset, this.keyBytes));
    this.keys = viewOf(larger);
  }

  private growSlots(): void {
    const old = this.slots;
    this.slots = new Int32Array(4 * old.length);
    for (let at = 0; at < old.length; at += SLOT_CELLS) {
      if (old[at + 3] !== 0) this.place(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}
