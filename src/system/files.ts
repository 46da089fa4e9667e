import * as fs from 'node:fs';
import { type ByteString, isAscii } from '../base/bytes.js';
import { failure, ioFailure, systemCode } from '../base/errors.js';
import { KIB, LIMITS, type LimitName, overLimit } from '../base/limits.js';
import { directoryOf, nameOf } from '../base/paths.js';
import { toBuffer } from './buffers.js';
import { joinPath, pathBelow, withSlashes } from './paths.js';

/** Node takes a string faster than a buffer, but would encode its high bytes. */
export const systemPath = (path: ByteString): string | Buffer => (isAscii(path) ? path : toBuffer(path));

export const isMissing = (code: string | undefined): boolean => code === 'ENOENT' || code === 'ENOTDIR';

// Without O_NONBLOCK, a named pipe in a repository would hang the open.
export const READ_FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);
const PIPE_PATIENCE_MILLISECONDS = 2000;

function orNothing<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}

export const stat = (path: ByteString): fs.Stats | undefined =>
  orNothing(() => fs.statSync(systemPath(path), { throwIfNoEntry: false }));
export const lstat = (path: ByteString): fs.Stats | undefined =>
  orNothing(() => fs.lstatSync(systemPath(path), { throwIfNoEntry: false }));
export const readLink = (path: ByteString): ByteString | undefined =>
  orNothing(() => fs.readlinkSync(systemPath(path), 'latin1'));
export const realPath = (path: ByteString): ByteString | undefined =>
  orNothing(() => withSlashes(fs.realpathSync.native(systemPath(path), 'latin1')));
export const isDirectory = (path: ByteString): boolean => stat(path)?.isDirectory() ?? false;

/** Resolves an absolute path as git does: the last component need not exist. */
export function resolvePath(path: ByteString): ByteString {
  const real = realPath(path);
  if (real !== undefined) return real;
  const missing: ByteString[] = [];
  let rest = path.replace(/\/+$/, '');
  let existing: ByteString | undefined;
  while (existing === undefined && rest.includes('/')) {
    missing.push(nameOf(rest));
    existing = realPath(directoryOf(rest));
    rest = directoryOf(rest).slice(0, -1);
  }
  const first = joinPath(existing ?? '/', missing.pop() ?? rest);
  if (missing.length > 0) throw failure('IO_ERROR', `Invalid path '${first}': No such file or directory`);
  return first;
}

/** Refuses a path that leads out of the host's root, if there is one. Where the path does not exist, its parents count. */
export function confine({ root }: { readonly root?: ByteString }, path: ByteString, what: string): void {
  if (root === undefined) return;
  let real = realPath(path);
  for (let rest = path; real === undefined && rest.includes('/'); rest = directoryOf(rest).slice(0, -1)) {
    real = realPath(directoryOf(rest));
  }
  if (real === undefined || pathBelow(root, real) === undefined)
    throw failure('OUTSIDE_ROOT', `${what} is outside the root`);
}

/** The names in a directory; none if it is missing. */
export function listDirectory(path: ByteString): ByteString[] {
  try {
    return fs.readdirSync(systemPath(path), 'latin1');
  } catch (error) {
    if (isMissing(systemCode(error))) return [];
    throw ioFailure(`unable to list '${path}'`, error);
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Reads from `position` until `target` is full or the file ends. Returns the number of bytes. */
export function fill(fd: number, target: Buffer, position: number): number {
  let filled = 0;
  while (filled < target.length) {
    const count = fs.readSync(fd, target, filled, target.length - filled, position + filled);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

// For a pipe or a device, such as `core.attributesFile=<(...)`, which has no size to ask for.
function readStream(fd: number, mostBytes: number): Buffer | 'too-large' {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(64 * KIB);
  const deadline = Date.now() + PIPE_PATIENCE_MILLISECONDS;
  for (let total = 0; total <= mostBytes; ) {
    try {
      const count = fs.readSync(fd, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    } catch (error) {
      if (systemCode(error) !== 'EAGAIN' || Date.now() > deadline) throw error;
      sleep(1);
    }
  }
  return 'too-large';
}

/** Reads a whole file, unless it has more than `mostBytes`. Raises the system's own errors. */
export function readBounded(path: ByteString, mostBytes: number, flags = 0): Buffer | 'too-large' {
  const fd = fs.openSync(systemPath(path), READ_FLAGS | flags);
  try {
    const stats = fs.fstatSync(fd);
    if (!stats.isFile()) return readStream(fd, mostBytes);
    if (stats.size > mostBytes) return 'too-large';
    const content = Buffer.allocUnsafe(stats.size);
    return content.subarray(0, fill(fd, content, 0));
  } finally {
    fs.closeSync(fd);
  }
}

/** Reads one of a repository's own files. Returns nothing if there is none. */
export function readText(path: ByteString, limit: LimitName = 'metadataBytes'): ByteString | undefined {
  let content: Buffer | 'too-large';
  try {
    if (isAbsent(path)) return undefined;
    content = readBounded(path, LIMITS[limit]);
  } catch (error) {
    if (isMissing(systemCode(error))) return undefined;
    throw ioFailure(`unable to access '${path}'`, error);
  }
  if (content === 'too-large') throw overLimit(`the size of '${path}'`, limit);
  return content.toString('latin1');
}

/** A text that changes whenever the file is replaced or written. */
export function fingerprint(path: ByteString): string | undefined {
  const stats = stat(path);
  return stats && `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** Whether nothing at all is there. Much quicker than failing to open it, and false for any other trouble. */
export function isAbsent(path: ByteString): boolean {
  try {
    return fs.lstatSync(systemPath(path), { throwIfNoEntry: false }) === undefined;
  } catch (error) {
    return isMissing(systemCode(error));
  }
}
