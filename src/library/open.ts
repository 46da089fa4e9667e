import { decodeText } from '../base/bytes.js';
import { asCheckAttrError } from '../base/errors.js';
import type { Location } from '../git/discovery.js';
import { Resources } from '../git/resources.js';
import { bytesOfChange } from '../inspect/comparison.js';
import { bytesOfCommitChange } from '../inspect/log.js';
import type { CommitChange, PathChange } from '../inspect/results.js';
import { realPath } from '../system/files.js';
import type { OpenOptions, Repository } from './api.js';
import { badRequest, bytesOf, listOf, namesOf, optionalBytesOf } from './arguments.js';
import { Connection } from './connection.js';
import { libraryHost } from './host.js';
import { followPaths } from './log.js';
import { pathIn, pathspecBytes } from './paths.js';
import { chooseWithWarnings, compare } from './questions.js';
import { createView } from './view.js';

function createRepository(connection: Connection, resources: Resources, { workTree, own }: Location): Repository {
  return {
    workTree: workTree === undefined ? null : decodeText(workTree),
    gitDir: decodeText(realPath(own.path) ?? own.path),

    attributes: (options) =>
      connection.run(options?.signal, async (call) => {
        const request = { revision: optionalBytesOf(options?.source, 'source'), cached: options?.cached };
        return createView(connection, await chooseWithWarnings(request, call), call.warnings);
      }),

    diff: (oldRevision, newRevision, options) =>
      connection.run(options?.signal, async (call) => {
        const question = {
          oldRevision: bytesOf(oldRevision, 'a revision'),
          newRevision: optionalBytesOf(newRevision, 'a revision'),
          pathspecs: pathspecBytes(options?.pathspecs),
          names: namesOf(options?.attrs),
        };
        const changes: PathChange[] = [];
        await compare(question, call, (change) => {
          call.pacer.budget.hold(bytesOfChange(change));
          changes.push(change);
        });
        return changes;
      }),

    log: (paths, options) =>
      connection.run(options?.signal, async (call) => {
        const question = {
          source: optionalBytesOf(options?.source, 'source'),
          paths: listOf(paths, 'paths').map((path) => pathIn(call.repository, bytesOf(path, 'a path'))),
          names: namesOf(options?.attrs),
          maxCount: options?.maxCount,
        };
        const commits: CommitChange[] = [];
        const shallow = await followPaths(question, call, (change) => {
          call.pacer.budget.hold(bytesOfCommitChange(change));
          commits.push(change);
        });
        return { commits, shallow };
      }),

    lint: (options) =>
      connection.run(options?.signal, async (call) => (await import('./lint.js')).lint(options ?? {}, call)),

    async close() {
      connection.close();
      resources.release();
    },
  };
}

/** Opens the repository that git would find from `path`: a work tree, a directory in one, or a git directory. */
export async function openRepository(path: string | Uint8Array, options: OpenOptions = {}): Promise<Repository> {
  try {
    const { cacheBytes } = options;
    if (cacheBytes !== undefined && !(Number.isSafeInteger(cacheBytes) && cacheBytes >= 0)) {
      throw badRequest('cacheBytes must be a whole number of bytes');
    }
    const resources = new Resources(cacheBytes);
    const connection = new Connection(libraryHost(bytesOf(path, 'the path'), options), resources);
    // A first look, so that what is no repository fails here and not at the first question.
    const location = await connection.run(options.signal, async ({ repository }) => repository.location);
    return createRepository(connection, resources, location);
  } catch (error) {
    throw asCheckAttrError(error);
  }
}
