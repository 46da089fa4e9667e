import type { Outcome } from '../attributes/decide.js';
import { Resolver } from '../attributes/resolver.js';
import type { Presenter } from '../attributes/scope.js';
import type { Pacer } from '../base/pacer.js';
import type { Repository } from '../git/repository.js';
import { readOuterLayers } from './outer-layers.js';
import type { Source } from './source.js';

/** What one piece of work reads from. */
export interface Query {
  readonly repository: Repository;
  readonly source: Source;
  readonly pacer: Pacer;
}

export function openResolver<Answer>(
  { repository, source, pacer }: Query,
  present: Presenter<Answer>,
): Promise<Resolver<Answer>> {
  return Resolver.open(source.top, readOuterLayers(repository), present, pacer);
}

/** A resolver that answers with all that the rules say. */
export const openOutcomes = (query: Query): Promise<Resolver<Outcome>> => openResolver(query, (outcome) => outcome);
