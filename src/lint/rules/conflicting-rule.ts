import type { Rule, Span } from '../../attributes/parse.js';
import { withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { type Cure, guess } from '../cure.js';
import { type LineAt, remove, replace } from '../judge/edits.js';
import { blameLosses } from '../judge/losses.js';
import { defineRule } from '../judge/rule.js';

/** `git lfs track` adds its line below whatever said something about those files before. */
const isFromTracking = ({ words }: Rule): boolean =>
  words.some(({ name, value }) => (name === 'filter' && value === 'lfs') || name === 'lfs');

/** The rest of the line stays if it says something that the later one does not. */
function cureFor(loser: LineAt, span: Span | undefined, winner: Rule): Cure {
  const { line } = loser;
  const hasMore = line.words.some(({ name }) => !winner.words.some((each) => each.name === name));
  const word = line.words.length > 1 && hasMore && line.words.find((each) => each === span);
  return word
    ? guess(
        replace(loser, [withText(line, { start: word.start - 1, end: word.end }, '')]),
        `Or change line ${winner.number}.`,
      )
    : guess(remove(loser, `or line ${winner.number} if this is the one that is meant`));
}

export const conflictingRule = defineRule({
  id: 'conflicting-rule',
  harm: 'possible',
  summary: 'The same pattern again, with another value',
  explanation:
    'The same pattern appears again with another value, and the later line wins. It is info if git treats the ' +
    'files the same either way, and is not reported if `git lfs track` added the later line.',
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
      ({ file, place, loser, winner, words }) => ({
        message: `${words[0]} never applies: ${code(loser.head)} comes again on line ${winner.number}, and gives ${words[1]}.`,
        cure: cureFor({ file, line: loser }, place.span, winner),
      }),
    ),
});
