import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { confine, realPath, resolvePath, stat, unlessRefused } from '../system/files.js';
import { isAbsolute, joinPath, normaliseAbsolute, parentOf, pathBelow, withSlashes } from '../system/paths.js';
import { environmentFlag } from './config/values.js';
import { type RepositoryFormat, readFormat } from './format.js';
import { asGitDirectory, followGitFile, type GitDirectory, inside, type NamedPath } from './git-directory.js';
import type { Host } from './host.js';
import { checkBareRepository, checkOwnership } from './trust.js';

/** Where a repository's parts are. */
export interface Location extends GitDirectory {
  readonly format: RepositoryFormat;
  /** Resolved. */
  readonly workTree: ByteString | undefined;
  /** No work tree and none expected. Inside the `.git` of a work tree, neither holds. */
  readonly bare: boolean;
  /** The working directory below the top of the work tree: empty, or with a final slash. */
  readonly prefix: ByteString;
}

interface Found {
  readonly directory: GitDirectory;
  /** The work tree, unless the configuration or the environment says otherwise. */
  readonly impliedWorkTree: ByteString | undefined;
  readonly wasNamed: boolean;
}

function ceilingOf({ env, cwd, platform }: Host): ByteString {
  let resolves = true;
  let highest = '';
  for (const entry of env('GIT_CEILING_DIRECTORIES')?.split(platform.listSeparator) ?? []) {
    // An empty entry promises that those after it have no links.
    resolves &&= entry !== '';
    if (!isAbsolute(entry)) continue;
    const ceiling = resolves ? unlessRefused(() => realPath(entry)) : normaliseAbsolute(withSlashes(entry));
    const trimmed = ceiling?.endsWith('/') ? parentOf(`${ceiling}.`) : ceiling;
    if (trimmed && pathBelow(trimmed, cwd) && trimmed.length > highest.length) highest = trimmed;
  }
  return highest;
}

function lookIn(path: ByteString, host: Host): Found | undefined {
  const dotGit = joinPath(path, '.git');
  confine(host, dotGit, 'the git directory');
  const linked = followGitFile({ path: dotGit, name: dotGit }, host);
  const directory = linked ?? asGitDirectory({ path: dotGit, name: '.git' }, host);
  if (directory) {
    checkOwnership(path, [path, dotGit, directory.own.path], host);
    return { directory, impliedWorkTree: path, wasNamed: false };
  }
  const bare = asGitDirectory({ path, name: path === host.cwd ? '.' : path }, host);
  if (!bare) return undefined;
  // Under a root, the request has named the repository.
  if (host.root === undefined) checkBareRepository(path, host);
  checkOwnership(path, [path], host);
  return { directory: bare, impliedWorkTree: undefined, wasNamed: false };
}

function climb(host: Host): Found {
  const ceiling = ceilingOf(host);
  const device = environmentFlag(host.env, 'GIT_DISCOVERY_ACROSS_FILESYSTEM') ? undefined : stat(host.cwd)?.dev;
  for (let path = host.cwd; ; path = parentOf(path)) {
    const found = lookIn(path, host);
    if (found) return found;
    if (host.root !== undefined) throw failure('NOT_A_REPOSITORY', 'not a git repository');
    const parent = parentOf(path);
    if (parent === path || parent === ceiling) {
      throw failure('NOT_A_REPOSITORY', 'not a git repository (or any of the parent directories): .git');
    }
    if (device !== undefined && stat(parent)?.dev !== device) {
      throw failure(
        'NOT_A_REPOSITORY',
        `not a git repository (or any parent up to mount point ${parent})\n` +
          'Stopping at filesystem boundary (GIT_DISCOVERY_ACROSS_FILESYSTEM not set).',
      );
    }
  }
}

function openNamed(name: ByteString, host: Host): Found {
  const named = { path: joinPath(host.cwd, name), name };
  const directory = name === '' ? undefined : (followGitFile(named, host) ?? asGitDirectory(named, host));
  if (!directory) throw failure('NOT_A_REPOSITORY', `not a git repository: '${name}'`);
  const impliesWorkTree = environmentFlag(host.env, 'GIT_IMPLICIT_WORK_TREE', true);
  return { directory, impliedWorkTree: impliesWorkTree ? host.cwd : undefined, wasNamed: true };
}

function chooseWorkTree(
  { directory, impliedWorkTree }: Found,
  format: RepositoryFormat,
  host: Host,
): ByteString | undefined {
  const chosen = host.env('GIT_WORK_TREE');
  if (chosen === '') throw failure('NOT_A_REPOSITORY', 'The empty string is not a valid path');
  if (chosen !== undefined) return resolvePath(joinPath(host.cwd, chosen));
  if (format.bare) {
    if (format.workTree !== undefined)
      host.notify({ level: 'warning', message: 'core.bare and core.worktree do not make sense' });
    return undefined;
  }
  if (format.workTree === undefined) return impliedWorkTree;
  const configured = joinPath(directory.own.path, format.workTree);
  if (isAbsolute(format.workTree) || stat(configured)) return resolvePath(configured);
  throw failure('BAD_CONFIG', `cannot chdir to '${format.workTree}': No such file or directory`);
}

/** Git moves to the top of the work tree, and a relative name for the git directory may not survive that. */
function nameAfterMoving(
  { directory: { own }, impliedWorkTree, wasNamed }: Found,
  workTree: ByteString | undefined,
  host: Host,
): NamedPath {
  if (!wasNamed && workTree === impliedWorkTree) return own;
  const resolved = realPath(own.path) ?? own.path;
  const name = wasNamed || (impliedWorkTree ?? own.path) === host.cwd ? own.name : resolved;
  const below = workTree === undefined ? '' : pathBelow(workTree, host.cwd);
  if (below) return { path: own.path, name: resolved };
  if (below === '' || workTree === undefined || isAbsolute(name)) return { path: own.path, name };
  const fromStart = joinPath(host.cwd, name);
  return { path: own.path, name: pathBelow(workTree, fromStart) || fromStart };
}

/** Finds the repository as git does: from `GIT_DIR`, or else upwards from the working directory. */
export function discover(host: Host): Location {
  const named = host.env('GIT_DIR');
  const found = named === undefined ? climb(host) : openNamed(named, host);
  const { own, common } = found.directory;
  confine(host, own.path, 'the git directory');
  confine(host, common.path, 'the git directory');
  const isLinked = common !== own;
  const format = readFormat(host, {
    shared: inside(common, 'config'),
    worktree: inside(own, 'config.worktree'),
    isLinked,
  });
  const workTree = chooseWorkTree(found, format, host);
  if (workTree !== undefined) confine(host, workTree, 'the work tree');
  const below = workTree === undefined ? undefined : pathBelow(workTree, host.cwd);
  const renamed = nameAfterMoving(found, workTree, host);
  return {
    own: renamed,
    common: isLinked ? common : renamed,
    format,
    workTree,
    bare: workTree === undefined && format.bare !== false,
    prefix: below ? `${below}/` : '',
  };
}
