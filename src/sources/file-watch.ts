import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import { STEPS } from '../base/budget.js';
import { stepsToScan } from '../base/byte-costs.js';
import type { ByteString } from '../base/bytes.js';
import { getOrCreate } from '../base/collections.js';
import type { Pacer, Task } from '../base/pacer.js';
import { lastComponent } from '../base/paths.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { Objects } from '../git/objects/objects.js';
import { openTree, type TreeEntry } from '../git/objects/tree.js';

/** A directory's object, its map and its two ids. */
const DIRECTORY_BYTES = 500;

/** A directory above some of the watched paths, as the latest tree has it. */
class WatchedDirectory {
  readonly children = new Map<ByteString, WatchedDirectory>();
  /** Most entries of a tree can be passed over by the length of their name. */
  readonly nameLengths = new Set([ATTRIBUTE_FILE.length]);
  /** The paths directly in it. */
  readonly paths: ByteString[] = [];
  tree: ObjectId | undefined = undefined;
  attributeFile: ObjectId | undefined = undefined;
}

/** Follows the attribute files above some paths from one tree to the next, and reads only the trees that differ. */
export class FileWatch {
  private readonly top = new WatchedDirectory();

  constructor(
    paths: Iterable<ByteString>,
    private readonly objects: Objects,
    private readonly pacer: Pacer,
  ) {
    for (const path of paths) this.add(path);
  }

  /** Returns the paths that lie below an attribute file which is not the same as in the tree before. */
  *moveTo(tree: ObjectId): Task<ByteString[]> {
    const { pacer } = this;
    const affected: ByteString[] = [];
    const pending: [WatchedDirectory, ObjectId | undefined, isBelowChange: boolean][] = [[this.top, tree, false]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [directory, id, isBelowChange] = next;
      if (id === directory.tree && !isBelowChange) continue;
      const entries = id === directory.tree ? undefined : this.entriesOf(directory, id);
      const attributeFile = entries ? entries.get(ATTRIBUTE_FILE)?.id : directory.attributeFile;
      const isAffected = isBelowChange || attributeFile !== directory.attributeFile;
      directory.tree = id;
      directory.attributeFile = attributeFile;
      pacer.budget.spend(STEPS.item * (1 + directory.children.size));
      if (isAffected) for (const path of directory.paths) affected.push(path);
      for (const [name, child] of directory.children)
        pending.push([child, entries ? entries.get(`${name}/`)?.id : child.tree, isAffected]);
      if (pacer.due()) yield;
    }
    return affected;
  }

  private add(path: ByteString): void {
    const { budget } = this.pacer;
    budget.allowPaths(1);
    budget.spend(STEPS.record + stepsToScan(path.length));
    let directory = this.top;
    for (const name of path.slice(0, lastComponent(path).start).split('/').slice(0, -1)) {
      directory.nameLengths.add(name.length);
      directory = getOrCreate(directory.children, name, () => {
        budget.hold(DIRECTORY_BYTES);
        return new WatchedDirectory();
      });
    }
    directory.paths.push(path);
  }

  /** By name, with a final slash for a directory. Of two entries with one name, git finds the first. */
  private entriesOf({ nameLengths }: WatchedDirectory, tree: ObjectId | undefined): Map<ByteString, TreeEntry> {
    const entries = new Map<ByteString, TreeEntry>();
    if (tree === undefined) return entries;
    for (const cursor = openTree(this.objects, tree, this.pacer.budget); cursor.next(); ) {
      if (!nameLengths.has(cursor.nameLength)) continue;
      const { entry } = cursor;
      const key = entry.mode === MODE.tree ? `${entry.name}/` : entry.name;
      if (!entries.has(key)) entries.set(key, entry);
    }
    return entries;
  }
}
