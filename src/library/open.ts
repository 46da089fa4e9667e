import { decodeText } from '../base/bytes.js';
import { asCheckAttrError } from '../base/errors.js';
import type { Location } from '../git/discovery.js';
import { Resources } from '../git/resources.js';
import { diff } from '../inspect/diff.js';
import type { PathChange } from '../inspect/results.js';
import { chooseSource } from '../sources/choose.js';
import { realPath } from '../system/files.js';
import type { OpenOptions, Repository } from './api.js';
import { badRequest, bytesOf, namesOf, optionalBytesOf } from './arguments.js';
import { Connection } from './connection.js';
import { libraryHost } from './host.js';
import { createView, pathspecsOf } from './view.js';

function createRepository(connection: Connection, resources: Resources, { workTree, own }: Location): Repository {
  return {
    workTree: workTree === undefined ? null : decodeText(workTree),
    gitDir: decodeText(realPath(own.path) ?? own.path),

    attributes: (options) =>
      connection.run(options?.signal, async ({ repository, pacer, warnings }) => {
        const request = { revision: optionalBytesOf(options?.source, 'source'), cached: options?.cached };
        return createView(connection, await chooseSource(repository, request, pacer), warnings);
      }),

    diff: (oldRevision, newRevision, options) =>
      connection.run(options?.signal, async (call) => {
        const request = {
          oldRevision: bytesOf(oldRevision, 'a revision'),
          newRevision: optionalBytesOf(newRevision, 'a revision'),
          pathspecs: pathspecsOf(options?.pathspecs, call),
          names: namesOf(options?.attrs),
        };
        const changes: PathChange[] = [];
        await diff(call.repository, request, call.pacer, (change) => changes.push(change));
        return changes;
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
