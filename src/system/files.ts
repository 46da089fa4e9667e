// What is at a path. "Nothing" always means that nothing is there: where the system refuses to say, that is an error.
import {
  accessSync,
  constants,
  lstatSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { type ByteString, encodeText } from '../base/bytes.js';
import { failure, hasCode, ioFailure, systemCode } from '../base/errors.js';
import { LIMITS, type LimitName, overLimit } from '../base/limits.js';
import { nameOf } from '../base/paths.js';
import { systemPath } from './buffers.js';
import { answerOfError, isObserving, note, type Question, spoil } from './observations.js';
import { joinPath, parentOf, pathBelow, volumeOf, withSlashes } from './paths.js';
import { type ReadOptions, readFile, versionOf } from './reading.js';

export { systemPath };

/** Yarn's Plug'n'Play replaces Node's functions with ones that give decoded text, whatever is asked for. */
const nameFrom = (name: Buffer | string): ByteString =>
  typeof name === 'string' ? encodeText(name) : name.toString('latin1');

export const isMissing = (code: string | undefined): boolean => code === 'ENOENT' || code === 'ENOTDIR';

const leadsNowhere = (code: string | undefined): boolean =>
  isMissing(code) || code === 'ELOOP' || code === 'ENAMETOOLONG';

/** One way of asking about a path, and what of the result an observation compares. */
interface Inquiry<Result> {
  readonly question: Question;
  ask(path: string | Buffer): Result;
  answerOf(result: Result): string | undefined;
}

function inquire<Result>({ question, ask, answerOf }: Inquiry<Result>, path: ByteString): Result {
  const name = systemPath(path);
  if (!isObserving()) return ask(name);
  const askAgain = (): string | undefined => answerOf(ask(name));
  try {
    const result = ask(name);
    note({ question, path, answer: answerOf(result), askAgain });
    return result;
  } catch (error) {
    note({ question, path, answer: answerOfError(error), askAgain });
    throw error;
  }
}

const QUIETLY = { throwIfNoEntry: false };
const statusOf = (stats: Stats | undefined): string | undefined => stats && `${stats.mode} ${stats.uid} ${stats.dev}`;

const STAT: Inquiry<Stats | undefined> = {
  question: 'stat',
  ask: (path) => statSync(path, QUIETLY),
  answerOf: statusOf,
};
const LSTAT: Inquiry<Stats | undefined> = {
  question: 'lstat',
  ask: (path) => lstatSync(path, QUIETLY),
  answerOf: statusOf,
};
const PRESENCE: Inquiry<Stats | undefined> = { ...LSTAT, question: 'presence', answerOf: (stats) => stats && '' };
const LINK: Inquiry<ByteString> = {
  question: 'link',
  ask: (path) => nameFrom(readlinkSync(path, 'buffer')),
  answerOf: String,
};
const REAL: Inquiry<ByteString> = {
  question: 'real',
  ask: (path) => nameFrom(realpathSync.native(path, 'buffer')),
  answerOf: String,
};
const NAMES: Inquiry<ByteString[]> = {
  question: 'names',
  ask: (path) => readdirSync(path, 'latin1'),
  answerOf: (names) => names.join('/'),
};

function lookUp<Result>(inquiry: Inquiry<Result>, path: ByteString): Result | undefined {
  try {
    return inquire(inquiry, path);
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

export const stat = (path: ByteString): Stats | undefined => lookUp(STAT, path);
export const lstat = (path: ByteString): Stats | undefined => lookUp(LSTAT, path);
export const isDirectory = (path: ByteString): boolean => stat(path)?.isDirectory() ?? false;
export const isFile = (path: ByteString): boolean => stat(path)?.isFile() ?? false;

/** The mode of what must be there. `shownAs` is its name in the error. */
export function modeOf(path: ByteString, shownAs: ByteString): number {
  spoil();
  try {
    return lstatSync(systemPath(path)).mode;
  } catch (error) {
    throw ioFailure(`unable to stat '${shownAs}'`, error);
  }
}

/** Fails as changing into the directory would. */
export function checkCanEnter(path: ByteString, shownAs: ByteString): void {
  try {
    accessSync(systemPath(`${path}/.`), constants.X_OK);
  } catch (error) {
    throw ioFailure(`cannot change to '${shownAs}'`, error);
  }
  // Windows drops the final dot before it looks.
  if (!isDirectory(path)) throw failure('IO_ERROR', `cannot change to '${shownAs}': Not a directory`);
}

export function readLink(link: ByteString): ByteString | undefined {
  const target = lookUp(LINK, link);
  return target && withSlashes(target);
}

export function realPath(path: ByteString): ByteString | undefined {
  const found = lookUp(REAL, path);
  const real = found && withSlashes(found);
  return real && real === volumeOf(real) ? `${real}/` : real;
}

/** Resolves an absolute path as git does: the last component need not exist. */
export function resolvePath(path: ByteString): ByteString {
  try {
    return resolveAllButLast(path);
  } catch (error) {
    throw hasCode(error, 'IO_ERROR') && error.cause ? ioFailure(`Invalid path '${path}'`, error.cause) : error;
  }
}

function resolveAllButLast(path: ByteString): ByteString {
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
    return inquire(NAMES, path);
  } catch (error) {
    if (isMissing(systemCode(error))) return [];
    throw ioFailure(`unable to list '${path}'`, error);
  }
}

/** Reads one of git's own files. Returns nothing if there is none. */
export function readText(
  path: ByteString,
  limit: LimitName = 'metadataBytes',
  options?: ReadOptions,
): ByteString | undefined {
  let content: ByteString | undefined;
  try {
    if (isAbsent(path)) return undefined;
    content = readFile(path, LIMITS[limit], options);
  } catch (error) {
    if (isMissing(systemCode(error))) return undefined;
    throw ioFailure(`unable to access '${path}'`, error);
  }
  if (content === undefined) throw overLimit(`the size of '${path}'`, limit);
  return content;
}

/** A text that changes whenever the file is replaced or written. */
export function fingerprint(path: ByteString): string | undefined {
  spoil();
  const stats = stat(path);
  return stats && versionOf(stats);
}

/** Whether nothing at all is there. Much quicker than failing to open it, and false for any other trouble. */
export function isAbsent(path: ByteString): boolean {
  try {
    return inquire(PRESENCE, path) === undefined;
  } catch (error) {
    return isMissing(systemCode(error));
  }
}
