import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { STEPS } from '../../base/budget.js';
import { type ByteString, compareBytes } from '../../base/bytes.js';
import { directoriesAbove } from '../../base/paths.js';
import type { ObjectId } from '../../git/hash.js';
import type { Listing, TrackedDirectory } from '../../sources/directories.js';
import { checkListedDepth } from '../../sources/tree-listing.js';
import type { LintFile } from './files.js';
import type { Side } from './side.js';
import { Tracked } from './tracked.js';

/** The attribute files and tracked paths of a source, or of the part of it that a change touches. */
export interface Snapshot {
  /** Sorted by directory, with `info/attributes` last. */
  readonly files: readonly LintFile[];
  /** Sorted. A position in this list stands for the path. */
  readonly paths: Tracked;
  /** The directories of which everything is here, at any depth. */
  readonly whole: readonly ByteString[];
  /** Whether a file or directory is tracked, here or in the rest of the source. */
  readonly exists: ((path: ByteString) => boolean) | undefined;
}

export const isWhole = ({ whole }: Pick<Snapshot, 'whole'>, directory: ByteString): boolean =>
  whole.some((each) => directory.startsWith(each));

export interface Scope {
  /** Directories to take whole even where nothing changed. */
  readonly whole: readonly ByteString[];
  /** Directories whose attribute file is to be read, even if nothing is tracked or changed there. */
  readonly visited: readonly ByteString[];
  readonly onLarge?: (() => void) | undefined;
}

/** With what resolving and reading add to it. */
const PATH_BYTES = 150;
const LARGE_PATHS = 40_000;
const NOTHING: Listing = { leaves: new Map(), directories: new Map() };

/** Gathers one side's snapshot, and pays for it. */
export class Collector {
  readonly files: LintFile[] = [];
  readonly paths = new Tracked();
  private readonly seenTrees = new Set<ObjectId>();

  constructor(readonly side: Side) {}

  list(directory: TrackedDirectory | undefined): Listing {
    const listing = directory?.list() ?? NOTHING;
    const { pacer } = this.side.query;
    // A tree that comes again is stored once, so it earns no allowance.
    const tree = directory?.isStored ? directory?.tree : undefined;
    if (tree === undefined || !this.seenTrees.has(tree))
      pacer.budget.allowPaths(listing.leaves.size + listing.directories.size);
    if (tree !== undefined) this.seenTrees.add(tree);
    return listing;
  }

  add(directory: ByteString, name: ByteString, { leaves }: Listing): void {
    const leaf = leaves.get(name);
    if (!leaf) return;
    const { budget } = this.side.query.pacer;
    budget.spend(STEPS.record);
    budget.hold(PATH_BYTES + directory.length + name.length);
    this.paths.add(directory, name, leaf);
  }

  finish(whole: readonly ByteString[]): Snapshot {
    const { files, paths, side } = this;
    if (whole.includes('')) side.release();
    return {
      files: [...files, ...side.outerFiles()],
      paths,
      whole,
      exists: whole.includes('') ? undefined : side.exists,
    };
  }
}

/** A checkout may have other line ends than the blob, and still say the same. */
function saySame(a: LintFile | undefined, b: LintFile | undefined): boolean {
  if (!a || !b || a.link !== b.link || a.refusals.length !== b.refusals.length) return a === b;
  return a.file === b.file || a.file?.content.replaceAll('\r\n', '\n') === b.file?.content.replaceAll('\r\n', '\n');
}

interface Frame {
  readonly path: ByteString;
  readonly listings: readonly Listing[];
  readonly isWhole: boolean;
  /** What is still to do, in git's order. A directory's name has a final slash. */
  readonly names: Iterator<ByteString>;
}

/**
 * One snapshot for each side. Of a single side it takes everything. Of two it skips each subtree that is the same under
 * the same rules, and takes the other directories with all the files directly in them.
 */
export async function takeSnapshots(sides: readonly Side[], scope: Scope): Promise<Snapshot[]> {
  const { pacer } = sides[0].query;
  const collectors = sides.map((side) => new Collector(side));
  const whole = sides.length === 1 ? [''] : [...scope.whole];
  const [asked, visited] = [new Set(whole), new Map<ByteString, Set<ByteString>>()];
  for (const target of [...whole, ...scope.visited]) {
    let parent = '';
    for (const directory of [...directoriesAbove(target), target].filter(Boolean)) {
      visited.set(parent, (visited.get(parent) ?? new Set()).add(directory.slice(parent.length)));
      parent = directory;
    }
    visited.set(parent, visited.get(parent) ?? new Set());
  }

  const enter = async (
    path: ByteString,
    directories: readonly (TrackedDirectory | undefined)[],
    isInWhole: boolean,
  ): Promise<Frame> => {
    const listings = collectors.map((collector, i) => collector.list(directories[i]));
    const files: (LintFile | undefined)[] = [];
    for (const [i, collector] of collectors.entries()) {
      const isRead = directories[i] || (i === 0 && visited.has(path));
      const file = isRead ? await collector.side.fileIn(path, listings[i].leaves.get(ATTRIBUTE_FILE)) : undefined;
      if (file) collector.files.push(file);
      files.push(file);
    }
    const hasOtherRules = sides.length > 1 && !saySame(files[0], files[1]);
    if (hasOtherRules && !isInWhole) whole.push(path);
    const names = new Set(visited.get(path));
    for (const { leaves, directories } of listings) {
      for (const name of leaves.keys()) names.add(name);
      for (const name of directories.keys()) names.add(`${name}/`);
    }
    return {
      path,
      listings,
      isWhole: isInWhole || hasOtherRules || asked.has(path),
      names: [...names].sort(compareBytes).values(),
    };
  };

  const stack = [
    await enter(
      '',
      sides.map(({ top }) => top),
      false,
    ),
  ];
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    if (pacer.due()) await pacer.rest();
    const { done, value: name } = frame.names.next();
    if (done) {
      stack.pop();
    } else if (!name.endsWith('/')) {
      for (let i = 0; i < collectors.length; i++) collectors[i].add(frame.path, name, frame.listings[i]);
      if (collectors[0].paths.length === LARGE_PATHS) scope.onLarge?.();
    } else {
      const inner = frame.listings.map(({ directories }) => directories.get(name.slice(0, -1)));
      const isSame = inner[0]?.tree !== undefined && inner[0].tree === inner[1]?.tree;
      if (frame.isWhole || !isSame || visited.get(frame.path)?.has(name))
        checkListedDepth(stack.push(await enter(frame.path + name, inner, frame.isWhole)));
    }
  }
  return collectors.map((collector) => collector.finish(whole));
}

/** The directories whose attribute file on disk is not the index's. No tree id tells of those, so each one is looked at. */
export async function findEditedDirectories(side: Side): Promise<ByteString[]> {
  const { pacer } = side.query;
  const edited: ByteString[] = [];
  const pending: [ByteString, TrackedDirectory][] = [['', side.top]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (pacer.due()) await pacer.rest();
    const [path, directory] = next;
    const { leaves, directories } = directory.list();
    if (!directory.isStored) pacer.budget.allowPaths(leaves.size + directories.size);
    if (await side.differsOnDisk(path, leaves.get(ATTRIBUTE_FILE))) edited.push(path);
    for (const [name, inner] of directories) pending.push([`${path}${name}/`, inner]);
  }
  return edited;
}
