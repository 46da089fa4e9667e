import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { lstat, realPath, unlessRefused } from '../system/files.js';
import { isAbsolute, joinPath } from '../system/paths.js';
import { loadConfig } from './config/load.js';
import { shellQuote } from './config/parameters.js';
import { parsePath } from './config/values.js';
import type { Host } from './host.js';

function isOwn(path: ByteString, { uid, env }: Host): boolean {
  if (uid === undefined) return true;
  const owner = lstat(path)?.uid;
  // Under sudo, what belongs to the user who called it counts too.
  return owner === uid || (uid === 0 && String(owner) === env('SUDO_UID'));
}

function allows(entry: ByteString, directory: ByteString, host: Host): boolean {
  if (entry === '*') return true;
  const expanded = parsePath(entry, host.env, host.cwd);
  if (expanded === undefined) return false;
  if (!isAbsolute(expanded) && expanded !== '.') {
    host.notify({ level: 'warning', message: `safe.directory '${expanded}' not absolute` });
    return false;
  }
  if (!expanded.endsWith('/*')) return unlessRefused(() => realPath(joinPath(host.cwd, expanded))) === directory;
  const parent = unlessRefused(() => realPath(expanded.slice(0, -1)));
  return parent !== undefined && directory.startsWith(joinPath(parent, ''));
}

/** Refuses a discovered repository at `directory` if any of `parts` is another user's and `safe.directory` does not allow it. */
export function checkOwnership(directory: ByteString, parts: readonly ByteString[], host: Host): void {
  if (parts.every((part) => isOwn(part, host))) return;
  let allowed = false;
  for (const { value } of loadConfig(host).all('safe.directory')) {
    // An empty value forgets those before it.
    allowed = value ? allows(value, directory, host) || allowed : false;
  }
  if (allowed) return;
  const quoted = /^[\w+,\-./:=@^]+$/.test(directory) ? directory : shellQuote(directory);
  throw failure(
    'UNSAFE_REPOSITORY',
    `detected dubious ownership in repository at '${directory}'\nTo add an exception for this directory, call:\n\n` +
      `\tgit config --global --add safe.directory ${quoted}`,
  );
}

/** Applies `safe.bareRepository` to a bare repository that was discovered, not named. */
export function checkBareRepository(directory: ByteString, host: Host): void {
  const policy = loadConfig(host).string('safe.barerepository') ?? 'all';
  if (policy !== 'all' && policy !== 'explicit')
    throw failure('BAD_CONFIG', `invalid value for 'safe.bareRepository': '${policy}'`);
  const belongsToWorkTree = /\/\.git(?:$|\/worktrees\/|\/modules\/)/.test(directory);
  if (policy === 'all' || belongsToWorkTree) return;
  throw failure('UNSAFE_REPOSITORY', `cannot use bare repository '${directory}' (safe.bareRepository is 'explicit')`);
}
