import type { ByteString } from '../base/bytes.js';
import { CheckAttrError } from '../base/errors.js';
import { confine } from '../system/files.js';
import { joinPath } from '../system/paths.js';
import { readFormat } from './format.js';
import { asGitDirectory, followGitFile, inside } from './git-directory.js';
import type { Host } from './host.js';
import { Refs } from './refs/refs.js';

/** Whether `directory` is the work tree of a repository whose `HEAD` names a commit, as a submodule's does. */
export function hasCheckedOutCommit(directory: ByteString, outerHost: Host): boolean {
  const host: Host = { ...outerHost, env: () => undefined };
  const dotGit = { path: joinPath(directory, '.git'), name: '.git' };
  try {
    const found = followGitFile(dotGit, host) ?? asGitDirectory(dotGit, host);
    if (!found) return false;
    const { own, common } = found;
    const format = readFormat(host, {
      shared: inside(common, 'config'),
      worktree: inside(own, 'config.worktree'),
      isLinked: own !== common,
    });
    return new Refs(found, format, (path) => confine(host, path, 'a ref')).resolve('HEAD').id !== undefined;
  } catch (error) {
    // To git, a directory with a damaged repository in it is just a directory.
    if (error instanceof CheckAttrError && error.code !== 'IO_ERROR') return false;
    throw error;
  }
}
