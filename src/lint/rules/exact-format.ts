import { lineEndRule, losesCrlf, machinesWithCrlf } from '../../effects/line-ends.js';
import { type Advice, append, inTurn, undoCheckout } from '../judge/advice.js';
import { blameBlobs } from '../judge/blame.js';
import { hasEarlierFault, isConvertedInPlaceOfFilter, needsExactBytes } from '../judge/conversion.js';
import type { LintRule } from '../judge/rule.js';

const START = 'Git takes this for text, but its format needs every byte as it is';

export const exactFormat: LintRule = {
  id: 'exact-format',
  severity: 'error',
  summary: 'A format that needs its exact bytes, such as PDF, and that git takes for text',
  about: 'paths',
  check(evidence) {
    const { project, contents } = evidence;
    const isHarmless = (at: number): boolean => {
      const facts = contents.factsAt(at);
      return (
        facts !== undefined &&
        (facts.isBinary ||
          facts.isEmpty ||
          facts.kind === 'lfs-pointer' ||
          needsExactBytes(facts, project.paths.at(at)))
      );
    };
    return blameBlobs(evidence, (group) => (facts, path) => {
      if (facts.isBinary || !needsExactBytes(facts, path)) return undefined;
      const isUnfiltered = isConvertedInPlaceOfFilter(group.outcome, facts);
      if (hasEarlierFault(group.outcome, facts) && !isUnfiltered) return undefined;
      const rule = lineEndRule(group.outcome);
      const machines = machinesWithCrlf(rule, facts);
      const isLost = losesCrlf(rule, facts);
      if (machines === 'none' && !isLost) return undefined;
      const place = project.placeOf(group, rule.modeFrom);
      const advise = (positions: readonly number[]): Advice =>
        inTurn(
          (isUnfiltered || machines === 'all') && undoCheckout,
          append(project, place?.file, positions, '-text', { isHarmless }),
          machines === 'some' && !isUnfiltered && 'Do not add a copy that was checked out with CRLF.',
        );
      if (isLost || machines === 'all')
        return {
          place,
          severity: 'error',
          message: `${START}, so ${isLost ? 'the next add' : 'every checkout'} corrupts it.`,
          advise,
        };
      const where = place
        ? 'files are checked out with CRLF, as on Windows'
        : 'core.autocrlf is true, as Git for Windows sets it';
      return { place, severity: 'warning', message: `${START}, so it is corrupt where ${where}.`, advise };
    });
  },
};
