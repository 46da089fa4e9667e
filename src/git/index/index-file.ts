import type { ByteString } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import { corrupt, failure } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { ByteReader } from '../byte-reader.js';
import { digest, type HashFormat, isNullId, type ObjectId } from '../hash.js';
import type { Host } from '../host.js';

export interface IndexEntry {
  /** A sparse directory's has a final slash. */
  readonly path: ByteString;
  readonly mode: number;
  readonly id: ObjectId;
  /** 0, or in a conflict 1 to 3. */
  readonly stage: number;
}

export const INDEX_HEADER_BYTES = 12;
const MODE_OFFSET = 24;
const ID_OFFSET = 40;
const EXTENDED = 0x4000;
const LONG_NAME = 0x0fff;

/** The checks that git makes before it trusts an index at all, in its words. Returns the version. */
export function checkIndexHeader(
  header: Buffer,
  size: number,
  name: ByteString,
  hash: HashFormat,
  notify: Host['notify'],
): number {
  if (size < INDEX_HEADER_BYTES + hash.bytes) throw failure('CORRUPT', `${name}: index file smaller than expected`);
  const version = header.readUInt32BE(4);
  const isIndex = header.toString('latin1', 0, 4) === 'DIRC';
  if (isIndex && version >= 2 && version <= 4) return version;
  const signature = header.readUInt32LE(0).toString(16).padStart(8, '0');
  notify({ level: 'error', message: isIndex ? `bad index version ${version}` : `bad signature 0x${signature}` });
  throw failure('CORRUPT', 'index file corrupt');
}

/** One index file. It notes where each entry lies, and makes an object only for one that is asked for. */
export class IndexFile {
  readonly count: number;
  readonly checksum: string;
  /** The extension that makes this the upper half of a split index. */
  link: ByteReader | undefined;
  isSparse = false;
  private readonly what: string;
  private readonly entryStarts: Uint32Array;
  private readonly nameStarts: Uint32Array;
  private readonly nameEnds: Uint32Array;
  /** `data` itself, unless the paths had to be spelt out. */
  private names: Buffer;

  constructor(
    private readonly data: Buffer,
    name: ByteString,
    private readonly hash: HashFormat,
    notify: Host['notify'],
  ) {
    this.what = `index file '${name}'`;
    const version = checkIndexHeader(data, data.length, name, hash, notify);
    const end = data.length - hash.bytes;
    this.checksum = data.toString('hex', end);
    if (!isNullId(this.checksum) && digest(hash, data.subarray(0, end)) !== this.checksum) {
      throw corrupt(this.what, 'it does not match its checksum, and may be truncated');
    }
    this.count = data.readUInt32BE(8);
    if (this.count * (ID_OFFSET + hash.bytes + 4) > end) throw corrupt(this.what, 'it ends too early');
    this.entryStarts = new Uint32Array(this.count);
    this.nameStarts = new Uint32Array(this.count);
    this.nameEnds = new Uint32Array(this.count);
    this.names = data;
    this.readExtensions(version === 4 ? this.scanCompressed(end) : this.scanPadded(end), end);
  }

  get bytes(): number {
    return this.data.length + (this.names === this.data ? 0 : this.names.length) + 3 * this.entryStarts.byteLength;
  }

  path(position: number): ByteString {
    return this.names.toString('latin1', this.nameStarts[position], this.nameEnds[position]);
  }

  entry(position: number, path: ByteString = this.path(position)): IndexEntry {
    const idStart = this.entryStarts[position] + ID_OFFSET;
    return {
      path,
      mode: this.data.readUInt32BE(this.entryStarts[position] + MODE_OFFSET),
      id: this.data.toString('hex', idStart, idStart + this.hash.bytes),
      stage: (this.data[idStart + this.hash.bytes] >> 4) & 3,
    };
  }

