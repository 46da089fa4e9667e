import type { RefusedDirectories } from '../attributes/layer.js';
import { BudgetExceeded } from '../base/budget.js';
import { type ByteString, detach } from '../base/bytes.js';
import type { Repository } from '../git/repository.js';
import { createHasher } from '../system/hashing.js';
import { readOuterLayers } from './outer-layers.js';

const REFUSAL_BYTES = 500;

function keyOf(repository: Repository, trees: readonly string[], question: unknown): string {
  const { below, above } = readOuterLayers(repository);
  const hash = createHasher('sha256').update(JSON.stringify([trees, question, repository.ignoreCase]));
  for (const { file } of [...below, ...above]) hash.update(`${file?.content.length}:`).update(file?.content ?? '');
  return hash.digest('hex');
}

/**
 * Does `work`, unless the same question about the same trees has used up a budget before. `question` is everything
 * else that the cost depends on, as JSON: the operation, its paths and its options. A source that is no tree can
 * change, so with `undefined` among `trees` nothing is remembered.
 */
export async function rememberingRefusal<Result>(
  repository: Repository,
  trees: readonly (string | undefined)[],
  question: unknown,
  work: () => Promise<Result>,
): Promise<Result> {
  if (!trees.every((tree) => tree !== undefined)) return work();
  const ids = trees.map((tree) => repository.objects.actualId(tree));
  const refusals = repository.cache.section<object>('refusal');
  // The key is costly, so it is made only for trees that have been refused something.
  const known = refusals.get(ids.join()) && refusals.get(keyOf(repository, ids, question));
  if (known) throw known;
  try {
    return await work();
  } catch (error) {
    if (error instanceof BudgetExceeded) {
      for (const key of [ids.join(), keyOf(repository, ids, question)]) refusals.set(key, error, REFUSAL_BYTES);
    }
    throw error;
  }
}

/** The refused directories of a tree, kept in the repository's cache. */
export function directoryRefusals(repository: Repository, tree: string): RefusedDirectories {
  const section = repository.cache.section<{ directory: ByteString; error: BudgetExceeded }[]>('refused directories');
  const key = `${repository.objects.actualId(tree)} ${repository.ignoreCase}`;
  let refused = section.get(key) ?? [];
  return {
    errorFor: (path) => refused.find(({ directory }) => path.startsWith(directory))?.error,
    add(directory, error) {
      refused = [...(section.get(key) ?? []), { directory: detach(directory), error }];
      const bytes = refused.reduce((sum, each) => sum + REFUSAL_BYTES + each.directory.length, 0);
      section.set(key, refused, bytes);
    },
  };
}
