// Making, moving and removing files, which only `repair` and `init` do.
import {
  chmodSync,
  chownSync,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  type Stats,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import type { ByteString } from '../base/bytes.js';
import { ioFailure, systemCode } from '../base/errors.js';
import { directoryOf } from '../base/paths.js';
import { systemPath } from './buffers.js';

function writing(path: ByteString, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw ioFailure(`unable to write '${path}'`, error);
  }
}

/** Only its owner may enter it. It may be there already. */
export function makePrivateDirectory(path: ByteString): void {
  try {
    mkdirSync(systemPath(path), 0o700);
  } catch (error) {
    if (systemCode(error) !== 'EEXIST') throw ioFailure(`unable to create '${path}'`, error);
  }
}

function inItsDirectory(path: ByteString, write: () => void): void {
  writing(path, () => {
    try {
      write();
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw error;
      mkdirSync(systemPath(directoryOf(path)), { recursive: true });
      write();
    }
  });
}

/** Never writes into a file that is there, which may be a second name for one of the user's. */
export function writeFile(path: ByteString, content: Uint8Array): void {
  inItsDirectory(path, () => {
    if (lstatSync(systemPath(path), { throwIfNoEntry: false })) rmSync(systemPath(path));
    writeFileSync(systemPath(path), content, { flag: 'wx' });
  });
}

function copyWithTime(from: ByteString, to: ByteString): void {
  const { mtimeMs } = lstatSync(systemPath(from));
  rmSync(systemPath(to), { force: true });
  copyFileSync(systemPath(from), systemPath(to));
  utimesSync(systemPath(to), Math.round(mtimeMs) / 1000, Math.round(mtimeMs) / 1000);
}

/** For a file that will not be written to: a second name for it, or where that is not possible, a copy. */
export function linkOrCopy(from: ByteString, to: ByteString): void {
  inItsDirectory(to, () => {
    try {
      linkSync(systemPath(from), systemPath(to));
    } catch (error) {
      if (systemCode(error) === 'ENOENT') throw error;
      copyWithTime(from, to);
    }
  });
}

function takeOver(path: ByteString, { mode, uid, gid }: Stats): void {
  const own = lstatSync(systemPath(path));
  if (own.uid === 0 && (uid !== own.uid || gid !== own.gid)) chownSync(systemPath(path), uid, gid);
  if (own.mode !== mode) chmodSync(systemPath(path), mode & 0o7777);
}

/** Puts `from` in the place of `to` in one step, with the mode and, where we may, the owner of the file `replaced`. */
export function moveOver(from: ByteString, to: ByteString, replaced?: Stats): void {
  const move = (source: ByteString): void => {
    if (replaced) takeOver(source, replaced);
    renameSync(systemPath(source), systemPath(to));
  };
  writing(to, () => {
    try {
      move(from);
    } catch (error) {
      if (systemCode(error) !== 'EXDEV') throw error;
      // The name is the same in every run, so the next one takes over what a killed one has left.
      const beside = `${to}.git-attrs~`;
      try {
        copyWithTime(from, beside);
        move(beside);
      } finally {
        rmSync(systemPath(beside), { force: true });
      }
    }
  });
}

export const removeAll = (path: ByteString): void =>
  writing(path, () => rmSync(systemPath(path), { recursive: true, force: true }));
