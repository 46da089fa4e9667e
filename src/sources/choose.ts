import type { ByteString } from '../base/bytes.js';
import { failure } from '../base/errors.js';
import type { Pacer } from '../base/pacer.js';
import type { ObjectId } from '../git/hash.js';
import type { Repository } from '../git/repository.js';
import { Revisions, type TreeLookup } from '../git/revisions/revisions.js';
import { indexSource } from './index-source.js';
import type { Source } from './source.js';
import { treeSource } from './trees.js';
import { workTreeSource } from './work-tree.js';

/** What a caller asks to read from. */
export interface SourceRequest {
  readonly revision?: ByteString;
  /** What `revision` names, if the caller has looked that up. */
  readonly found?: TreeLookup;
  readonly cached?: boolean;
}

/** A source, with any revision resolved for good. */
export type SourceChoice =
  { readonly kind: 'work-tree' | 'index' } | { readonly kind: 'tree'; readonly tree: ObjectId };

/** What to do about a revision that git would take for a tree without files. */
export type OnNoTree = (message: ByteString) => void;

const refuseNoTree: OnNoTree = (message) => {
  throw failure('BAD_REVISION', message);
};

function describeNoTree(name: ByteString, { kind }: TreeLookup): ByteString {
  return `'${name}' ${kind === 'blob' ? 'is a blob, not a tree' : 'names no object in this repository'}`;
}

export async function requireTreeish(repository: Repository, revision: ByteString, pacer: Pacer): Promise<TreeLookup> {
  const found = await new Revisions(repository, pacer).tree(revision);
  if (!found) throw failure('BAD_REVISION', `${revision}: not a valid tree-ish source`);
  return found;
}

export async function requireTree(repository: Repository, revision: ByteString, pacer: Pacer): Promise<ObjectId> {
  const found = await requireTreeish(repository, revision, pacer);
  if (found.kind !== 'tree') refuseNoTree(describeNoTree(revision, found));
  return found.id;
}

async function namedTree(
  repository: Repository,
  { revision, found: lookedUp }: SourceRequest,
  pacer: Pacer,
): Promise<[ByteString, TreeLookup] | undefined> {
  if (revision !== undefined) return [revision, lookedUp ?? (await requireTreeish(repository, revision, pacer))];
  const fromEnvironment = repository.host.env('GIT_ATTR_SOURCE');
  const name = fromEnvironment ?? repository.config.string('attr.tree');
  if (name === undefined) return undefined;
  const found = await new Revisions(repository, pacer).tree(name);
  if (!found && fromEnvironment !== undefined) throw failure('BAD_REVISION', 'bad --attr-source or GIT_ATTR_SOURCE');
  return found && [name, found];
}

/** The index beats every tree; then come the caller's revision, `GIT_ATTR_SOURCE`, `attr.tree` and the work tree. */
export async function chooseSource(
  repository: Repository,
  request: SourceRequest,
  pacer: Pacer,
  onNoTree: OnNoTree = refuseNoTree,
): Promise<SourceChoice> {
  const named = await namedTree(repository, request, pacer);
  if (request.cached) return { kind: 'index' };
  if (!named) return { kind: 'work-tree' };
  const [name, found] = named;
  if (found.kind === 'tree') return { kind: 'tree', tree: found.id };
  onNoTree(describeNoTree(name, found));
  return { kind: 'tree', tree: repository.hash.emptyTree };
}

export function openSource(repository: Repository, choice: SourceChoice): Source {
  if (choice.kind === 'tree') return treeSource(repository, choice.tree);
  return choice.kind === 'index' ? indexSource(repository) : workTreeSource(repository);
}
