import type { DirectoryRefusals } from '../attributes/layer.js';
import { BudgetExceeded } from '../base/budget.js';
import { type ByteString, detach } from '../base/bytes.js';
import { LIMITS } from '../base/limits.js';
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

export function directoryRefusals(repository: Repository, tree: string): DirectoryRefusals {
  const section = repository.cache.section<(readonly [ByteString, Error])[]>('refused directories');
  const key = `${repository.objects.actualId(tree)} ${repository.ignoreCase}`;
  let refused = section.get(key) ?? [];
  const remember = (directory: ByteString, error: Error): void => {
    refused = [...(section.get(key) ?? []), [detach(directory), error]];
    section.set(
      key,
      refused,
      refused.reduce((sum, [path]) => sum + REFUSAL_BYTES + path.length, 0),
    );
  };
  return {
    guard(path, budget, walk, reached) {
      for (let i = 0; i < refused.length; i++) if (path.startsWith(refused[i][0])) throw refused[i][1];
      const { steps, bytes } = budget;
      // Only if this walk alone is to blame would every other question about the directory fail too.
      const isToBlame = ({ limit }: BudgetExceeded): boolean =>
        limit === 'callSteps' ? budget.steps - steps > 0.9 * LIMITS.callSteps : bytes < 0.1 * LIMITS.callBytes;
      const note = (error: unknown): never => {
        const directory = reached();
        if (error instanceof BudgetExceeded && directory !== undefined && isToBlame(error)) remember(directory, error);
        throw error;
      };
      try {
        const found = walk();
        return found instanceof Promise ? found.catch(note) : found;
      } catch (error) {
        return note(error);
      }
    },
  };
}
