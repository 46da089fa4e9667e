import { isAbsolute, sep } from 'node:path';
import type { ByteString } from './bytes.js';

export { isAbsolute };

/** Git spells every path with `/`, on Windows too. */
export const withSlashes = (path: ByteString): ByteString => (sep === '/' ? path : path.replaceAll(sep, '/'));

/** `path` as seen from `base`. It keeps `..`, which only the file system can resolve through links. */
export function joinPath(base: ByteString, path: ByteString): ByteString {
  if (isAbsolute(path)) return withSlashes(path);
  return (base.endsWith('/') ? base : `${base}/`) + withSlashes(path);
}

/** The directory part of `path`, with its final slash; empty at the top. */
export const directoryOf = (path: ByteString): ByteString => path.slice(0, path.lastIndexOf('/') + 1);
export const nameOf = (path: ByteString): ByteString => path.slice(path.lastIndexOf('/') + 1);

/** The part of `path` below `directory`, or nothing if it is not inside. Both must be normalised. */
export function pathBelow(directory: ByteString, path: ByteString): ByteString | undefined {
  if (path === directory) return '';
  const prefix = joinPath(directory, '');
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

const NOT_NORMAL = /(?:^|\/)\.\.?(?:\/|$)|\/\//;

export const isNormal = (path: ByteString): boolean => !NOT_NORMAL.test(path);

/**
 * Removes `.`, `..` and doubled slashes without looking at the disk. A path that ended in one of them keeps a
 * final slash. Returns nothing if the path climbs above its start.
 */
export function normalisePath(path: ByteString): ByteString | undefined {
  if (isNormal(path)) return path;
  const kept: ByteString[] = [];
  const parts = path.split('/');
  for (const part of parts) {
    if (part === '..') {
      if (kept.pop() === undefined) return undefined;
    } else if (part !== '' && part !== '.') kept.push(part);
  }
  if (/^\.{0,2}$/.test(parts[parts.length - 1])) kept.push('');
  return (path.startsWith('/') ? '/' : '') + kept.join('/');
}

/** Where the last component of a normalised path starts and ends. A final slash is no part of it. */
export function lastComponent(path: ByteString): { start: number; end: number } {
  const end = path.endsWith('/') ? path.length - 1 : path.length;
  return { start: end === 0 ? 0 : path.lastIndexOf('/', end - 1) + 1, end };
}

/** The directories above a path, each with its final slash, from the outermost in. The top is left out. */
export function* directoriesAbove(path: ByteString): Generator<ByteString> {
  for (let slash = path.indexOf('/'); slash >= 0 && slash < path.length - 1; slash = path.indexOf('/', slash + 1)) {
    yield path.slice(0, slash + 1);
  }
}
