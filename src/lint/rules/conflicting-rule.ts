import type { Rule } from '../../attributes/parse.js';
import { code } from '../../diagnose/suggestion.js';
import { guess } from '../cure.js';
import { remove } from '../judge/edits.js';
import { blameLosses } from '../judge/losses.js';
import { defineRule } from '../judge/rule.js';

/** `git lfs track` adds its line below whatever said something about those files before. */
const isFromTracking = ({ words }: Rule): boolean =>
  words.some(({ name, value }) => (name === 'filter' && value === 'lfs') || name === 'lfs');

export const conflictingRule = defineRule({
  id: 'conflicting-rule',
  harm: 'possible',
  summary: 'The same pattern again, with another value',
  explanation:
    'The same pattern comes again with another value. It is info where git treats the files the same either way, ' +
    'and nothing where `git lfs track` has added the later line.',
  example: {
    given: 'w a.svg x',
    wrong: { attributes: '*.svg text\n*.svg binary' },
    right: { attributes: '*.svg text' },
  },
  about: 'line',
  reads: { blobsOnDemand: true },
  check: (evidence) =>
    blameLosses(
      evidence,
      (winner, loser) => winner.head === loser.head && !isFromTracking(winner),
      ({ file, loser, winner, words }) => ({
        message: `${words[0]} never applies: ${code(loser.head)} comes again on line ${winner.number}, and gives ${words[1]}.`,
        cure: guess(remove({ file, line: loser }, `or line ${winner.number} if this is the one that is meant`)),
      }),
    ),
});
