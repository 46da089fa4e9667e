import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { hasCode } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import { isNullId, type ObjectId } from '../../git/hash.js';
import type { Repository } from '../../git/repository.js';
import { openSource, requireTree, type SourceRequest } from '../../sources/choose.js';
import type { Query } from '../../sources/query.js';
import type { Source } from '../../sources/source.js';
import { treeSource } from '../../sources/trees.js';
import { confine, readText } from '../../system/files.js';
import { joinPath } from '../../system/paths.js';
import { missingBase } from './hints.js';

function isNotCheckedOut({ index, refs }: Repository): boolean {
  const { entries, directories } = index.asTree(ATTRIBUTE_FILE).list();
  return entries.length + directories.size === 0 && refs.resolve('HEAD').id !== undefined;
}

/**
 * The work tree unless the request says otherwise, whatever `attr.tree` says. A bare repository has only `HEAD` to
 * offer, and so has a clone that was never checked out.
 */
export async function sourceToLint(
  repository: Repository,
  { revision, cached }: SourceRequest,
  pacer: Pacer,
): Promise<Source> {
  const atRevision = async (name: ByteString): Promise<Source> =>
    treeSource(repository, await requireTree(repository, name, pacer));
  if (!cached && revision !== undefined) return atRevision(revision);
  const isBare = repository.location.workTree === undefined;
  if ((isBare && !cached) || isNotCheckedOut(repository)) return atRevision('HEAD');
  return openSource(repository, { kind: cached ? 'index' : 'work-tree' });
}

/** During a merge, what is staged has more parents than `HEAD`. Returns their trees, if `since` is that of `HEAD`. */
export async function treesBeingMerged(
  { repository, source, pacer }: Query,
  since: ObjectId | undefined,
): Promise<ObjectId[]> {
  if (source.kind === 'tree' || since === undefined) return [];
  const path = joinPath(repository.location.own.path, 'MERGE_HEAD');
  confine(repository.host, path, 'MERGE_HEAD');
  const heads = readText(path)?.match(/^[0-9a-f]{40,}/gm);
  if (!heads || since !== (await requireTree(repository, 'HEAD', pacer))) return [];
  const trees: ObjectId[] = [];
  for (const head of heads) trees.push(await requireTree(repository, head, pacer));
  return trees;
}

export async function baseTree(repository: Repository, since: ByteString, pacer: Pacer): Promise<ObjectId> {
  // A hook is given zeros for a ref that is new.
  if (since.length === 2 * repository.hash.bytes && isNullId(since)) return repository.hash.emptyTree;
  try {
    return await requireTree(repository, since, pacer);
  } catch (error) {
    throw hasCode(error, 'BAD_REVISION', 'MISSING_OBJECT') ? missingBase(error, since, repository) : error;
  }
}
