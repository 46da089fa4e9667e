// The syntax of paths, as git reads it on each platform. Nothing here looks at the disk.
import { type ByteString, lowerAscii } from '../base/bytes.js';
import { directoryOf, normalisePath } from '../base/paths.js';
import { platform } from './platform.js';

/** `subst` makes a drive of any character. */
const DRIVE = /^(?:[\x01-\x7f]|[\xc2-\xf4][\x80-\xbf]{1,3}):/;
const SHARE = /^\/\/[^/]+\/[^/]+/;
/** What Windows' own calls may put before a drive or a share. */
const DEVICE_PREFIX = /^\/\/[?.]\/(?:(UNC\/)|(?=.:))/i;

/** Whether `\` separates names, and a path can start with a drive or a share. */
export const hasWindowsPaths = (): boolean => platform.name === 'windows';

export function isAbsolute(path: ByteString): boolean {
  return path[0] === '/' || (hasWindowsPaths() && (path[0] === '\\' || DRIVE.test(path)));
}

/** Git spells every path with `/`, on Windows too. */
export function withSlashes(path: ByteString): ByteString {
  if (!hasWindowsPaths()) return path;
  return path.replaceAll('\\', '/').replace(DEVICE_PREFIX, (_, share) => (share ? '//' : ''));
}

/** The drive or `//server/share` that a path with slashes starts with, or else nothing. */
export function volumeOf(path: ByteString): ByteString {
  return hasWindowsPaths() ? ((SHARE.exec(path) ?? DRIVE.exec(path))?.[0] ?? '') : '';
}

export const onSameVolume = (a: ByteString, b: ByteString): boolean =>
  lowerAscii(volumeOf(a)) === lowerAscii(volumeOf(b));

const withFinalSlash = (path: ByteString): ByteString => (path.endsWith('/') ? path : `${path}/`);

/** `path` as seen from `base`. It keeps `..`, which only the file system can resolve through links. */
export function joinPath(base: ByteString, given: ByteString): ByteString {
  const path = withSlashes(given);
  if (!isAbsolute(path)) return withFinalSlash(base) + path;
  const volume = volumeOf(path);
  if (volume === '') return volumeOf(base) + path;
  if (path[volume.length] === '/') return path;
  // `C:name` starts from the current directory of that drive, and we know only that of `base`.
  return withFinalSlash(path[0] !== '/' && onSameVolume(base, path) ? base : volume) + path.slice(volume.length);
}

/** The directory that holds an absolute path. A root, such as `/` or `C:/`, is its own parent. */
export function parentOf(path: ByteString): ByteString {
  const root = `${volumeOf(path)}/`;
  const parent = directoryOf(path.endsWith('/') ? path.slice(0, -1) : path).slice(0, -1);
  return parent.length < root.length ? root : parent;
}

/** Like `normalisePath`, for an absolute path with slashes, whose drive or share stays as it is. */
export function normaliseAbsolute(path: ByteString): ByteString | undefined {
  const volume = volumeOf(path);
  const rest = normalisePath(path.slice(volume.length));
  return rest === undefined ? undefined : volume + rest;
}

/** The part of `path` below `directory`, or nothing if it is not inside. Both must be normalised. */
export function pathBelow(directory: ByteString, path: ByteString): ByteString | undefined {
  if (path === directory) return '';
  const prefix = withFinalSlash(directory);
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

/** Whether a path from a repository names the same thing on disk. On Windows, `..\x` would lead somewhere else. */
export const canBeOnDisk = (path: ByteString): boolean => !hasWindowsPaths() || !/[\\:]/.test(path);
