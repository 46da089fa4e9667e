import type { Rule } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../../base/collections.js';
import { code } from '../../diagnose/suggestion.js';
import { ANYTHING, DIRECTORIES, type Token } from '../../pattern/glob.js';
import { compilePathPattern } from '../../pattern/path-pattern.js';
import { guess } from '../cure.js';
import type { Project } from '../gather/project.js';
import { blameLosses } from '../judge/losses.js';
import { defineRule } from '../judge/rule.js';

/** A byte that no pattern names, so that only a wildcard can match it. */
const FILLER = '\x01';

/** Two paths that a rule matches: its shortest kind and a deep one. */
function samplesOf({ pattern }: Rule): ByteString[] {
  const { tokens } = compilePathPattern(pattern, false);
  const shallow = (token: Token): ByteString =>
    typeof token === 'string' ? token.slice(0, 1) : token === DIRECTORIES ? '' : FILLER;
  const deep = (token: Token): ByteString => {
    if (typeof token === 'string') return token.slice(-1);
    return token === DIRECTORIES
      ? `${FILLER}/${FILLER}/`
      : token === ANYTHING
        ? `${FILLER}/${FILLER}`
        : FILLER + FILLER;
  };
  return [tokens.map(shallow).join(''), tokens.map(deep).join('')];
}

/** By the patterns alone. `vendor/**` is an exception to `*.txt`, even if every text file is there today. */
function covers(wide: Rule, narrow: Rule, project: Project): boolean {
  return samplesOf(narrow).every((sample) => project.matches(wide.pattern, sample));
}

export const overriddenRule = defineRule({
  id: 'overridden-rule',
  harm: 'possible',
  summary: 'A rule that always loses to a later, wider one',
  explanation:
    'The last matching rule wins, and a wider rule further down the same file always overrides this one. All the ' +
    'rules that one line overrides make one finding. It is info if git treats the files the same either way.',
  example: {
    given: 'w a.png x',
    wrong: { attributes: '*.png binary\n* text=auto' },
    right: { attributes: '* text=auto\n*.png binary' },
  },
  about: 'line',
  reads: { blobsOnDemand: true },
  check(evidence) {
    const { project } = evidence;
    const isWider = memoiseByPair(
      (wide: Rule, narrow: Rule) => covers(wide, narrow, project) && !covers(narrow, wide, project),
    );
    const firstLosers = new Map<Rule, number>();
    // Taking an attribute back with `!` from all that is below some place is an exception that is meant.
    const takesBack = ({ words }: Rule): boolean => words.every(({ value }) => value === null);
    return blameLosses(
      evidence,
      (winner, loser) => !takesBack(winner) && isWider(winner, loser),
      ({ file, loser, winner, words }) => ({
        message: `${words[0]} never applies: the last rule wins, and ${code(winner.head)} on line ${winner.number} gives ${words[1]} to the same files.`,
        cure: guess({
          kind: 'move',
          file: file.path,
          line: winner.number,
          above: getOrCreate(firstLosers, winner, () => loser.number),
        }),
        cause: `${file.path}:${winner.number}`,
      }),
    );
  },
});
