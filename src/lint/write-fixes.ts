import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { failure, ioFailure } from '../base/errors.js';
import { lstat, readText, realPath, systemPath } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import type { LintFile } from './files.js';
import type { Edit } from './fix.js';

/** Whether it is a regular file of the work tree `top`, with no link on the way to it. */
function isPlainFile(top: ByteString, path: ByteString): boolean {
  const full = joinPath(top, path);
  return !/(?:^|\/)\.git\//i.test(path) && realPath(full) === full && (lstat(full)?.isFile() ?? false);
}

export const isWritable = (top: ByteString, { path, file, outsideName }: LintFile): boolean =>
  outsideName === undefined && file?.options.medium === 'disk' && isPlainFile(top, path);

/** Replaces a file in one step, keeping its mode and, where we may, its owner. */
export function writeEdit(top: ByteString, { path, before, after }: Edit): void {
  const full = joinPath(top, path);
  const temporary = systemPath(`${full}.${randomBytes(6).toString('hex')}.tmp`);
  try {
    const { mode, uid, gid } = fs.lstatSync(systemPath(full));
    const fd = fs.openSync(temporary, 'wx', 0o600);
    try {
      fs.writeFileSync(fd, after, 'latin1');
      if (fs.fstatSync(fd).uid === 0) fs.fchownSync(fd, uid, gid);
      fs.fchmodSync(fd, mode & 0o7777);
      fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
    if (!isPlainFile(top, path) || readText(full, 'attributeFileBytes') !== before) {
      throw failure('IO_ERROR', `'${path}' changed while it was being fixed, and was left alone`);
    }
    fs.renameSync(temporary, systemPath(full));
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw ioFailure(`unable to write '${path}'`, error);
  }
}
