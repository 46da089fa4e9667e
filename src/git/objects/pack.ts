import type { CacheSection } from '../../base/cache.js';
import { corrupt } from '../../base/errors.js';
import { KIB, LIMITS, type LimitName, MIB, overLimit } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { ByteReader } from '../byte-reader.js';
import { type RandomAccess, readExactly } from '../file-pool.js';
import type { HashFormat } from '../hash.js';
import { checkedResultSize, DELTA_HEADER_BYTES, DeltaApplication, deltaResultSize } from './delta.js';
import { HAND_OVER } from './hand-over.js';
import { inflateAside, inflateAt, inflateStart } from './inflate.js';
import {
  checkObjectSize,
  type GitObject,
  type InflationMeter,
  type ObjectInfo,
  type ObjectType,
  type StoredObject,
} from './object.js';
import type { PackIndex } from './pack-index.js';

const HEADER_BYTES = 12;
const LONGEST_ENTRY_HEADER = 48;
const TYPES: Record<number, ObjectType | undefined> = { 1: 'commit', 2: 'tree', 3: 'blob', 4: 'tag' };
const OFFSET_DELTA = 6;
const ID_DELTA = 7;
/** Inflating all of such a delta is quicker than setting out to inflate its start. */
const SMALL_DELTA_BYTES = 4 * KIB;
/** Of a long chain, the nearest base and every so many beyond it are kept. */
const KEPT_LINK_SPACING = 8;
const BUFFER_BYTES = 300;
const LARGEST_KEPT_BASE = 4 * MIB;
const BYTES_BETWEEN_RESTS = 4 * MIB;
const EMPTY = Buffer.alloc(0);

type Entry = { readonly offset: number; readonly dataOffset: number; readonly size: number } & (
  | { readonly type: ObjectType }
  | { readonly type: 'delta'; readonly baseOffset: number }
);

/** A pack, read by offset. */
export class Pack {
  private readonly what: string;

  constructor(
    readonly file: RandomAccess,
    private readonly index: PackIndex,
    private readonly hash: HashFormat,
    /** Links of delta chains, by offset. Neighbouring objects tend to share most of a chain. */
    private readonly bases: CacheSection<GitObject>,
    private readonly work: InflationMeter,
  ) {
    this.what = `pack '${file.name}'`;
    const header = readExactly(file, 0, HEADER_BYTES);
    if (!/^PACK\0\0\0[\x02\x03]/.test(header.toString('latin1'))) throw corrupt(this.what, 'its header cannot be read');
    if (
      header.readUInt32BE(8) !== index.count ||
      !file.read(file.size - hash.bytes, hash.bytes).equals(index.packChecksum())
    ) {
      throw corrupt(this.what, 'it does not match its index');
    }
  }

  objectAt(offset: number): StoredObject {
    const entry = this.entryAt(offset);
    return {
      info: () => this.info(entry),
      read: (limit) => this.read(entry, limit),
      readPaced: (pacer) => this.readPaced(entry, pacer),
      canHandOver: () => this.canHandOver(entry),
      deflated: () =>
        entry.type === 'delta' ? undefined : { file: this.file, offset: entry.dataOffset, headerBytes: 0 },
    };
  }

  private entryAt(offset: number): Entry {
    if (offset < HEADER_BYTES || offset >= this.file.size - this.hash.bytes)
      throw corrupt(this.what, 'an offset lies outside it');
    const reader = new ByteReader(this.file.read(offset, LONGEST_ENTRY_HEADER), this.what);
    const first = reader.byte();
    const size = (first & 0x0f) + (first & 0x80 ? reader.sizeVarint() * 16 : 0);
    const code = (first >> 4) & 7;
    const type = TYPES[code];
    if (type) return { offset, dataOffset: offset + reader.position, size, type };
    if (code !== OFFSET_DELTA && code !== ID_DELTA) throw reader.corrupt(`an entry has the unknown type ${code}`);
    const baseOffset =
      code === OFFSET_DELTA
        ? offset - reader.offsetVarint()
        : this.index.offsetOf(Buffer.from(reader.text(this.hash.bytes), 'latin1'));
    if (baseOffset === undefined || baseOffset === offset) throw reader.corrupt('a delta has no base');
    return { offset, dataOffset: offset + reader.position, size, type: 'delta', baseOffset };
  }

  /** The entry and its bases, down to a whole object or to one that is kept. */
  private chain(top: Entry): Entry[] {
    const chain = [top];
    for (let entry = top; entry.type === 'delta' && !this.kept(entry); ) {
      if (chain.length > LIMITS.deltaDepth)
        throw overLimit(`a chain of deltas in ${this.what}, which may be circular,`, 'deltaDepth');
      entry = this.entryAt(entry.baseOffset);
      chain.push(entry);
    }
    return chain;
  }

