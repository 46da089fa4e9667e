import { type ByteString, SLASH } from '../../base/bytes.js';
import { recentOnly } from '../../base/cache.js';
import { corrupt, failure } from '../../base/errors.js';
import { LIMITS, overLimit } from '../../base/limits.js';
import { ByteReader } from '../byte-reader.js';
import { inMemory, type RandomAccess } from '../file-pool.js';
import { type HashFormat, isNullId, type ObjectId } from '../hash.js';
import type { Host } from '../host.js';
import type { EntryBlocks } from './directories.js';
import { Window } from './window.js';

export interface IndexEntry {
  /** A sparse directory's has a final slash. */
  readonly path: ByteString;
  readonly mode: number;
  readonly id: ObjectId;
  /** 0, or in a conflict 1 to 3. */
  readonly stage: number;
}

/** What one pass over an index file found. */
export interface IndexScan {
  /** By position: the entries that were asked for, sparse directories, and a split index's nameless replacements. */
  readonly entries: ReadonlyMap<number, IndexEntry>;
  readonly count: number;
  readonly checksum: string;
  /** The extension that makes this the upper half of a split index. */
  readonly link: ByteReader | undefined;
  /** Where the extension is that remembers the trees of directories. */
  readonly cacheTree: { readonly start: number; readonly length: number } | undefined;
  /** If asked for, where each block of entries starts, and last where they all end. */
  readonly marks: readonly Mark[];
}

interface Mark {
  readonly offset: number;
  /** The path of the entry before. */
  readonly after: ByteString;
}

export interface ScanRequest {
  /** Objects are made only for the entries whose path ends in this. */
  readonly suffix: ByteString;
  readonly marksBlocks?: boolean;
  /** Whether this very file has been found to match its checksum. */
  readonly isVerified?: boolean;
}

export interface IndexContext {
  /** The file's name in messages. */
  readonly name: ByteString;
  readonly hash: HashFormat;
  readonly notify: Host['notify'];
}

const HEADER_BYTES = 12;
const MODE_OFFSET = 24;
const ID_OFFSET = 40;
const EXTENDED = 0x4000;
const LONG_NAME = 0x0fff;
const BLOCK_ENTRIES = 32;
const RUN_ENTRIES = 128;
/** A walk lists a directory and then its subdirectories, which start in the same blocks. */
const RECENT_BLOCKS = 128;

/** The checks that git makes before it trusts an index at all, in its words. */
export function readIndexHeader(
  file: RandomAccess,
  { name, hash, notify }: IndexContext,
): { version: number; count: number } {
  const header = file.read(0, HEADER_BYTES);
  if (file.size < HEADER_BYTES + hash.bytes || header.length < HEADER_BYTES)
    throw failure('CORRUPT', `${name}: index file smaller than expected`);
  const version = header.readUInt32BE(4);
  const isIndex = header.toString('latin1', 0, 4) === 'DIRC';
  if (isIndex && version >= 2 && version <= 4) return { version, count: header.readUInt32BE(8) };
  const signature = header.readUInt32LE(0).toString(16).padStart(8, '0');
  notify({ level: 'error', message: isIndex ? `bad index version ${version}` : `bad signature 0x${signature}` });
  throw failure('CORRUPT', 'index file corrupt');
}

function endsWith(names: Buffer, start: number, end: number, suffix: ByteString): boolean {
  if (end - start < suffix.length) return false;
  for (let i = 1; i <= suffix.length; i++) if (names[end - i] !== suffix.charCodeAt(suffix.length - i)) return false;
  return true;
}

/**
 * The fast path of versions 2 and 3. It passes up to `most` entries that are whole, sound and of the plain kind, and
 * whose path cannot end in `suffix` or a slash. Returns how many. `readPadded` takes the one that it stops at.
 */
function skipUnwanted(window: Window, most: number, flagsOffset: number, suffix: ByteString): number {
  const { bytes, end } = window;
  const { length } = suffix;
  const first = suffix.charCodeAt(0);
  const last = suffix.charCodeAt(length - 1);
  let { at } = window;
  let count = 0;
  for (; count < most && at + flagsOffset + 2 < end; count++) {
    const flags = (bytes[at + flagsOffset] << 8) | bytes[at + flagsOffset + 1];
    const nameEnd = at + flagsOffset + 2 + flags;
    const next = at + ((nameEnd - at + 8) & ~7);
    if (flags === 0 || flags >= LONG_NAME || next > end || bytes[nameEnd] !== 0) break;
    const final = bytes[nameEnd - 1];
    if (final === SLASH || (final === last && flags >= length && bytes[nameEnd - length] === first)) break;
    at = next;
  }
  window.at = at;
  return count;
}

