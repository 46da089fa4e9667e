// What is at a path. "Nothing" always means that nothing is there: where the system refuses to say, that is an error.
import * as fs from 'node:fs';
import { type ByteString, encodeText } from '../base/bytes.js';
import { failure, hasCode, ioFailure, systemCode } from '../base/errors.js';
import { LIMITS, type LimitName, overLimit } from '../base/limits.js';
import { nameOf } from '../base/paths.js';
import { systemPath } from './buffers.js';
import { joinPath, parentOf, pathBelow, volumeOf, withSlashes } from './paths.js';
import { type ReadOptions, readFile } from './reading.js';

export { systemPath };

export type Stats = fs.Stats;

/** Yarn's Plug'n'Play replaces Node's functions with ones that give decoded text, whatever is asked for. */
const nameFrom = (name: Buffer | string): ByteString =>
  typeof name === 'string' ? encodeText(name) : name.toString('latin1');

export const isMissing = (code: string | undefined): boolean => code === 'ENOENT' || code === 'ENOTDIR';

const leadsNowhere = (code: string | undefined): boolean =>
  isMissing(code) || code === 'ELOOP' || code === 'ENAMETOOLONG';

function lookUp<Result>(path: ByteString, ask: (path: string | Buffer) => Result): Result | undefined {
  try {
    return ask(systemPath(path));
  } catch (error) {
    if (leadsNowhere(systemCode(error))) return undefined;
    throw ioFailure(`unable to access '${path}'`, error);
  }
}

/** For a look that no answer depends on, or after whose failure git carries on by design. */
export function unlessRefused<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (hasCode(error, 'IO_ERROR')) return undefined;
    throw error;
  }
}

const QUIETLY = { throwIfNoEntry: false };

export const stat = (path: ByteString): Stats | undefined => lookUp(path, (name) => fs.statSync(name, QUIETLY));
export const lstat = (path: ByteString): Stats | undefined => lookUp(path, (name) => fs.lstatSync(name, QUIETLY));
export const isDirectory = (path: ByteString): boolean => stat(path)?.isDirectory() ?? false;
export const isFile = (path: ByteString): boolean => stat(path)?.isFile() ?? false;

/** The mode of what must be there. `shownAs` is its name in the error. */
export function modeOf(path: ByteString, shownAs: ByteString): number {
  try {
    return fs.lstatSync(systemPath(path)).mode;
  } catch (error) {
    throw ioFailure(`unable to stat '${shownAs}'`, error);
  }
}

/** Fails as changing into the directory would. */
export function checkCanEnter(path: ByteString, shownAs: ByteString): void {
  try {
    fs.accessSync(systemPath(`${path}/.`), fs.constants.X_OK);
  } catch (error) {
    throw ioFailure(`cannot change to '${shownAs}'`, error);
  }
  // Windows drops the final dot before it looks.
  if (!isDirectory(path)) throw failure('IO_ERROR', `cannot change to '${shownAs}': Not a directory`);
}

export const readLink = (link: ByteString): ByteString | undefined =>
  lookUp(link, (name) => withSlashes(nameFrom(fs.readlinkSync(name, 'buffer'))));

export function realPath(path: ByteString): ByteString | undefined {
  const real = lookUp(path, (name) => withSlashes(nameFrom(fs.realpathSync.native(name, 'buffer'))));
  return real !== undefined && real === volumeOf(real) ? `${real}/` : real;
}

/** Resolves an absolute path as git does: the last component need not exist. */
export function resolvePath(path: ByteString): ByteString {
  const missing: ByteString[] = [];
  let rest = path;
  let existing = realPath(rest);
  while (existing === undefined && rest !== parentOf(rest)) {
    missing.push(nameOf(rest.replace(/\/+$/, '')));
    rest = parentOf(rest.replace(/\/+$/, ''));
    existing = realPath(rest);
  }
  const first = missing.length === 0 ? (existing ?? rest) : joinPath(existing ?? rest, missing[missing.length - 1]);
  if (missing.length > 1) throw failure('IO_ERROR', `Invalid path '${first}': No such file or directory`);
  return first;
}

/** Refuses a path that leads out of the host's root, if there is one. Where the path cannot be followed, its parents count. */
export function confine({ root }: { readonly root?: ByteString }, path: ByteString, what: string): void {
  if (root === undefined) return;
  let rest = path;
  let real = unlessRefused(() => realPath(rest));
  while (real === undefined && rest !== parentOf(rest)) {
    rest = parentOf(rest);
    real = unlessRefused(() => realPath(rest));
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

export const readBounded = (path: ByteString, mostBytes: number, flags = 0): Buffer | 'too-large' =>
  readFile(path, mostBytes, { followLinks: flags === 0 });

/** Reads one of git's own files. Returns nothing if there is none. */
export function readText(
  path: ByteString,
  limit: LimitName = 'metadataBytes',
  options?: ReadOptions,
): ByteString | undefined {
  let content: Buffer | 'too-large';
  try {
    if (isAbsent(path)) return undefined;
    content = readFile(path, LIMITS[limit], options);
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
    return fs.lstatSync(systemPath(path), QUIETLY) === undefined;
  } catch (error) {
    return isMissing(systemCode(error));
  }
}
