import type { Folder } from '../attributes/layer.js';
import type { Budget } from '../base/budget.js';
import type { ByteString } from '../base/bytes.js';
import type { ObjectId } from '../git/hash.js';

/** A file, link or submodule that a source tracks. */
export interface TrackedEntry {
  readonly path: ByteString;
  readonly mode: number;
  readonly id: ObjectId;
  /** 0, or in a conflict 1 to 3. */
  readonly stage: number;
  /** The two parts of `path`, where the source has them at hand. */
  readonly directory?: ByteString;
  readonly name?: ByteString;
}

/** Whether a listing needs what lies in a directory. It may still get some that it does not. */
export type DirectoryFilter = (directory: ByteString) => boolean;

/** Where attribute files, and the paths that they describe, come from. */
export interface Source {
  readonly kind: 'work-tree' | 'index' | 'tree';
  /** For a tree, its id. */
  readonly tree?: ObjectId;
  readonly top: Folder;
  /**
   * In git's order. The work tree's are those of the index. A `pause` is given in place of an entry for each directory,
   * so that the caller can rest even among directories that hold no file.
   */
  entries<Pause = never>(wants?: DirectoryFilter, budget?: Budget, pause?: Pause): Iterable<TrackedEntry | Pause>;
  /** The mode behind `builtin_objectmode`. */
  modeOf(path: ByteString): number | undefined;
}

export const EMPTY_FOLDER: Folder = { read: () => undefined, child: () => EMPTY_FOLDER };

export const OBJECT_MODE = 'builtin_objectmode';
export const formatMode = (mode: number | undefined): ByteString | null => mode?.toString(8).padStart(6, '0') ?? null;
