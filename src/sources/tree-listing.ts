import type { ByteString } from '../base/bytes.js';
import { LIMITS, overLimit } from '../base/limits.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { TreeEntry } from '../git/objects/tree.js';
import type { DirectoryFilter, TrackedEntry } from './source.js';

export type TreeReader = (id: ObjectId) => readonly TreeEntry[];

/** A listing longer than this is counted before it goes on. */
const LISTED_ON_TRUST = 400_000;

export function checkListedDepth(depth: number): void {
  if (depth > LIMITS.listedDepth) throw overLimit('the depth of a tree', 'listedDepth');
}

/** A few small trees that each name the next many times can spell billions of paths. Counting reads each once. */
export function checkListedSize(top: ObjectId, read: TreeReader): void {
  const sizes = new Map<ObjectId, number>();
  const stack = [{ id: top, entries: read(top), next: 0, size: 0 }];
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const entry = frame.entries[frame.next];
    const below = entry?.mode === MODE.tree ? sizes.get(entry.id) : 0;
    if (!entry) {
      sizes.set(frame.id, frame.size);
      stack.pop();
    } else if (below === undefined) {
      checkListedDepth(stack.push({ id: entry.id, entries: read(entry.id), next: 0, size: 0 }));
    } else {
      frame.next++;
      frame.size += 1 + below;
      if (frame.size > LIMITS.listedEntries) throw overLimit('the number of paths in a tree', 'listedEntries');
    }
  }
}

/** Returns a function to call for each entry that a walk of `top` meets, which stops a walk that would not end. */
export function listingGuard(top: ObjectId, read: TreeReader): () => void {
  let listed = 0;
  return () => {
    if (++listed === LISTED_ON_TRUST) checkListedSize(top, read);
  };
}

class ListedEntry implements TrackedEntry {
  readonly stage = 0;
  readonly path: ByteString;
  readonly name: ByteString;
  readonly mode: number;

  constructor(
    readonly directory: ByteString,
    private readonly entry: TreeEntry,
  ) {
    this.path = directory + entry.name;
    this.name = entry.name;
    this.mode = entry.mode;
  }

  get id(): ObjectId {
    return this.entry.id;
  }
}

/** Everything below a tree that lies at `directory`, in git's order. */
export function* listTree(
  top: ObjectId,
  directory: ByteString,
  read: TreeReader,
  wants?: DirectoryFilter,
): Generator<TrackedEntry> {
  const count = listingGuard(top, read);
  const stack = [{ directory, entries: read(top), next: 0 }];
  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    if (frame.next === frame.entries.length) {
      stack.pop();
      continue;
    }
    const entry = frame.entries[frame.next++];
    count();
    if (entry.mode !== MODE.tree) {
      yield new ListedEntry(frame.directory, entry);
      continue;
    }
    const below = `${frame.directory}${entry.name}/`;
    if (!wants || wants(below)) checkListedDepth(stack.push({ directory: below, entries: read(entry.id), next: 0 }));
  }
}
