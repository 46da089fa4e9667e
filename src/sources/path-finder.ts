import { type Budget, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { MIB } from '../base/limits.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { MODE } from '../git/modes.js';
import { type Leaf, ListingCache, type TrackedDirectory } from './directories.js';

const CACHE_BYTES = 16 * MIB;

export type FoundPath = { readonly path: ByteString; readonly leaf: Leaf } | { readonly directory: TrackedDirectory };

/** Finds single paths in trees and in the index. One finder serves many trees, and shares what they have in common. */
export class PathFinder {
  private readonly listings = new ListingCache(CACHE_BYTES);

  constructor(private readonly budget?: Budget) {}

  /** What is at a path, or else the file or submodule that stands where one of its directories should. */
  find(top: TrackedDirectory, path: ByteString): FoundPath | undefined {
    let directory = top;
    let above = '';
    for (const name of path.match(/[^/]+/g) ?? []) {
      this.budget?.spend(STEPS.record);
      const listing = this.listings.list(directory, this.budget);
      const inner = listing.directory(name);
      if (!inner) {
        const leaf = listing.get(name);
        return leaf && { path: above + name, leaf };
      }
      directory = inner;
      above += `${name}/`;
    }
    return { directory };
  }

  /** The file, link or submodule at exactly this path. */
  leafAt(top: TrackedDirectory, path: ByteString): Leaf | undefined {
    const found = this.find(top, directoryOf(path));
    return found && 'directory' in found
      ? this.listings.list(found.directory, this.budget).get(nameOf(path))
      : undefined;
  }

  /** The mode of the leaf or the directory at exactly this path. */
  modeAt(top: TrackedDirectory, path: ByteString): number | undefined {
    const leaf = this.leafAt(top, path);
    if (leaf) return leaf.mode;
    const found = this.find(top, path);
    return found && 'directory' in found ? MODE.tree : undefined;
  }
}
