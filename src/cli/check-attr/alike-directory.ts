import type { Directory } from '../../attributes/directory.js';
import type { ByteString } from '../../base/bytes.js';
import { EMPTY_FOLDER } from '../../sources/source.js';

/** Far below `pathDepth`, which the plain way enforces. */
const LONGEST_PATH = 4096;

/**
 * A remembered directory that gives every name the same answer as the directory `path` does, if there is one. That is
 * valid for one above `path` with no attribute file on the way down, where the rest of the path moves no pattern on.
 * Most directories have one, so shuffled input makes few objects, and finds them in the processor's cache.
 */
export function alikeDirectory<Answer>(top: Directory<Answer>, path: ByteString): Directory<Answer> | undefined {
  if (path.length > LONGEST_PATH) return undefined;
  let directory = top;
  while (directory.path.length < path.length) {
    const start = directory.path.length;
    const name = path.slice(start, path.indexOf('/', start));
    const child = directory.children?.get(`${name}/`);
    if (child === undefined) {
      const { folder, scope, cursors } = directory;
      const isAlike = folder.child(name) === EMPTY_FOLDER && scope.enter(cursors, path.slice(start)) === cursors;
      return isAlike ? directory : undefined;
    }
    directory = child;
  }
  return directory;
}
