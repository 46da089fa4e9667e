import { readOuterLayers } from '../sources/outer-layers.js';
import type { Query } from '../sources/query.js';
import { Checker } from './checker.js';

/** A checker of a repository's source. No names means all that are specified. */
export function openChecker(
  { repository, source, pacer }: Query,
  names: readonly string[] | undefined,
): Promise<Checker> {
  return Checker.over({ top: source.top, outer: readOuterLayers(repository), modeOf: source.modeOf, pacer }, names);
}
