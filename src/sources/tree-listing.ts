import type { ByteString } from '../base/bytes.js';
import { LIMITS, overLimit } from '../base/limits.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { TreeEntry } from '../git/objects/tree.js';
import type { DirectoryFilter, TrackedEntry } from './source.js';

export type TreeReader = (id: ObjectId) => readonly TreeEntry[];

/** A walk may meet this many entries in trees that it has met before. Then the whole is counted before it goes on. */
const REPEATS_ON_TRUST = 20_000;

export function checkListedDepth(depth: number): void {
  if (depth > LIMITS.listedDepth) throw overLimit('the depth of a tree', 'listedDepth');
}

/** A few small trees that each name the next many times can spell billions of paths. Counting reads each once. */
function checkListedSize(top: ObjectId, read: TreeReader): void {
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

/** A reader for one walk of `top`, which stops a walk that would not end. */
export function guardedReader(top: ObjectId, read: TreeReader): TreeReader {
  const seen = new Set<ObjectId>();
  let repeats = 0;
  return (id) => {
    const entries = read(id);
    if (repeats > REPEATS_ON_TRUST) return entries;
    if (seen.has(id)) repeats += entries.length;
    seen.add(id);
    if (repeats > REPEATS_ON_TRUST) checkListedSize(top, read);
    return entries;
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
  unguarded: TreeReader,
  wants?: DirectoryFilter,
): Generator<TrackedEntry> {
  const read = guardedReader(top, unguarded);
  const stack = [{ directory, entries: read(top), next: 0 }];
  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    if (frame.next === frame.entries.length) {
      stack.pop();
      continue;
    }
    const entry = frame.entries[frame.next++];
    if (entry.mode !== MODE.tree) {
      yield new ListedEntry(frame.directory, entry);
      continue;
    }
    const below = `${frame.directory}${entry.name}/`;
    if (!wants || wants(below)) checkListedDepth(stack.push({ directory: below, entries: read(entry.id), next: 0 }));
  }
}
