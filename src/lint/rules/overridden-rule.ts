import type { Rule } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../../base/collections.js';
import { code } from '../../diagnose/suggestion.js';
import { ANYTHING, DIRECTORIES, matchesGlob, type Token } from '../../pattern/glob.js';
import { compilePathPattern } from '../../pattern/path-pattern.js';
import type { Project } from '../gather/project.js';
import { findLosses } from '../judge/losses.js';
import type { LintRule, Problem } from '../judge/rule.js';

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
  project.pacer.budget.spend(wide.head.length * narrow.head.length);
  const glob = compilePathPattern(wide.pattern, false);
  return samplesOf(narrow).every((sample) => matchesGlob(glob, sample));
}

export const overriddenRule: LintRule = {
  id: 'overridden-rule',
  severity: 'warning',
  summary: 'A rule that always loses to a later, wider one',
  about: 'line',
  async check(evidence) {
    const { project } = evidence;
    const isWider = memoiseByPair(
      (wide: Rule, narrow: Rule) => covers(wide, narrow, project) && !covers(narrow, wide, project),
    );
    const firstLosers = new Map<Rule, number>();
    // Taking an attribute back with `!` from all that is below some place is an exception that is meant.
    const takesBack = ({ words }: Rule): boolean => words.every(({ value }) => value === null);
    return (await findLosses(evidence, (winner, loser) => !takesBack(winner) && isWider(winner, loser))).map(
      ({ place, file, loser, winner, words, positions, affected }): Problem => {
        const first = getOrCreate(firstLosers, winner, () => loser.number);
        return {
          place,
          severity: affected.length > 0 ? 'warning' : 'info',
          message: `${words[0]} never applies: the last rule wins, and ${code(winner.head)} on line ${winner.number} gives ${words[1]} to the same files.`,
          advice: () => `Move line ${winner.number} above line ${first}.`,
          paths: (affected.length > 0 ? affected : positions).map((at) => project.paths.at(at)),
          cause: `${file.path}:${winner.number}`,
        };
      },
    );
  },
};
