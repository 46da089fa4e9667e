import { differingNames, type Outcome } from '../../attributes/decide.js';
import { getOrCreate } from '../../base/collections.js';
import { type BlobFacts, PLAIN_TEXT } from '../../effects/blob-facts.js';
import { EVERY_MACHINE } from '../../effects/settings.js';
import { treatmentOf } from '../../effects/treatment.js';
import type { Group } from '../gather/project.js';
import type { Evidence, WithBlobs } from './rule.js';

/** The model tells what these do, and some of their values do the same to a given file. */
const MODELLED = new Set(['binary', 'crlf', 'diff', 'eol', 'merge', 'text']);
/** These change only how a file is shown or packed. */
const COSMETIC = new Set(['conflict-marker-size', 'delta', 'encoding', 'whitespace']);

const onEveryMachine = (outcome: Outcome, facts: BlobFacts): string =>
  EVERY_MACHINE.map((settings) => {
    const { checkout, modifiedBy, diff, merge } = treatmentOf(outcome, { facts }, settings);
    return `${checkout} ${modifiedBy} ${diff} ${merge}`;
  }).join();

/**
 * Those of the paths that some machine would treat otherwise if `other` were their outcome. An attribute that we
 * have no model of makes a difference if it `counts`.
 */
export async function treatedOtherwise(
  { project, contents }: Evidence & WithBlobs,
  { outcome, positions }: Pick<Group, 'outcome' | 'positions'>,
  other: Outcome,
  counts: (name: string) => boolean = () => true,
): Promise<readonly number[]> {
  const names = differingNames(outcome, other).filter((name) => !COSMETIC.has(name) && !project.macros.has(name));
  if (names.some((name) => !MODELLED.has(name) && counts(name))) return positions;
  if (!names.some((name) => MODELLED.has(name))) return [];
  await contents.read(positions);
  const differs = new Map<BlobFacts, boolean>();
  return project.positionsAmong(positions, (at) => {
    const facts = contents.factsAt(at) ?? PLAIN_TEXT;
    return getOrCreate(differs, facts, () => onEveryMachine(outcome, facts) !== onEveryMachine(other, facts));
  });
}
