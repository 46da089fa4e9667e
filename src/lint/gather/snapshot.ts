import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { type Leaf, type Listing, listingOf, type TrackedDirectory } from '../../sources/directories.js';
import { walk } from '../../sources/walk.js';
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

/** A path's place in the snapshot, in its group and among the scanned blobs, apart from its text. */
const PATH_BYTES = 150;
const LARGE_PATHS = 40_000;

/** Builds one side's snapshot, and charges for its memory. */
export class SnapshotBuilder {
  readonly paths = new Tracked();
  private readonly files: LintFile[] = [];

  constructor(readonly side: Side) {}

  addFile(file: LintFile | undefined): void {
    if (file) this.files.push(file);
  }

  addPath(directory: ByteString, name: ByteString, leaf: Leaf): void {
    this.side.query.pacer.budget.hold(PATH_BYTES + directory.length + name.length);
    this.paths.add(directory, name, leaf);
  }

  finish(whole: readonly ByteString[]): Snapshot {
    const { files, paths, side } = this;
    return {
      files: [...files, ...side.outerFiles()],
      paths,
      whole,
      exists: whole.includes('') ? undefined : side.exists,
    };
  }
}

/** A checkout may have other line ends than the blob, and still the same rules. */
function haveSameRules(a: LintFile | undefined, b: LintFile | undefined): boolean {
  if (!a || !b || a.link !== b.link || a.refusals.length !== b.refusals.length) return a === b;
  return a.file === b.file || a.file?.content.replaceAll('\r\n', '\n') === b.file?.content.replaceAll('\r\n', '\n');
}

/** Directories without files. As one more side of a walk, they lead it to paths that may be equal or untracked. */
class Route implements TrackedDirectory {
  readonly tree = undefined;
  readonly isStored = false;
  private readonly children = new Map<ByteString, Route>();

  static to(directories: readonly ByteString[]): Route {
    const top = new Route();
    for (const directory of directories) {
      const names = directory.split('/').slice(0, -1);
      names.reduce((outer, name) => getOrCreate(outer.children, name, () => new Route()), top);
    }
    return top;
  }

  list(): Listing {
    return listingOf([], this.children);
  }
}

/**
 * One snapshot for each side. Of a single side it takes everything. Of two it skips each subtree that is the same under
 * the same rules, and takes the other directories with all the files directly in them.
 */
export async function takeSnapshots(sides: readonly Side[], scope: Scope): Promise<Snapshot[]> {
  const builders = sides.map((side) => new SnapshotBuilder(side));
  const whole = sides.length === 1 ? [''] : [...scope.whole];
  const asked = new Set(whole);
  const targets = [...whole, ...scope.visited];
  const route = targets.some(Boolean) ? [Route.to(targets)] : [];
  await walk<{ path: ByteString; isWhole: boolean }>([...sides.map(({ top }) => top), ...route], sides[0].query.pacer, {
    paths: 'all',
    wantsEqual: (_path, directories, outer) => outer.isWhole || directories[sides.length] !== undefined,
    async enter(path, listings, outer) {
      const files: (LintFile | undefined)[] = [];
      for (let i = 0; i < sides.length; i++) {
        const isRead = listings[i] || (i === 0 && listings[sides.length]);
        const file = isRead && sides[i].fileIn(path, listings[i]?.get(ATTRIBUTE_FILE));
        files.push(file instanceof Promise ? await file : file || undefined);
        builders[i].addFile(files[i]);
      }
      const hasOtherRules = sides.length > 1 && !haveSameRules(files[0], files[1]);
      if (hasOtherRules && !outer?.isWhole) whole.push(path);
      return { path, isWhole: outer?.isWhole || hasOtherRules || asked.has(path) };
    },
    leaf(name, leaves, { path }) {
      for (let i = 0; i < builders.length; i++) {
        const leaf = leaves[i];
        if (leaf) builders[i].addPath(path, name, leaf);
      }
      if (builders[0].paths.length === LARGE_PATHS) scope.onLarge?.();
    },
  });
  return builders.map((builder) => builder.finish(whole));
}

/** The directories whose attribute file on disk is not the index's. Tree ids cannot show that, so all are visited. */
export async function findEditedDirectories(side: Side): Promise<ByteString[]> {
  const edited: ByteString[] = [];
  await walk<void>([side.top], side.query.pacer, {
    paths: 'first',
    async enter(path, [listing]) {
      if (await side.differsOnDisk(path, listing?.get(ATTRIBUTE_FILE))) edited.push(path);
    },
  });
  return edited;
}
