import { isAbsolute, sep } from 'node:path';
import type { ByteString } from '../base/bytes.js';

export { isAbsolute };

/** Git spells every path with `/`, on Windows too. */
export const withSlashes = (path: ByteString): ByteString => (sep === '/' ? path : path.replaceAll(sep, '/'));

/** `path` as seen from `base`. It keeps `..`, which only the file system can resolve through links. */
export function joinPath(base: ByteString, path: ByteString): ByteString {
  if (isAbsolute(path)) return withSlashes(path);
  return (base.endsWith('/') ? base : `${base}/`) + withSlashes(path);
}

/** The part of `path` below `directory`, or nothing if it is not inside. Both must be normalised. */
export function pathBelow(directory: ByteString, path: ByteString): ByteString | undefined {
  if (path === directory) return '';
  const prefix = joinPath(directory, '');
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}
