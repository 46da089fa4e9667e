import { readOuterLayers } from '../sources/outer-layers.js';
import type { Query } from '../sources/query.js';
import { Checker as PureChecker } from './checker.js';

/** A checker of a repository's source. No names means all that are specified. */
export function openChecker(
  { repository, source, pacer }: Query,
  names: readonly string[] | undefined,
): Promise<PureChecker> {
  return PureChecker.over({ top: source.top, outer: readOuterLayers(repository), modeOf: source.modeOf, pacer }, names);
}

export type Checker = PureChecker;
export const Checker = { open: openChecker };
