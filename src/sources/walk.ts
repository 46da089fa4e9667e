// The one walker of trees and the index. It goes through one side, or through several in step.
import { type Budget, STEPS } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import { LIMITS, MIB, overLimit } from '../base/limits.js';
import type { Awaitable, Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import {
  type Entry,
  isDirectory,
  keyOf,
  type Listing,
  ListingCache,
  sortedUnique,
  type TrackedDirectory,
} from './directories.js';

/** One item for each side, and `undefined` for a side that lacks the path. */
export type BySide<Item> = readonly (Item | undefined)[];

/** What a walk calls. A directory's path is empty at the top, and otherwise has a final slash. */
export interface Visitor<State> {
  /**
   * `first`: the entries of the first side as it stores them, so a path in conflict comes once for each stage.
   * `all`: each path that any side has, once, in git's order.
   */
  readonly paths: 'first' | 'all';
  /** Whether to go into a subdirectory. The default is yes. */
  wants?(path: ByteString, directories: BySide<TrackedDirectory>, outer: State): boolean;
  /** A subdirectory that is equal on the first side and on another is skipped, unless this asks for it. */
  wantsEqual?(path: ByteString, directories: BySide<TrackedDirectory>, outer: State): boolean;
  /** Returns the state that the calls for this directory's entries get. */
  enter(path: ByteString, listings: BySide<Listing>, outer: State | undefined): Awaitable<State>;
  /** A file, link or submodule. The array is reused for the next one. */
  leaf?(name: ByteString, entries: BySide<Entry>, state: State): Awaitable<void>;
  leave?(state: State): void;
}

/** After this many entries in trees that a side has already shown, its paths are counted before the walk goes on. */
const REPEATS_BEFORE_COUNTING = 20_000;
/** Trees that repeat are cached up to this size. */
const REPEATED_TREES_BYTES = 8 * MIB;
/** An id in a set. */
const SEEN_TREE_BYTES = 100;
/** Names and paths are copied and compared natively. */
const PATH_BYTES_PER_STEP = 16;
/** Finding an entry on one more side, and comparing the two. */
const COUNTERPART_STEPS = STEPS.record;

/** Lists the directories of one side, and notices when its trees repeat. */
class SideReader {
  /** How many paths it has listed that are stored one by one. Only those raise the budget. */
  storedPaths = 0;
  isCounted = false;
  private repeats = 0;
  private readonly seen = new Set<ObjectId>();
  private readonly repeated = new ListingCache(REPEATED_TREES_BYTES);

  constructor(
    readonly top: TrackedDirectory,
    private readonly budget: Budget,
  ) {}

  get needsCounting(): boolean {
    return this.repeats > REPEATS_BEFORE_COUNTING && !this.isCounted;
  }

  list(directory: TrackedDirectory): Listing {
    const tree = directory.isStored ? directory.tree : undefined;
    if (tree !== undefined && this.seen.has(tree)) {
      const listing = this.repeated.list(directory, this.budget);
      this.repeats += listing.stored.length;
      return listing;
    }
    const listing = directory.list(this.budget);
    this.storedPaths += 1 + listing.stored.length;
    if (tree === undefined) return listing;
    this.budget.hold(SEEN_TREE_BYTES);
    this.seen.add(tree);
    return listing;
  }
}

interface Frame<State> {
  readonly path: ByteString;
  readonly listings: BySide<Listing>;
  readonly entries: readonly Entry[];
  /** The listing that `entries` come from, if they all come from one. */
  readonly origin: Listing | undefined;
  readonly bytes: number;
  readonly state: State;
  next: number;
}

const isSameTree = (a: TrackedDirectory | undefined, b: TrackedDirectory | undefined): boolean =>
  a?.tree !== undefined && a.tree === b?.tree;

class Walk<State> {
  private readonly stack: Frame<State>[] = [];

  constructor(
    private readonly sides: readonly SideReader[],
    private readonly pacer: Pacer,
    private readonly visitor: Visitor<State>,
  ) {}

  async run(): Promise<void> {
    const { sides, stack, pacer, visitor } = this;
    const found: (Entry | undefined)[] = sides.map(() => undefined);
    await this.enter(
      '',
      sides.map(({ top }) => top),
    );
    while (stack.length > 0) {
      if (pacer.due()) await pacer.rest();
      const frame = stack[stack.length - 1];
      if (frame.next === frame.entries.length) {
        stack.pop();
        pacer.budget.release(frame.bytes);
        visitor.leave?.(frame.state);
        continue;
      }
      const entry = frame.entries[frame.next++];
      for (let i = 0; i < found.length; i++) {
        const listing = frame.listings[i];
        found[i] = listing && (listing === frame.origin ? entry : listing.get(keyOf(entry)));
      }
      const working = isDirectory(entry)
        ? this.descend(frame, entry, found)
        : visitor.leaf?.(entry.name, found, frame.state);
      if (working instanceof Promise) await working;
    }
  }

  private descend({ path: above, listings, state }: Frame<State>, entry: Entry, found: BySide<Entry>): Awaitable<void> {
    const { visitor } = this;
    const path = `${above}${entry.name}/`;
    const directories = found.map((each, i) => each && listings[i]?.open(each));
    const isEqual = directories.some((other, i) => i > 0 && isSameTree(directories[0], other));
    if (isEqual && !visitor.wantsEqual?.(path, directories, state)) return;
    if (visitor.wants && !visitor.wants(path, directories, state)) return;
    if (this.stack.length >= LIMITS.listedDepth) throw overLimit('the depth of a tree', 'listedDepth');
    return this.enter(path, directories);
  }

  private enter(path: ByteString, directories: BySide<TrackedDirectory>): Awaitable<void> {
    const listings = this.list(directories);
    const repeating = this.sides.find((side) => side.needsCounting);
    return repeating
      ? checkPathCount(repeating, this.pacer).then(() => this.push(path, listings))
      : this.push(path, listings);
  }

  private list(directories: BySide<TrackedDirectory>): BySide<Listing> {
    const listings: (Listing | undefined)[] = [];
    let storedPaths = 0;
    for (let i = 0; i < directories.length; i++) {
      const [side, directory] = [this.sides[i], directories[i]];
      const before = side.storedPaths;
      const isShared = i > 0 && isSameTree(directories[0], directory);
      listings.push(isShared ? listings[0] : directory && side.list(directory));
      // A path counts once, however many sides have it.
      storedPaths = Math.max(storedPaths, side.storedPaths - before);
    }
    this.pacer.budget.allowPaths(storedPaths);
    return listings;
  }

  private push(path: ByteString, listings: BySide<Listing>): Awaitable<void> {
    const { stack, visitor } = this;
    const { budget } = this.pacer;
    const distinct = listings.filter(
      (listing, i): listing is Listing => !!listing && (i === 0 || listing !== listings[0]),
    );
    const origin = visitor.paths === 'first' ? listings[0] : distinct.length === 1 ? distinct[0] : undefined;
    const entries =
      visitor.paths === 'first'
        ? (origin?.stored ?? [])
        : (origin?.entries ?? sortedUnique(distinct.flatMap((listing) => listing.entries)));
    const bytes = distinct.reduce((sum, listing) => sum + listing.bytes, 0);
    const entrySteps = STEPS.item + (listings.length - 1) * COUNTERPART_STEPS;
    const copiedBytes = bytes + entries.length * path.length;
    budget.spend(STEPS.record + entries.length * entrySteps + Math.floor(copiedBytes / PATH_BYTES_PER_STEP));
    budget.hold(bytes);
    const add = (state: State): void => void stack.push({ path, listings, entries, origin, bytes, state, next: 0 });
    const state = visitor.enter(path, listings, stack.at(-1)?.state);
    return state instanceof Promise ? state.then(add) : add(state);
  }
}

/** A few small trees that each name the next many times can spell billions of paths. Counting reads each tree once. */
async function checkPathCount(side: SideReader, pacer: Pacer): Promise<void> {
  interface Count {
    readonly tree: ObjectId | undefined;
    readonly outer: Count | undefined;
    paths: number;
  }
  const pathsByTree = new Map<ObjectId | undefined, number>();
  const add = (count: Count, paths: number): void => {
    count.paths += paths;
    if (count.paths > LIMITS.listedEntries) throw overLimit('the number of paths in a tree', 'listedEntries');
  };
  let entering: ObjectId | undefined;
  side.isCounted = true;
  await new Walk<Count>([side], pacer, {
    paths: 'first',
    wants(_, [directory], outer) {
      entering = directory?.isStored ? directory.tree : undefined;
      const known = pathsByTree.get(entering);
      if (known !== undefined) add(outer, known);
      return known === undefined;
    },
    enter: (_, [listing], outer) => ({ tree: entering, outer, paths: listing?.stored.length ?? 0 }),
    leave({ tree, outer, paths }) {
      if (tree !== undefined) pathsByTree.set(tree, paths);
      if (outer) add(outer, paths);
    },
  }).run();
}

/**
 * Walks the directories `tops` in step, depth first. It charges all its work to the pacer's budget, rests when that is
 * due, and enforces `listedDepth` and `listedEntries`. The top is always entered.
 */
export function walk<State>(tops: readonly TrackedDirectory[], pacer: Pacer, visitor: Visitor<State>): Promise<void> {
  return new Walk(
    tops.map((top) => new SideReader(top, pacer.budget)),
    pacer,
    visitor,
  ).run();
}