class Scanner {
  readonly entries = new Map<number, IndexEntry>();
  readonly marks: Mark[] = [];
  private readonly suffix: ByteString;
  private readonly marksBlocks: boolean;
  private readonly flagsOffset: number;
  private pathBytes = 0;
  /** In version 4, the latest path, of which the next entry keeps the start. */
  private path = Buffer.alloc(0);
  private pathLength = 0;

  constructor(
    private readonly window: Window,
    private readonly what: string,
    private readonly hash: HashFormat,
    { suffix, marksBlocks = false }: ScanRequest,
    private readonly mostPathBytes: number,
  ) {
    this.flagsOffset = ID_OFFSET + hash.bytes;
    this.suffix = suffix;
    this.marksBlocks = marksBlocks;
  }

  /** Reads `count` entries, the first of which follows the path `after`. */
  read(version: number, count: number, after: ByteString): void {
    this.path = Buffer.from(after, 'latin1');
    this.pathLength = after.length;
    this.marks.push({ offset: this.window.offset, after });
    for (let position = 0; position < count; position++) {
      this.window.slide();
      if (version === 4) {
        this.readCompressed(position);
        continue;
      }
      // Short runs, so that the loop is compiled as a whole and early. Each ends where a block does.
      const runEnd = Math.min(count - 1, position | (this.marksBlocks ? BLOCK_ENTRIES - 1 : RUN_ENTRIES - 1));
      if (this.suffix !== '') position += skipUnwanted(this.window, runEnd - position, this.flagsOffset, this.suffix);
      this.window.slide();
      this.readPadded(position);
    }
    this.marks.push({ offset: this.window.offset, after: '' });
  }

  private readPadded(position: number): void {
    const { bytes, at } = this.window;
    const flags = (bytes[at + this.flagsOffset] << 8) | bytes[at + this.flagsOffset + 1];
    const start = at + this.flagsOffset + (flags & EXTENDED ? 4 : 2);
    const end = (flags & LONG_NAME) === LONG_NAME ? this.endOfName(start) : start + (flags & LONG_NAME);
    this.window.at += (end - at + 8) & ~7;
    if (this.window.at > this.window.end || bytes[end] !== 0) throw corrupt(this.what, 'an entry is cut short');
    this.consider(position, at, bytes, start, end);
  }

  private readCompressed(position: number): void {
    const { bytes, at } = this.window;
    const afterFlags = at + this.flagsOffset + ((bytes[at + this.flagsOffset] << 8) & EXTENDED ? 4 : 2);
    const reader = new ByteReader(bytes, this.what, afterFlags, this.window.end);
    const kept = this.pathLength - reader.offsetVarint();
    if (kept < 0) throw reader.corrupt('an entry has a malformed name');
    const end = this.endOfName(reader.position);
    this.pathLength = kept + end - reader.position;
    if (this.pathLength > LIMITS.indexPathBytes) throw overLimit(`a path in ${this.what}`, 'indexPathBytes');
    if (this.pathLength > this.path.length) this.path = Buffer.concat([this.path], 2 * this.pathLength);
    for (let i = kept; i < this.pathLength; i++) this.path[i] = bytes[reader.position++];
    this.window.at = end + 1;
    this.consider(position, at, this.path, 0, this.pathLength);
  }

  private endOfName(start: number): number {
    const { bytes, end } = this.window;
    let at = start;
    while (at < end && bytes[at] !== 0) at++;
    if (at - start > LIMITS.indexPathBytes) throw overLimit(`a path in ${this.what}`, 'indexPathBytes');
    if (at >= end) throw corrupt(this.what, 'an entry is cut short');
    return at;
  }

