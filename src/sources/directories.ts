import { STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { Pacer } from '../base/pacer.js';
import { nameOf } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import type { IndexDirectory } from '../git/index/directories.js';
import { MODE } from '../git/modes.js';
import { readTree } from '../git/objects/tree.js';
import type { Repository } from '../git/repository.js';
import { isOurs } from './index-source.js';
import type { Query } from './query.js';

/** A file, link or submodule. */
export interface Leaf {
  readonly mode: number;
  readonly id: ObjectId;
}

export interface Listing {
  /** By name. In a conflict it is our side, if we have one. */
  readonly leaves: ReadonlyMap<ByteString, Leaf>;
  readonly directories: ReadonlyMap<ByteString, TrackedDirectory>;
}

/** A directory of a tree or of the index, which is read only when it is listed. */
export interface TrackedDirectory {
  /** The id of a tree with the same content, where one is known. */
  readonly tree: ObjectId | undefined;
  /** Whether it is read from that tree, which may stand in any number of places. */
  readonly isStored: boolean;
  list(): Listing;
}

const ENTRY_STEPS = 3 * STEPS.item;

export function treeDirectory(repository: Repository, tree: ObjectId, pacer: Pacer): TrackedDirectory {
  return {
    tree,
    isStored: true,
    list() {
      const [leaves, directories] = [new Map<ByteString, Leaf>(), new Map<ByteString, TrackedDirectory>()];
      const entries = readTree(repository.objects, tree);
      pacer.budget.spend(STEPS.read + entries.length * ENTRY_STEPS);
      // Of two entries with one name, git finds the first.
      for (const entry of entries.toReversed()) {
        if (entry.mode === MODE.tree) directories.set(entry.name, treeDirectory(repository, entry.id, pacer));
        else leaves.set(entry.name, entry);
      }
      return { leaves, directories };
    },
  };
}

function indexDirectory(repository: Repository, directory: IndexDirectory, pacer: Pacer): TrackedDirectory {
  if (directory.isSparse && directory.tree) return treeDirectory(repository, directory.tree, pacer);
  return {
    tree: directory.tree,
    isStored: false,
    list() {
      const { entries, directories } = directory.list();
      const leaves = new Map<ByteString, Leaf>();
      for (const entry of entries)
        if (isOurs(entry) || !leaves.has(nameOf(entry.path))) leaves.set(nameOf(entry.path), entry);
      return {
        leaves,
        directories: new Map(
          Array.from(directories, ([name, each]) => [name, indexDirectory(repository, each, pacer)]),
        ),
      };
    },
  };
}

/** The top directory of a source. The work tree's is the index's. */
export function topDirectory({ repository, source, pacer }: Query): TrackedDirectory {
  return source.tree === undefined
    ? indexDirectory(repository, repository.index.asTree(), pacer)
    : treeDirectory(repository, source.tree, pacer);
}

/** Finds single paths, and lists each directory on the way once. */
export class PathFinder {
  private readonly listings = new Map<ByteString, Listing>();

  constructor(private readonly top: TrackedDirectory) {}

  /** What is at a path, or else the file or submodule that stands where one of its directories should. */
  find(path: ByteString): { path: ByteString; leaf: Leaf } | { directory: TrackedDirectory } | undefined {
    let directory = this.top;
    let start = '';
    for (const name of path.match(/[^/]+/g) ?? []) {
      const listing = this.listings.get(start) ?? directory.list();
      this.listings.set(start, listing);
      const [inner, leaf] = [listing.directories.get(name), listing.leaves.get(name)];
      if (!inner) return leaf && { path: start + name, leaf };
      directory = inner;
      start += `${name}/`;
    }
    return { directory };
  }
}
