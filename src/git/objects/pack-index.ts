import { lowerBound } from '../../base/collections.js';
import { corrupt, failure } from '../../base/errors.js';
import { ByteReader } from '../byte-reader.js';
import { type RandomAccess, readExactly } from '../file-pool.js';
import type { HashFormat, ObjectId } from '../hash.js';

const MAGIC = 0xff744f63;
const FANOUT_BYTES = 256 * 4;
const LARGE_OFFSET = 0x80000000;
/** How many ids one read takes. */
const WINDOW = 96;

/** The `.idx` of a pack, version 1 or 2. It keeps only the fan-out table in memory, and reads the rest by offset. */
export class PackIndex {
  readonly count: number;
  private readonly what: string;
  readonly version: 1 | 2;
  private readonly fanout: DataView;
  /** Where the first id is, and how far each is from the next. */
  private readonly idsStart: number;
  private readonly stride: number;

  constructor(
    readonly file: RandomAccess,
    private readonly hash: HashFormat,
  ) {
    this.what = `pack index '${file.name}'`;
    const head = readExactly(file, 0, 8 + FANOUT_BYTES);
    this.version = head.readUInt32BE(0) === MAGIC ? 2 : 1;
    if (this.version === 2 && head.readUInt32BE(4) !== 2) {
      throw failure('UNSUPPORTED', `${this.what} has version ${head.readUInt32BE(4)}, which is not supported`);
    }
    const fanout = new DataView(head.buffer, head.byteOffset + (this.version === 2 ? 8 : 0), FANOUT_BYTES);
    for (let at = 4; at < FANOUT_BYTES; at += 4) {
      if (fanout.getUint32(at) < fanout.getUint32(at - 4))
        throw corrupt(this.what, 'its fan-out table is out of order');
    }
    this.fanout = fanout;
    this.count = this.idsUpTo(255);
    this.idsStart = FANOUT_BYTES + (this.version === 2 ? 8 : 4);
    this.stride = hash.bytes + (this.version === 2 ? 0 : 4);
    const tables = this.version === 2 ? this.largeOffsetsStart : FANOUT_BYTES + this.count * this.stride;
    const spare = file.size - tables - 2 * hash.bytes;
    if (spare < 0 || spare % 8 !== 0 || spare > (this.version === 2 ? this.count * 8 : 0)) {
      throw corrupt(this.what, 'its size does not fit its number of objects');
    }
  }

  /** The checksum of the pack that this belongs to. */
  packChecksum(): Buffer {
    return readExactly(this.file, this.file.size - 2 * this.hash.bytes, this.hash.bytes);
  }

  /** Where the object starts in the pack. */
  offsetOf(id: Buffer): number | undefined {
    const { position, found } = this.search(id);
    if (!found) return undefined;
    if (this.version === 1) return readExactly(this.file, FANOUT_BYTES + position * this.stride, 4).readUInt32BE(0);
    const offset = readExactly(this.file, this.largeOffsetsStart - (this.count - position) * 4, 4).readUInt32BE(0);
    if (offset < LARGE_OFFSET) return offset;
    return new ByteReader(this.file.read(this.largeOffsetsStart + (offset - LARGE_OFFSET) * 8, 8), this.what).integer(
      8,
    );
  }

  *idsWithPrefix(prefix: string): Generator<ObjectId> {
    const lowest = Buffer.from(prefix.padEnd(2 * this.hash.bytes, '0'), 'hex');
    for (let { position } = this.search(lowest); position < this.count; position++) {
      const id = readExactly(this.file, this.idsStart + position * this.stride, this.hash.bytes).toString('hex');
      if (!id.startsWith(prefix)) return;
      yield id;
    }
  }

  /** Reads every id, so it is for a small index. */
  isStrictlyAscending(): boolean {
    const { count, stride } = this;
    const ids = readExactly(this.file, this.idsStart, count * stride);
    for (let at = stride; at < count * stride; at += stride) {
      let same = 0;
      while (same < this.hash.bytes - 1 && ids[at - stride + same] === ids[at + same]) same++;
      if (ids[at - stride + same] >= ids[at + same]) return false;
    }
    return true;
  }

  private get largeOffsetsStart(): number {
    return this.idsStart + this.count * (this.hash.bytes + 8);
  }

  private idsUpTo(firstByte: number): number {
    return firstByte < 0 ? 0 : this.fanout.getUint32(firstByte * 4);
  }

  /** The position of the first id that is not below `id`. */
  private search(id: Buffer): { position: number; found: boolean } {
    let low = this.idsUpTo(id[0] - 1);
    let high = this.idsUpTo(id[0]);
    // Ids are evenly spread, so their next bytes nearly always lead to the right window. Bisection is the fallback.
    let guess = low + Math.floor(((high - low) * id.readUInt16BE(1)) / 0x10000);
    while (low < high) {
      const first = Math.max(low, guess - WINDOW / 2);
      const count = Math.min(WINDOW, high - first);
      const ids = readExactly(this.file, this.idsStart + first * this.stride, count * this.stride);
      const inWindow = lowerBound(count, (i) => compareId(ids, i * this.stride, id) < 0);
      const found = inWindow < count && compareId(ids, inWindow * this.stride, id) === 0;
      if (found || (inWindow > 0 && inWindow < count)) return { position: first + inWindow, found };
      if (inWindow === 0) high = first;
      else low = first + count;
      guess = Math.floor((low + high) / 2);
    }
    return { position: low, found: false };
  }
}

// Quicker than `Buffer.compare`, since ids differ within a byte or two.
function compareId(ids: Buffer, start: number, id: Buffer): number {
  for (let i = 0; i < id.length; i++) if (ids[start + i] !== id[i]) return ids[start + i] - id[i];
  return 0;
}
