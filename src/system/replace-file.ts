import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { directoryOf } from '../base/paths.js';
import { systemPath } from './buffers.js';

/** Whether the file is meant to be written, and its directory lets us replace it. Root could write anything, so the mode counts too. */
export function canReplace(path: ByteString): boolean {
  try {
    for (const each of [path, directoryOf(path)]) accessSync(systemPath(each), constants.W_OK);
    return (lstatSync(systemPath(path)).mode & 0o222) !== 0;
  } catch {
    return false;
  }
}

/** Creates or replaces a file in one step, keeping its mode and, where we may, its owner. `check` has the last word before that step. */
export function replaceFile(path: ByteString, content: ByteString, check: () => void): void {
  const temporary = systemPath(`${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const old = lstatSync(systemPath(path), { throwIfNoEntry: false });
  const fd = openSync(temporary, 'wx', old ? 0o600 : 0o666);
  try {
    try {
      writeFileSync(fd, content, 'latin1');
      if (old && fstatSync(fd).uid === 0) fchownSync(fd, old.uid, old.gid);
      if (old) fchmodSync(fd, old.mode & 0o7777);
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
    check();
    renameSync(temporary, systemPath(path));
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
