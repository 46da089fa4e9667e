import type { Rule } from '../../attributes/parse.js';
import { code } from '../../diagnose/suggestion.js';
import { findLosses } from '../judge/losses.js';
import type { LintRule, Problem } from '../judge/rule.js';

/** `git lfs track` adds its line below whatever said something about those files before. */
const isFromTracking = ({ words }: Rule): boolean =>
  words.some(({ name, value }) => (name === 'filter' && value === 'lfs') || name === 'lfs');

export const conflictingRule: LintRule = {
  id: 'conflicting-rule',
  severity: 'warning',
  summary: 'The same pattern again, with another value',
  about: 'line',
  async check(evidence) {
    const losses = await findLosses(evidence, (winner, loser) => winner.head === loser.head && !isFromTracking(winner));
    return losses.map(
      ({ place, loser, winner, words, positions, affected }): Problem => ({
        place,
        severity: affected.length > 0 ? 'warning' : 'info',
        message: `${words[0]} never applies: ${code(loser.head)} comes again on line ${winner.number}, and gives ${words[1]}.`,
        advice: () => `Delete this line, or line ${winner.number} if this is the one that is meant.`,
        paths: (affected.length > 0 ? affected : positions).map((at) => evidence.project.paths.at(at)),
      }),
    );
  },
};
