import type { Folder } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import type { ObjectId } from '../git/hash.js';
import type { TrackedDirectory } from './directories.js';

/** Where attribute files, and the paths that they describe, come from. */
export interface Source {
  readonly kind: 'work-tree' | 'index' | 'tree';
  /** For a tree, its id. */
  readonly tree?: ObjectId;
  readonly top: Folder;
  /** The top of the paths that it tracks. The work tree's are those of the index. */
  tracked(): TrackedDirectory;
  /** The mode behind `builtin_objectmode`. */
  modeOf(path: ByteString): number | undefined;
}

export const EMPTY_FOLDER: Folder = { read: () => undefined, child: () => EMPTY_FOLDER };

export const OBJECT_MODE = 'builtin_objectmode';
export const formatMode = (mode: number | undefined): ByteString | null => mode?.toString(8).padStart(6, '0') ?? null;
