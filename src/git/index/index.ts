import { type ByteString, compareBytes } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import { corrupt, failure } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { directoryOf } from '../../base/paths.js';
import { confine, fingerprint } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import type { ByteReader } from '../byte-reader.js';
import { FilePool, inMemory, type RandomAccess, withFileIfAny } from '../file-pool.js';
import type { NamedPath } from '../git-directory.js';
import { type HashFormat, isNullId } from '../hash.js';
import type { Host } from '../host.js';
import { readCacheTree } from './cache-tree.js';
import { type EntryBlocks, IndexDirectory } from './directories.js';
import { readBitmap } from './ewah.js';
import {
  blocksOf,
  type IndexContext,
  type IndexEntry,
  type IndexScan,
  readIndexHeader,
  type ScanRequest,
  scanIndexFile,
} from './index-file.js';

/** After this many look-ups of single paths, holding every entry is cheaper than another pass for each. */
const PASSES_BEFORE_KEEPING = 4;

/** A larger index is kept open instead, which takes a descriptor but no memory. */
const LARGEST_COPIED = MIB;

/** No path ends in this. */
const NO_PATH = '\0';

const oneBlock = (entries: readonly IndexEntry[]): EntryBlocks => ({ after: [''], read: () => entries });

const inOrder = (a: IndexEntry, b: IndexEntry): number => compareBytes(a.path, b.path) || a.stage - b.stage;

/** The entries of a split index: those of the shared half that the upper half leaves or replaces, and those it adds. */
function joinHalves(upper: IndexScan, link: ByteReader, shared: IndexScan): IndexEntry[] {
  const deleted = new Set(link.done ? [] : readBitmap(link, shared.count));
  // Replacements come first in the upper half, in the order of this bitmap, and have no names of their own.
  const replaced = new Map(
    (link.done ? [] : readBitmap(link, shared.count)).map((position, i) => [position, upper.entries.get(i)]),
  );
  const joined = new Map<string, IndexEntry>();
  const add = (entry: IndexEntry): unknown => joined.set(`${entry.stage}${entry.path}`, entry);
  for (const [position, entry] of shared.entries) {
    const current = replaced.has(position) ? replaced.get(position) : entry;
    if (!current) throw link.corrupt('it replaces more entries than it has');
    if (!deleted.has(position)) add({ ...current, path: entry.path });
  }
  for (const [position, entry] of upper.entries) if (position >= replaced.size) add(entry);
  return [...joined.values()].sort(inOrder);
}

/** The index. A missing one is empty. Lists come in git's order: by path, then stage. */
export class Index {
  private readonly pool = new FilePool();
  private passes = 0;
  private all: IndexEntry[] | undefined;
  private top: IndexDirectory | undefined;
  /** What the pass of `asTree` found on its way, and in which version of the file. */
  private noted: { readonly suffix: ByteString; readonly version: string; readonly scan: IndexScan } | undefined;
  /** The versions of the files that have been hashed, which is most of the cost of a pass. */
  private readonly verified = new Set<string>();

  constructor(
    private readonly file: NamedPath,
    /** Where the shared half of a split index is looked for first. */
    private readonly gitDir: ByteString,
    private readonly hash: HashFormat,
    private readonly host: Host,
  ) {}

  /** Fails where git would on opening the index, without the cost of reading it. */
  probe(): void {
    withFileIfAny(this.file.path, (file) => readIndexHeader(file, this.context(this.file.name)));
  }

  /** A text that changes with the content. Git replaces the index, and never writes into it. */
  version(): string {
    return `${this.file.path}\0${fingerprint(this.file.path)}`;
  }

  /** The entries whose path ends in `suffix`, and the directories that a sparse index holds as trees. */
  endingIn(suffix: ByteString): IndexEntry[] {
    const { noted } = this;
    const isNoted = noted?.suffix === suffix && noted.version === this.version() && !noted.scan.link;
    return this.joined(isNoted ? noted.scan : this.scan(this.file, suffix), suffix);
  }

  /**
   * The index as a tree, for comparing it with one. It makes objects only on request, and is valid until `close`.
   * Its pass over the file also serves a later `endingIn(suffix)`.
   */
  asTree(suffix = NO_PATH): IndexDirectory {
    if (this.top) return this.top;
    const version = this.version();
    this.top =
      this.withFile(this.file, (file, isVerified) => this.readAsTree(file, { suffix, isVerified }, version)) ??
      new IndexDirectory('', oneBlock([]), undefined);
    return this.top;
  }

  close(): void {
    this.pool.closeAll();
    this.top = undefined;
  }

  private readAsTree(onDisk: RandomAccess, request: ScanRequest, version: string): IndexDirectory {
    const context = this.context(this.file.name);
    // Git may replace the file while we are still listing it. A copy stays as it was, and so does an open file.
    const file =
      onDisk.size > LARGEST_COPIED ? this.pool.open(onDisk.name) : inMemory(onDisk.name, onDisk.read(0, onDisk.size));
    const scan = scanIndexFile(file, { ...request, marksBlocks: true }, context);
    this.noted = { suffix: request.suffix, version, scan };
    const cached = scan.cacheTree && readCacheTree(file.read(scan.cacheTree.start, scan.cacheTree.length), this.hash);
    if (!scan.link) return new IndexDirectory('', blocksOf(file, scan, context), cached);
    const upper = scanIndexFile(file, { suffix: '', isVerified: true }, context);
    return new IndexDirectory('', oneBlock(this.joined(upper, '')), cached);
  }

  private joined(upper: IndexScan | undefined, suffix: ByteString): IndexEntry[] {
    const sharedId = upper?.link?.text(this.hash.bytes, 'hex');
    if (!upper?.link || !sharedId || isNullId(sharedId)) return [...(upper?.entries.values() ?? [])];
    const name = `sharedindex.${sharedId}`;
    const shared =
      this.scan({ name, path: joinPath(this.gitDir, name) }, suffix) ??
      this.scan({ name, path: directoryOf(this.file.path) + name }, suffix);
    if (!shared) throw failure('CORRUPT', `the shared half of the split index, '${name}', is missing`);
    if (shared.checksum !== sharedId)
      throw corrupt(`index file '${name}'`, 'it is not the one that the split index names');
    return joinHalves(upper, upper.link, shared);
  }

  /** The entries of one path: several in a conflict. */
  at(path: ByteString): IndexEntry[] {
    if (++this.passes > PASSES_BEFORE_KEEPING) this.all ??= this.endingIn('');
    const entries = this.all ?? this.endingIn(path);
    const first = lowerBound(entries.length, (i) => entries[i].path < path);
    return entries.slice(first, first + 3).filter((entry) => entry.path === path);
  }

  private context(name: ByteString): IndexContext {
    return { name, hash: this.hash, notify: this.host.notify };
  }

  private scan(file: NamedPath, suffix: ByteString): IndexScan | undefined {
    return this.withFile(file, (opened, isVerified) =>
      scanIndexFile(opened, { suffix, isVerified }, this.context(file.name)),
    );
  }

  /** `check` must fail on a file that it has to verify and that does not match its checksum. */
  private withFile<Result>(
    { path }: NamedPath,
    check: (file: RandomAccess, isVerified: boolean) => Result,
  ): Result | undefined {
    confine(this.host, path, 'the index');
    return withFileIfAny(path, (file) => {
      const version = `${path}\0${fingerprint(path)}`;
      const result = check(file, this.verified.has(version));
      this.verified.add(version);
      return result;
    });
  }
}
