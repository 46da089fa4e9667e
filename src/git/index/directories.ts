import type { ByteString } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import type { ObjectId } from '../hash.js';
import { MODE } from '../modes.js';
import type { CachedTree } from './cache-tree.js';
import type { IndexEntry } from './index-file.js';

/** The entries of an index, in runs that are made into objects only when asked for. */
export interface EntryBlocks {
  /** For each block, the last path before it; empty for the first. */
  readonly after: readonly ByteString[];
  read(block: number): readonly IndexEntry[];
}

/** What lies directly in a directory, each in git's order. */
export interface IndexListing {
  /** Files, links and submodules. A path in conflict has several. */
  readonly entries: IndexEntry[];
  /** By name, without a slash. */
  readonly directories: Map<ByteString, IndexDirectory>;
}

function* entriesFrom(blocks: EntryBlocks, path: ByteString): Generator<IndexEntry, undefined> {
  const { after } = blocks;
  for (let block = Math.max(0, lowerBound(after.length, (i) => after[i] < path) - 1); block < after.length; block++) {
    const entries = blocks.read(block);
    for (let at = lowerBound(entries.length, (i) => entries[i].path < path); at < entries.length; at++)
      yield entries[at];
  }
}

/** The index seen as a tree. Listing a directory costs as much as what lies directly in it. */
export class IndexDirectory {
  /** The tree that has just these entries, if the index knows it. The object need not be in the repository. */
  readonly tree: ObjectId | undefined;
  /** Whether a sparse index holds only `tree` here, so that the listing is empty. */
  readonly isSparse: boolean;

  constructor(
    /** Empty, or with a final slash. */
    readonly path: ByteString,
    private readonly blocks: EntryBlocks,
    private readonly cached: CachedTree | undefined,
    sparseTree?: ObjectId,
  ) {
    this.isSparse = sparseTree !== undefined;
    this.tree = sparseTree ?? cached?.id;
  }

  list(): IndexListing {
    const { path, blocks } = this;
    const listing: IndexListing = { entries: [], directories: new Map() };
    if (this.isSparse) return listing;
    const cached = this.cached?.children();
    let rest = entriesFrom(blocks, path);
    for (let entry = rest.next().value; entry?.path.startsWith(path); entry = rest.next().value) {
      const slash = entry.path.indexOf('/', path.length);
      if (slash < 0) {
        listing.entries.push(entry);
        continue;
      }
      const name = entry.path.slice(path.length, slash);
      const sparseTree = entry.mode === MODE.tree && slash === entry.path.length - 1 ? entry.id : undefined;
      listing.directories.set(name, new IndexDirectory(`${path}${name}/`, blocks, cached?.get(name), sparseTree));
      // `0` is the byte after the slash.
      rest = entriesFrom(blocks, `${path}${name}0`);
    }
    return listing;
  }
}
