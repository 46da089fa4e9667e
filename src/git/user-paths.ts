import { type ByteString, lowerAscii } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { normalisePath } from '../base/paths.js';
import { realPath, resolvePath } from '../system/files.js';
import { isAbsolute, joinPath, pathBelow, withSlashes } from '../system/paths.js';
import type { Repository } from './repository.js';

/** The part of an absolute path that lies in the work tree. The way there may lead through links. */
function insideWorkTree(path: ByteString, { location: { workTree }, ignoreCase }: Repository): ByteString | undefined {
  if (workTree === undefined) return undefined;
  const fold = (text: ByteString): ByteString => (ignoreCase ? lowerAscii(text) : text);
  const below = pathBelow(fold(workTree), fold(path));
  if (below !== undefined) return path.slice(path.length - below.length);
  for (let slash = path.indexOf('/', 1); ; slash = path.indexOf('/', slash + 1)) {
    const end = slash < 0 ? path.length : slash;
    if (fold(resolvePath(path.slice(0, end))) === fold(workTree)) return path.slice(end + 1);
    if (slash < 0) return undefined;
  }
}

function describeTop({ location, host }: Repository): ByteString {
  if (location.workTree !== undefined) return location.workTree;
  const entered = host.env('PWD');
  return joinPath(entered && realPath(entered) === host.cwd ? entered : host.cwd, location.own.name);
}

/** Turns a path as a user gives it, from the directory `prefix`, into a normalised one from the top. */
export function pathFromTop(
  given: ByteString,
  repository: Repository,
  prefix = repository.location.prefix,
): ByteString {
  const absolute = isAbsolute(given);
  const normal = normalisePath(withSlashes(absolute ? given : prefix + given));
  const path = absolute && normal !== undefined ? insideWorkTree(normal, repository) : normal;
  if (path === undefined)
    throw failure('OUTSIDE_REPOSITORY', `'${given}' is outside repository at '${describeTop(repository)}'`);
  return path;
}