  private consider(position: number, entry: number, names: Buffer, start: number, end: number): void {
    if (this.marksBlocks && position % BLOCK_ENTRIES === BLOCK_ENTRIES - 1)
      this.marks.push({ offset: this.window.offset, after: this.pathOf(names, start, end) });
    if (start !== end && names[end - 1] !== SLASH && !endsWith(names, start, end, this.suffix)) return;
    const { bytes } = this.window;
    this.entries.set(position, {
      path: this.pathOf(names, start, end),
      mode: bytes.readUInt32BE(entry + MODE_OFFSET),
      id: bytes.toString('hex', entry + ID_OFFSET, entry + ID_OFFSET + this.hash.bytes),
      stage: (bytes[entry + this.flagsOffset] >> 4) & 3,
    });
  }

  private pathOf(names: Buffer, start: number, end: number): ByteString {
    this.pathBytes += end - start;
    if (this.pathBytes > this.mostPathBytes)
      throw overLimit(`the growth of the paths in ${this.what}`, 'indexGrowthBytes');
    return names.toString('latin1', start, end);
  }
}

function readExtensions(window: Window, file: RandomAccess, what: string): Pick<IndexScan, 'link' | 'cacheTree'> {
  let link: IndexScan['link'];
  let cacheTree: IndexScan['cacheTree'];
  for (window.slide(); window.remaining > 0; ) {
    const header = new ByteReader(window.bytes, what, window.at, window.end);
    const [signature, length] = [header.text(4), header.integer(4)];
    window.skip(8);
    if (length > window.remaining) throw corrupt(what, 'it ends too early');
    const start = window.skip(length);
    if (signature === 'link') link = new ByteReader(file.read(start, Math.min(length, LIMITS.metadataBytes)), what);
    else if (signature === 'TREE') cacheTree = length > LIMITS.metadataBytes ? undefined : { start, length };
    // A capital first letter marks an extension that may be ignored. `sdir` only announces sparse directories.
    else if (signature !== 'sdir' && !/^[A-Z]/.test(signature)) {
      throw failure('UNSUPPORTED', `index uses ${signature} extension, which we do not understand`);
    }
  }
  return { link, cacheTree };
}

const describe = ({ name }: IndexContext): string => `index file '${name}'`;

/** Reads a whole index file and checks it. */
export function scanIndexFile(file: RandomAccess, request: ScanRequest, context: IndexContext): IndexScan {
  const { hash } = context;
  const what = describe(context);
  const { version, count } = readIndexHeader(file, context);
  if (file.size > LIMITS.indexBytes) throw overLimit(`the size of ${what}`, 'indexBytes');
  const checksum = file.read(file.size - hash.bytes, hash.bytes).toString('hex');
  const verifies = !request.isVerified && !isNullId(checksum);
  const window = new Window(file, file.size - hash.bytes, verifies ? hash : undefined);
  // Version 4 shares the starts of paths, so a small file could spell out to gigabytes.
  const scanner = new Scanner(window, what, hash, request, 2 * file.size + LIMITS.indexGrowthBytes);
  window.slide();
  window.skip(HEADER_BYTES);
  scanner.read(version, count, '');
  const extensions = readExtensions(window, file, what);
  if (verifies && window.digest() !== checksum) throw corrupt(what, 'it does not match its checksum');
  return { entries: scanner.entries, marks: scanner.marks, count, checksum, ...extensions };
}

/** The entries of a file whose scan has marked its blocks. */
export function blocksOf(file: RandomAccess, { marks, count }: IndexScan, context: IndexContext): EntryBlocks {
  const { version } = readIndexHeader(file, context);
  const after = marks.slice(0, -1).map((mark) => mark.after);
  if (after.some((path, i) => i > 0 && path < after[i - 1]))
    throw corrupt(describe(context), 'its entries are out of order');
  const recent = recentOnly<IndexEntry[]>(RECENT_BLOCKS);
  const read = (block: number): IndexEntry[] => {
    const known = recent.get(String(block));
    if (known) return known;
    const bytes = file.read(marks[block].offset, marks[block + 1].offset - marks[block].offset);
    const window = new Window(inMemory(file.name, bytes), bytes.length, undefined);
    const scanner = new Scanner(window, describe(context), context.hash, { suffix: '' }, Number.POSITIVE_INFINITY);
    scanner.read(version, Math.min(BLOCK_ENTRIES, count - block * BLOCK_ENTRIES), after[block]);
    const entries = [...scanner.entries.values()];
    if (entries.some(({ path }, i) => path < (i > 0 ? entries[i - 1].path : after[block])))
      throw corrupt(describe(context), 'its entries are out of order');
    recent.set(String(block), entries, 0);
    return entries;
  };
  return { after, read };
}
