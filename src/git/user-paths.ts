import { type ByteString, lowerAscii } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { normalisePath } from '../base/paths.js';
import { realPath, resolvePath, unlessRefused } from '../system/files.js';
import {
  isAbsolute,
  joinPath,
  normaliseAbsolute,
  onSameVolume,
  pathBelow,
  volumeOf,
  withSlashes,
} from '../system/paths.js';
import type { Repository } from './repository.js';

/** Follows the links in a path. Nothing ends the search. */
type Resolve = (path: ByteString) => ByteString | undefined;

/** The part of an absolute path that lies in the work tree. The way there may lead through links. */
function insideWorkTree(given: ByteString, repository: Repository, resolve: Resolve): ByteString | undefined {
  const { location, host, ignoreCase } = repository;
  const path = normaliseAbsolute(joinPath(host.cwd, given));
  if (location.workTree === undefined || path === undefined) return undefined;
  const fold = (text: ByteString): ByteString => (ignoreCase ? lowerAscii(text) : text);
  const tops = [fold(location.workTree), fold(repository.precomposed(location.workTree))];
  const below = pathBelow(tops[0], fold(path)) ?? pathBelow(tops[1], fold(path));
  if (below !== undefined) return path.slice(path.length - below.length);
  const volume = volumeOf(path);
  // A drive or a share may itself be the work tree.
  for (let slash = path.indexOf('/', Math.max(1, volume.length)); ; slash = path.indexOf('/', slash + 1)) {
    const end = slash < 0 ? path.length : slash;
    const real = resolve(end === volume.length ? `${volume}/` : path.slice(0, end));
    if (real !== undefined && fold(real) === tops[0]) return path.slice(end + 1);
    if (real === undefined || slash < 0) return undefined;
  }
}

function describeTop({ location, host }: Repository): ByteString {
  if (location.workTree !== undefined) return location.workTree;
  const entered = host.env('PWD');
  const isCurrent = entered && unlessRefused(() => realPath(entered)) === host.cwd;
  return joinPath(isCurrent ? withSlashes(entered) : host.cwd, location.own.name);
}

/** Turns a path as a user gives it to git, from the directory `prefix`, into a normalised one from the top. */
export function pathFromTop(
  given: ByteString,
  repository: Repository,
  prefix = repository.location.prefix,
): ByteString {
  const path = isAbsolute(given)
    ? insideWorkTree(given, repository, resolvePath)
    : normalisePath(prefix + withSlashes(given));
  if (path === undefined)
    throw failure('OUTSIDE_REPOSITORY', `'${given}' is outside repository at '${describeTop(repository)}'`);
  return path;
}

/** Like `pathFromTop`, for a path on the command line, which git on macOS precomposes. */
export const pathFromArgument = (given: ByteString, repository: Repository): ByteString =>
  pathFromTop(repository.precomposed(given), repository);

/** A request must not learn what lies outside a root, nor make Windows log in to a share of its choosing. */
function mayLookAt(path: ByteString, { host }: Repository): boolean {
  if (host.root !== undefined) return false;
  return !volumeOf(path).startsWith('//') || onSameVolume(path, host.cwd) || onSameVolume(path, host.cwdAsGiven ?? '');
}

/**
 * Turns a path as a program gives it into a normalised one from the top. It starts from the top, or is absolute and
 * inside the work tree.
 */
export function pathFromRequest(given: ByteString, repository: Repository): ByteString {
  const resolve: Resolve = (path) => (mayLookAt(path, repository) ? realPath(path) : undefined);
  const path = isAbsolute(given)
    ? insideWorkTree(repository.precomposed(given), repository, resolve)
    : normalisePath(withSlashes(given));
  if (path === undefined)
    throw failure('OUTSIDE_REPOSITORY', `'${given}' is outside the repository; give a path from its top`);
  return path;
}
