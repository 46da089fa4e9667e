import type { ObjectId } from '../../git/hash.js';

/** A map from ids to small numbers above zero, in a third of the memory of a `Map` and none of it on the heap. */
export class IdMap {
  private size = 0;
  /** Slots of an id's words and then its value, found by linear probing. */
  private table = new Uint32Array(0);
  private readonly key: Uint32Array;
  private readonly keyBytes: Buffer;
  /** A tree may name any ids, also ones that are chosen to fall into one slot. */
  private readonly seed = (Math.random() * 2 ** 32) | 1;

  constructor(idBytes: number) {
    this.key = new Uint32Array(idBytes / 4);
    this.keyBytes = Buffer.from(this.key.buffer);
    this.resize(64);
  }

  /** 0 if there is none. */
  get(id: ObjectId): number {
    this.keyBytes.write(id, 'hex');
    return this.table[this.slotOf(this.key, 0) + this.key.length];
  }

  /** For an id that is not there yet. */
  add(id: ObjectId, value: number): void {
    const slots = this.table.length / (this.key.length + 1);
    if (++this.size > 0.75 * slots) this.resize(2 * slots);
    this.keyBytes.write(id, 'hex');
    const slot = this.slotOf(this.key, 0);
    this.table.set(this.key, slot);
    this.table[slot + this.key.length] = value;
  }

  /** Where the id that starts at `start` of `words` is, or would be put. */
  private slotOf(words: Uint32Array, start: number): number {
    const { table, key, seed } = this;
    const width = key.length + 1;
    let mixed = 0;
    for (let i = 0; i < key.length; i++) mixed = Math.imul(mixed ^ (mixed >>> 15) ^ words[start + i], seed);
    for (let slot = ((mixed >>> 4) % (table.length / width)) * width; ; slot = (slot + width) % table.length) {
      let same = 0;
      while (same < key.length && table[slot + same] === words[start + same]) same++;
      if (same === key.length || table[slot + key.length] === 0) return slot;
    }
  }

  private resize(slots: number): void {
    const [old, width] = [this.table, this.key.length + 1];
    this.table = new Uint32Array(slots * width);
    for (let slot = 0; slot < old.length; slot += width)
      if (old[slot + width - 1] !== 0) this.table.set(old.subarray(slot, slot + width), this.slotOf(old, slot));
  }
}