  /** Only the deltas are inflated, since a delta alone says how large its result is. */
  private canHandOver(top: Entry): boolean {
    const deltas: Entry[] = [];
    let base = top;
    for (; base.type === 'delta'; base = this.entryAt(base.baseOffset))
      if (deltas.push(base) > Math.min(HAND_OVER.deltaDepth, LIMITS.deltaDepth)) return false;
    let size: number | undefined = base.size;
    let room = Math.min(HAND_OVER.objectBytes, LIMITS.objectBytes, LIMITS.deltaChainBytes) - size;
    for (const delta of deltas.reverse()) {
      if (delta.size > room) return false;
      size = checkedResultSize(this.inflate(delta), size, this.what);
      if (size === undefined) return false;
      room -= delta.size + size;
    }
    return room >= 0;
  }

  private resultSize(entry: Entry): number {
    if (entry.type !== 'delta') return entry.size;
    const isSmall = entry.size <= SMALL_DELTA_BYTES;
    return deltaResultSize(
      isSmall ? this.inflate(entry) : inflateStart(this.file, entry.dataOffset, DELTA_HEADER_BYTES, this.what),
      this.what,
    );
  }

  private kept(entry: Entry): GitObject | undefined {
    return this.bases.get(String(entry.offset));
  }

  private keep(entry: Entry, { type, content }: GitObject): void {
    if (content.length > LARGEST_KEPT_BASE || this.kept(entry)) return;
    // A small buffer is a slice of Node's shared pool, and would keep all of that alive.
    const own = content.buffer.byteLength > content.length + 1 ? Buffer.allocUnsafeSlow(content.length) : content;
    if (own !== content) own.set(content);
    this.bases.set(String(entry.offset), { type, content: own }, content.length + BUFFER_BYTES);
  }

  private info(entry: Entry): ObjectInfo {
    const chain = this.chain(entry);
    const base = chain[chain.length - 1];
    return { type: base.type === 'delta' ? this.read(base).type : base.type, size: this.resultSize(entry) };
  }

  private inflate(entry: Entry): Buffer {
    this.work.bytes += entry.size;
    return inflateAt(this.file, entry.dataOffset, entry.size, this.what).content;
  }

  private read(top: Entry, limit?: LimitName): GitObject {
    if (top.type !== 'delta') {
      checkObjectSize(top.size, this.what, limit);
      return { type: top.type, content: this.inflate(top) };
    }
    const building = this.build(top, limit);
    let step = building.next(EMPTY);
    while (!step.done) step = building.next(step.value ? this.inflate(step.value) : EMPTY);
    return step.value;
  }

  private async readPaced(top: Entry, pacer: Pacer): Promise<GitObject> {
    const building = this.build(top);
    let step = building.next(EMPTY);
    for (let restAfter = this.work.bytes + BYTES_BETWEEN_RESTS; !step.done; ) {
      const entry = step.value;
      if (!entry || this.work.bytes > restAfter || pacer.due()) {
        await pacer.rest();
        restAfter = this.work.bytes + BYTES_BETWEEN_RESTS;
      }
      this.work.bytes += entry?.size ?? 0;
      step = building.next(entry ? await inflateAside(this.file, entry.dataOffset, entry.size, this.what) : EMPTY);
    }
    return step.value;
  }

  /** Yields each entry that it wants inflated, and `undefined` in the middle of a long delta. */
  private *build(top: Entry, limit?: LimitName): Generator<Entry | undefined, GitObject, Buffer> {
    const chain = this.chain(top);
    for (const link of chain) checkObjectSize(link.size, this.what, limit);
    const hasDeltas = top.type === 'delta';
    let entry = chain[chain.length - 1];
    let object = (hasDeltas && this.kept(entry)) || { type: entry.type as ObjectType, content: yield entry };
    let produced = 0;
    for (let link = chain.length - 2; link >= 0; link--) {
      if (link % KEPT_LINK_SPACING === 0) this.keep(entry, object);
      entry = chain[link];
      const delta = new DeltaApplication(object.content, yield entry, this.what, limit);
      while (!delta.advance()) yield;
      object = { type: object.type, content: delta.result };
      produced += object.content.length;
      this.work.bytes += object.content.length;
      if (produced > LIMITS.deltaChainBytes)
        throw overLimit(`the output of a chain of deltas in ${this.what}`, 'deltaChainBytes');
    }
    return object;
  }
}
