import type { ByteString } from './bytes.js';

/** The directory part of `path`, with its final slash; empty at the top. */
export const directoryOf = (path: ByteString): ByteString => path.slice(0, path.lastIndexOf('/') + 1);
export const nameOf = (path: ByteString): ByteString => path.slice(path.lastIndexOf('/') + 1);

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
