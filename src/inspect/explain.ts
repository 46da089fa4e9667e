import type { ByteString } from '../base/bytes.js';
import { openResolver, type Query } from '../sources/query.js';
import { explainPaths } from './explainer.js';
import type { Explanation } from './results.js';
import { readSettings } from './settings.js';
import { surroundingsOf } from './surroundings.js';

/** Explains normalised paths of a repository. No names means all that a rule mentions. */
export function explain(
  query: Query,
  paths: readonly ByteString[],
  names: readonly string[] | undefined,
): Promise<Explanation[]> {
  const { repository, pacer } = query;
  const surroundings = surroundingsOf(query);
  return explainPaths(paths, {
    open: (present) => openResolver(query, present),
    names,
    ignoreCase: repository.ignoreCase,
    settings: readSettings(repository),
    pacer,
    surroundings,
  });
}
