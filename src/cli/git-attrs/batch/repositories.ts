import { LRUCache } from 'lru-cache';
import type { ByteString } from '../../../base/bytes.js';
import { getOrCreate } from '../../../base/collections.js';
import { failure } from '../../../base/errors.js';
import { normalisePath } from '../../../base/paths.js';
import type { Host } from '../../../git/host.js';
import type { Resources } from '../../../git/resources.js';
import { badRequest } from '../../../library/arguments.js';
import { Connection } from '../../../library/connection.js';
import { existingDirectory, withoutRepositoryVariables } from '../../../library/host.js';
import { confine, isDirectory, realPath } from '../../../system/files.js';
import { isAbsolute, joinPath, withSlashes } from '../../../system/paths.js';

export const MOST_OPEN_REPOSITORIES = 256;

/** Finds the repository that a request names, if it names any. */
export type Repositories = (repo: ByteString | undefined) => Connection;

export function oneRepository(host: Host, resources: Resources): Repositories {
  const connection = new Connection(host, resources);
  return (repo) => {
    if (repo !== undefined) throw badRequest('repo can be given only to a process that was started with --root');
    return connection;
  };
}

export function repositoriesUnder(given: ByteString, host: Host, resources: Resources): Repositories {
  const root = given && realPath(joinPath(host.cwd, given));
  if (!root || !isDirectory(root)) throw failure('IO_ERROR', `the root '${given}' is not a directory`);
  const env = withoutRepositoryVariables(host.env);
  const open = new LRUCache<ByteString, Connection>({
    max: MOST_OPEN_REPOSITORIES,
    dispose: (connection) => connection.close(),
  });
  return (repo) => {
    if (repo === undefined || repo.includes('\0')) throw badRequest('repo must name a repository under the root');
    if (isAbsolute(repo) || normalisePath(withSlashes(repo)) === undefined)
      throw failure('OUTSIDE_ROOT', `'${repo}' is outside the root`);
    const path = joinPath(root, repo);
    confine({ root }, path, `'${repo}'`);
    const cwd = existingDirectory(path, `not a git repository: '${repo}'`);
    // Again, in case a link was changed in between.
    confine({ root }, cwd, `'${repo}'`);
    return getOrCreate<ByteString, Connection>(open, cwd, () => new Connection({ ...host, env, cwd, root }, resources));
  };
}
