import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import { type Environment, type Host, withVariables } from '../git/host.js';
import { environmentFrom } from '../system/environment.js';
import { isDirectory, realPath } from '../system/files.js';
import { withSlashes } from '../system/paths.js';
import { platform } from '../system/platform.js';
import { userId } from '../system/process.js';
import type { OpenOptions } from './api.js';

/** Git sets these for its hooks. They speak of one repository, and must not redirect the opening of another. */
const REPOSITORY_VARIABLES = [
  'GIT_ALTERNATE_OBJECT_DIRECTORIES',
  'GIT_ATTR_SOURCE',
  'GIT_COMMON_DIR',
  'GIT_DIR',
  'GIT_GRAFT_FILE',
  'GIT_IMPLICIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_OBJECT_DIRECTORY',
  'GIT_SHALLOW_FILE',
  'GIT_WORK_TREE',
];

export function withoutRepositoryVariables(env: Environment): Environment {
  return withVariables(env, Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined])));
}

export function existingDirectory(path: ByteString, message: ByteString): ByteString {
  const real = path.includes('\0') ? undefined : realPath(path);
  if (real === undefined || !isDirectory(real)) throw failure('NOT_A_REPOSITORY', message);
  return real;
}

/** The surroundings of a git that was started in `path`. They are copied, so later changes to the process do not count. */
export function libraryHost(path: ByteString, { env, hostFiles = true }: OpenOptions): Omit<Host, 'notify'> {
  const all = environmentFrom(env ?? process.env);
  return {
    cwd: existingDirectory(path || '.', `not a git repository: '${path}' is no directory`),
    cwdAsGiven: withSlashes(path),
    env: env ? all : withoutRepositoryVariables(all),
    uid: userId(),
    platform,
    readsHostFiles: hostFiles,
  };
}
