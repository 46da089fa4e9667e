import type { ByteString } from '../../base/bytes.js';
import { failure, ioFailure } from '../../base/errors.js';
import { lstat, readText, realPath } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import { canReplace, replaceFile } from '../../system/replace-file.js';
import type { LintFile } from '../gather/files.js';
import type { FileChange } from './plan.js';

/** Whether it is a regular file of the work tree `top`, with no link on the way to it. */
function isPlainFile(top: ByteString, path: ByteString): boolean {
  const full = joinPath(top, path);
  return !/(?:^|\/)\.git\//i.test(path) && realPath(full) === full && (lstat(full)?.isFile() ?? false);
}

/** Nothing if `--fix` may write the file. */
export function whyUnwritable(top: ByteString, { path, file, link }: LintFile): string | undefined {
  if (link) return 'the index has it as a symbolic link';
  if (file?.options.medium !== 'disk')
    return 'it is not in the work tree, being deleted or outside the sparse checkout';
  if (!isPlainFile(top, path)) return 'the way to it leads through a symbolic link';
  return canReplace(joinPath(top, path)) ? undefined : 'it is read-only, or its directory is';
}

export function writeEdit(top: ByteString, { path, before, after }: FileChange): void {
  const full = joinPath(top, path);
  try {
    replaceFile(full, after, () => {
      if (!isPlainFile(top, path) || readText(full, 'attributeFileBytes') !== before)
        throw failure('IO_ERROR', `'${path}' changed while it was being fixed, and was left alone`);
    });
  } catch (error) {
    throw ioFailure(`unable to write '${path}'`, error);
  }
}