  /** The entries for a path: several in a conflict. */
  positionsOf(path: ByteString): number[] {
    const positions: number[] = [];
    for (let at = lowerBound(this.count, (i) => this.path(i) < path); at < this.count && this.path(at) === path; at++)
      positions.push(at);
    return positions;
  }

  positionsEndingIn(suffix: ByteString): number[] {
    const { names, nameStarts, nameEnds } = this;
    const positions: number[] = [];
    for (let position = 0; position < this.count; position++) {
      const start = nameEnds[position] - suffix.length;
      if (start < nameStarts[position]) continue;
      let same = 0;
      while (same < suffix.length && names[start + same] === suffix.charCodeAt(same)) same++;
      if (same === suffix.length) positions.push(position);
    }
    return positions;
  }

  /** Where the name of the entry at `start` begins. */
  private afterFlags(start: number): number {
    const flags = start + ID_OFFSET + this.hash.bytes;
    return flags + ((this.data[flags] << 8) & EXTENDED ? 4 : 2);
  }

  private scanPadded(end: number): number {
    const { data, entryStarts, nameStarts, nameEnds } = this;
    const flagsOffset = ID_OFFSET + this.hash.bytes;
    let start = INDEX_HEADER_BYTES;
    for (let position = 0; position < this.count; position++) {
      const length = ((data[start + flagsOffset] << 8) | data[start + flagsOffset + 1]) & LONG_NAME;
      const nameStart = this.afterFlags(start);
      const nameEnd = length === LONG_NAME ? data.indexOf(0, nameStart) : nameStart + length;
      if (nameEnd >= end || data[nameEnd] !== 0) throw corrupt(this.what, 'an entry is cut short');
      entryStarts[position] = start;
      nameStarts[position] = nameStart;
      nameEnds[position] = nameEnd;
      start += (nameEnd - start + 8) & ~7;
    }
    return start;
  }

  private scanCompressed(end: number): number {
    const { data, entryStarts, nameStarts, nameEnds } = this;
    const reader = new ByteReader(data, this.what, INDEX_HEADER_BYTES, end);
    // Version 4 shares the starts of paths, so a small file could spell out to gigabytes.
    const mostBytes = 2 * data.length + LIMITS.indexGrowthBytes;
    let names = Buffer.allocUnsafe(data.length);
    let previous = 0;
    let filled = 0;
    for (let position = 0; position < this.count; position++) {
      entryStarts[position] = reader.position;
      reader.skip(this.afterFlags(reader.position) - reader.position);
      const kept = filled - previous - reader.offsetVarint();
      let added = 0;
      while (reader.position + added < end && data[reader.position + added] !== 0) added++;
      const addedStart = reader.skip(added + 1);
      if (kept < 0) throw reader.corrupt('an entry has a malformed name');
      if (filled + kept + added > names.length) {
        if (filled + kept + added > mostBytes)
          throw overLimit(`the growth of the paths in ${this.what}`, 'indexGrowthBytes');
        names = Buffer.concat([names], Math.min(mostBytes, 2 * (filled + kept + added)));
      }
      names.copyWithin(filled, previous, previous + kept);
      previous = filled;
      filled += kept;
      for (let i = 0; i < added; i++) names[filled++] = data[addedStart + i];
      nameStarts[position] = previous;
      nameEnds[position] = filled;
    }
    this.names = names;
    return reader.position;
  }

  private readExtensions(start: number, end: number): void {
    if (start > end) throw corrupt(this.what, 'it ends too early');
    for (const reader = new ByteReader(this.data, this.what, start, end); !reader.done; ) {
      const signature = reader.text(4);
      const body = reader.skip(reader.integer(4));
      if (signature === 'link') this.link = new ByteReader(this.data, this.what, body, reader.position);
      else if (signature === 'sdir') this.isSparse = true;
      // A capital first letter marks an extension that may be ignored.
      else if (!/^[A-Z]/.test(signature))
        throw failure('UNSUPPORTED', `index uses ${signature} extension, which we do not understand`);
    }
  }
}
