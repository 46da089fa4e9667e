// Trees and the index behind one interface, which is all that the walker and the path finder know of them.
import { LRUCache } from 'lru-cache';
import type { Budget } from '../base/budget.js';
import { type ByteString, compareBytes } from '../base/bytes.js';
import { lowerBound } from '../base/collections.js';
import type { ObjectId } from '../git/hash.js';
import type { IndexDirectory } from '../git/index/directories.js';
import { MODE } from '../git/modes.js';
import { readTree, type TreeEntry } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';

/** A file, link or submodule. */
export interface Leaf {
  readonly mode: number;
  readonly id: ObjectId;
}

/** A leaf or a subdirectory. */
export interface Entry extends TreeEntry {
  /** 1 to 3 for a path of the index that is in conflict. */
  readonly stage?: number;
}

/** A directory of a tree or of the index, which is read only when it is listed. */
export interface TrackedDirectory {
  /** The id of a tree with the same content, where one is known. */
  readonly tree: ObjectId | undefined;
  /** Whether it is read from that tree, which may be repeated at any number of paths. */
  readonly isStored: boolean;
  list(budget?: Budget): Listing;
}

/** An entry's object, its name and its share of the tree's content. */
const ENTRY_BYTES = 130;
const LISTING_BYTES = 100;

/** In a conflict, git reads our side. */
export const isOurs = ({ stage }: { stage?: number }): boolean => !stage || stage === 2;

export const isDirectory = ({ mode }: Entry): boolean => mode === MODE.tree;

/** What git sorts by: the name, with a final slash for a directory. */
export const keyOf = (entry: Entry): ByteString => (isDirectory(entry) ? `${entry.name}/` : entry.name);

const inGitOrder = (a: Entry, b: Entry): number => compareBytes(keyOf(a), keyOf(b));

export const isSameLeaf = (a: Leaf, b: Leaf | undefined): boolean => a === b || (a.mode === b?.mode && a.id === b.id);

/** One entry for each key, in git's order. Of duplicates git finds the first, and in a conflict our side. */
export function sortedUnique(entries: readonly Entry[]): readonly Entry[] {
  if (entries.every((entry, i) => i === 0 || keyOf(entries[i - 1]) < keyOf(entry))) return entries;
  const unique: Entry[] = [];
  for (const entry of entries.toSorted(inGitOrder)) {
    const last = unique.at(-1);
    if (!last || inGitOrder(last, entry) !== 0) unique.push(entry);
    else if (isOurs(entry) && !isOurs(last)) unique[unique.length - 1] = entry;
  }
  return unique;
}

/** What lies directly in a directory. */
export class Listing {
  /** The memory that it takes. */
  readonly bytes: number;
  private unique: readonly Entry[] | undefined = undefined;

  constructor(
    /** As stored: a path in conflict has several, and a malformed tree may be in any order. */
    readonly stored: readonly Entry[],
    /** The directory that an entry of mode `tree` stands for. */
    readonly open: (entry: Entry) => TrackedDirectory,
  ) {
    let bytes = LISTING_BYTES + stored.length * ENTRY_BYTES;
    for (const { name } of stored) bytes += 2 * name.length;
    this.bytes = bytes;
  }

  /** One for each name, in git's order. */
  get entries(): readonly Entry[] {
    this.unique ??= sortedUnique(this.stored);
    return this.unique;
  }

  /** `key` is the name of a leaf, or that of a directory with a final slash. */
  get(key: ByteString): Entry | undefined {
    const { entries } = this;
    const entry = entries.at(lowerBound(entries.length, (i) => keyOf(entries[i]) < key));
    return entry && keyOf(entry) === key ? entry : undefined;
  }

  directory(name: ByteString): TrackedDirectory | undefined {
    const entry = this.get(`${name}/`);
    return entry && this.open(entry);
  }
}

/** The listings that were last used, up to a size. */
export class ListingCache {
  private listings: LRUCache<ObjectId | TrackedDirectory, Listing> | undefined = undefined;

  constructor(private readonly maxBytes: number) {}

  list(directory: TrackedDirectory, budget: Budget | undefined): Listing {
    const key = (directory.isStored && directory.tree) || directory;
    this.listings ??= new LRUCache({ maxSize: this.maxBytes });
    const known = this.listings.get(key);
    if (known) return known;
    const listing = directory.list(budget);
    // The largest listings cost the most to read again, so two of any size fit beside the small ones.
    this.listings.set(key, listing, { size: Math.min(listing.bytes, Math.ceil(0.4 * this.maxBytes)) });
    return listing;
  }
}

export type TreeReader = (id: ObjectId, budget?: Budget) => readonly TreeEntry[];

export class StoredDirectory implements TrackedDirectory {
  readonly isStored = true;

  constructor(
    readonly tree: ObjectId,
    private readonly read: TreeReader,
  ) {}

  list(budget?: Budget): Listing {
    return new Listing(this.read(this.tree, budget), ({ id }) => new StoredDirectory(id, this.read));
  }
}

export function treeDirectory({ objects }: Pick<Repository, 'objects'>, tree: ObjectId): TrackedDirectory {
  return new StoredDirectory(tree, (id, budget) => readTree(objects, id, budget));
}

/** A directory that is no stored tree, from its leaves and its subdirectories by name. */
export function listingOf(leaves: readonly Entry[], directories: ReadonlyMap<ByteString, TrackedDirectory>): Listing {
  const subdirectories = Array.from(directories, ([name, { tree = '' }]) => ({ name, mode: MODE.tree, id: tree }));
  const entries = directories.size === 0 ? leaves : leaves.concat(subdirectories).sort(inGitOrder);
  return new Listing(entries, ({ name }) => directories.get(name) as TrackedDirectory);
}

/** `read` is for the directories that a sparse index holds as trees. */
export function indexDirectory(directory: IndexDirectory, read: TreeReader): TrackedDirectory {
  if (directory.isSparse && directory.tree) return new StoredDirectory(directory.tree, read);
  return {
    tree: directory.tree,
    isStored: false,
    list() {
      const { entries, directories } = directory.list();
      const start = directory.path.length;
      return listingOf(
        entries.map(({ path, mode, id, stage }) => ({ name: path.slice(start), mode, id, stage })),
        new Map(Array.from(directories, ([name, inner]) => [name, indexDirectory(inner, read)])),
      );
    },
  };
}
