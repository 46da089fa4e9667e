import { type Budget, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { LIMITS, MIB, overLimit } from '../base/limits.js';
import type { ObjectId } from '../git/hash.js';
import { MODE } from '../git/modes.js';
import type { TreeEntry } from '../git/objects/tree.js';
import type { DirectoryFilter, TrackedEntry } from './source.js';

export type TreeReader = (id: ObjectId, budget?: Budget) => readonly TreeEntry[];

/** A walk may meet this many entries in trees that it has met before. Then the whole is counted before it goes on. */
const REPEATS_ON_TRUST = 20_000;
/** Trees that a walk meets again are kept up to this size, so that they are not read each time. */
const MOST_REPEATED_BYTES = 8 * MIB;
const SEEN_BYTES = 100;
const ENTRY_BYTES = 130;

/** What a tree's entries take while a walk is in it. */
export function bytesOfEntries(entries: readonly TreeEntry[]): number {
  let bytes = entries.length * ENTRY_BYTES;
  for (const { name } of entries) bytes += 2 * name.length;
  return bytes;
}

export function checkListedDepth(depth: number): void {
  if (depth > LIMITS.listedDepth) throw overLimit('the depth of a tree', 'listedDepth');
}

/** A few small trees that each name the next many times can spell billions of paths. Counting reads each once. */
function checkListedSize(top: ObjectId, read: TreeReader, budget: Budget | undefined): void {
  const sizes = new Map<ObjectId, number>();
  const stack = [{ id: top, entries: read(top), next: 0, size: 0, bytes: 0 }];
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const entry = frame.entries[frame.next];
    const below = entry?.mode === MODE.tree ? sizes.get(entry.id) : 0;
    if (!entry) {
      sizes.set(frame.id, frame.size);
      stack.pop();
    } else if (below === undefined) {
      const entries = read(entry.id);
      const bytes: number = frame.bytes + bytesOfEntries(entries);
      budget?.requireRoom(bytes);
      checkListedDepth(stack.push({ id: entry.id, entries, next: 0, size: 0, bytes }));
    } else {
      frame.next++;
      frame.size += 1 + below;
      if (frame.size > LIMITS.listedEntries) throw overLimit('the number of paths in a tree', 'listedEntries');
    }
  }
}

/**
 * A reader for one walk of `top`, which stops a walk that would not end. Each distinct tree adds its paths to the
 * budget, unless another walk `alreadyCounts` them.
 */
export function guardedReader(
  top: ObjectId,
  read: TreeReader,
  budget?: Budget,
  { alreadyCounts = false } = {},
): TreeReader {
  const seen = new Set<ObjectId>();
  const repeated = new Map<ObjectId, readonly TreeEntry[]>();
  let keptBytes = 0;
  let repeats = 0;
  const readNew = (id: ObjectId): readonly TreeEntry[] => {
    const entries = read(id, budget);
    if (!alreadyCounts) budget?.allowPaths(1 + entries.length);
    budget?.hold(SEEN_BYTES);
    seen.add(id);
    return entries;
  };
  const readAgain = (id: ObjectId): readonly TreeEntry[] => {
    const entries = read(id, budget);
    if (keptBytes > MOST_REPEATED_BYTES) {
      repeated.clear();
      keptBytes = 0;
    }
    keptBytes += SEEN_BYTES + bytesOfEntries(entries);
    repeated.set(id, entries);
    return entries;
  };
  return (id) => {
    if (!seen.has(id)) return readNew(id);
    const entries = repeated.get(id) ?? readAgain(id);
    const wasTrusted = repeats <= REPEATS_ON_TRUST;
    repeats += entries.length;
    if (wasTrusted && repeats > REPEATS_ON_TRUST)
      checkListedSize(top, (each) => (seen.has(each) ? read(each, budget) : readNew(each)), budget);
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

interface Frame {
  readonly directory: ByteString;
  readonly entries: readonly TreeEntry[];
  readonly bytes: number;
  next: number;
}

/** Everything below a tree that lies at `directory`, in git's order. */
export function* listTree<Pause = never>(
  top: ObjectId,
  directory: ByteString,
  unguarded: TreeReader,
  wants?: DirectoryFilter,
  budget?: Budget,
  pause?: Pause,
): Generator<TrackedEntry | Pause> {
  const read = guardedReader(top, unguarded, budget);
  const open = (path: ByteString, id: ObjectId): Frame => {
    const entries = read(id);
    const bytes = bytesOfEntries(entries);
    budget?.spend(STEPS.record + (bytes >> 4) + entries.length * (STEPS.item + (path.length >> 4)));
    budget?.hold(bytes);
    return { directory: path, entries, next: 0, bytes };
  };
  const stack = [open(directory, top)];
  while (stack.length > 0) {
    const frame = stack[stack.length - 1];
    if (frame.next === frame.entries.length) {
      budget?.release(frame.bytes);
      stack.pop();
      continue;
    }
    const entry = frame.entries[frame.next++];
    if (entry.mode !== MODE.tree) {
      yield new ListedEntry(frame.directory, entry);
      continue;
    }
    const below = `${frame.directory}${entry.name}/`;
    if (!wants || wants(below)) checkListedDepth(stack.push(open(below, entry.id)));
    if (pause !== undefined) yield pause;
  }
}
