import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { directoryOf } from '../base/paths.js';
import { isAbsent, isDirectory, lstat, readLink, readText, realPath, stat } from '../system/files.js';
import { isAbsolute, joinPath } from '../system/paths.js';
import type { ConfigFile } from './config/load.js';
import { withFileIfAny } from './file-pool.js';
import type { Host } from './host.js';

/** A directory, and its name as git would print it. */
export type NamedPath = ConfigFile;

export interface GitDirectory {
  readonly own: NamedPath;
  /** What linked work trees share. The same as `own` elsewhere. */
  readonly common: NamedPath;
}

export const inside = (directory: NamedPath, name: ByteString): NamedPath => ({
  path: joinPath(directory.path, name),
  name: joinPath(directory.name, name),
});

const withoutLineEnds = (text: ByteString): ByteString => {
  let end = text.length;
  while (text[end - 1] === '\n' || text[end - 1] === '\r') end--;
  return text.slice(0, end);
};

function hasValidHead(directory: ByteString): boolean {
  const head = joinPath(directory, 'HEAD');
  const stats = lstat(head);
  if (stats?.isSymbolicLink()) return readLink(head)?.startsWith('refs/') ?? false;
  if (!stats?.isFile()) return false;
  const start = withFileIfAny(head, (file) => file.read(0, 255).toString('latin1'));
  return /^(?:ref:\s*refs\/|[0-9a-f]{40})/i.test(start ?? '');
}

function commonDirectoryOf(own: NamedPath, { env, cwd }: Pick<Host, 'env' | 'cwd'>): NamedPath {
  const chosen = env('GIT_COMMON_DIR');
  if (chosen !== undefined) return { path: joinPath(cwd, chosen), name: chosen };
  const written = readText(joinPath(own.path, 'commondir'));
  if (written === undefined) return own;
  const joined = joinPath(own.path, withoutLineEnds(written));
  const path = realPath(joined) ?? joined;
  return { path, name: path };
}

/** Takes `own` as a git directory, if it has what one must have. */
export function asGitDirectory(own: NamedPath, host: Pick<Host, 'env' | 'cwd'>): GitDirectory | undefined {
  try {
    if (!hasValidHead(own.path)) return undefined;
  } catch (error) {
    // A file that only happens to be called HEAD is in nobody's way.
    if (isAbsent(joinPath(own.path, 'refs')) && isAbsent(joinPath(own.path, 'commondir'))) return undefined;
    throw error;
  }
  const common = commonDirectoryOf(own, host);
  const objects = host.env('GIT_OBJECT_DIRECTORY');
  const hasObjects = isDirectory(
    objects === undefined ? joinPath(common.path, 'objects') : joinPath(host.cwd, objects),
  );
  return hasObjects && isDirectory(joinPath(common.path, 'refs')) ? { own, common } : undefined;
}

/** Follows a `.git` file to the directory that it names. Returns nothing if `file` is no file. */
export function followGitFile(file: NamedPath, host: Pick<Host, 'env' | 'cwd'>): GitDirectory | undefined {
  if (!stat(file.path)?.isFile()) return undefined;
  const content = withoutLineEnds(readText(file.path) ?? '');
  if (!content.startsWith('gitdir: ')) throw failure('NOT_A_REPOSITORY', `invalid gitfile format: ${file.name}`);
  const written = content.slice('gitdir: '.length);
  if (written === '') throw failure('NOT_A_REPOSITORY', `no path in gitfile: ${file.name}`);
  const path = written.includes('\0') ? undefined : realPath(joinPath(directoryOf(file.path), written));
  const directory = path === undefined ? undefined : asGitDirectory({ path, name: path }, host);
  if (directory) return directory;
  throw failure(
    'NOT_A_REPOSITORY',
    `not a git repository: ${isAbsolute(written) ? '' : directoryOf(file.name)}${written}`,
  );
}
