import { decideAlone, type Mention, valueIn } from '../../attributes/decide.js';
import { type Rule, spellWord } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { memoiseByPair } from '../../base/collections.js';
import { code } from '../../inspect/readings.js';
import { ANYTHING, DIRECTORIES, matchesGlob, type Token } from '../../pattern/glob.js';
import { compilePathPattern } from '../../pattern/path-pattern.js';
import type { LintFile } from '../files.js';
import { type Group, type Project, pathsOf } from '../project.js';
import type { LintRule } from '../rule.js';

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
  project.meter(wide.head.length * narrow.head.length);
  const glob = compilePathPattern(wide.pattern, false);
  return samplesOf(narrow).every((sample) => matchesGlob(glob, sample));
}

export const overriddenRule: LintRule = {
  id: 'overridden-rule',
  severity: 'warning',
  summary: 'A rule that always loses to a later, wider one',
  about: 'line',
  *check({ project }) {
    const isWider = memoiseByPair(
      (wide: Rule, narrow: Rule) => covers(wide, narrow, project) && !covers(narrow, wide, project),
    );
    const winnerOver = (file: LintFile, rule: Rule, { word }: Mention, group: Group): Mention | undefined => {
      const winner = group.outcome.decided.get(word.name);
      const wins = winner && valueIn(group.outcome, word.name) !== word.value && winner.rule.line.number > rule.number;
      return wins && project.fileOf(group, winner.rule) === file && isWider(winner.rule.line, rule)
        ? winner
        : undefined;
    };
    for (const { file, line } of project.lines()) {
      const groups = project.groupsOf(file, line);
      if (line.kind !== 'rule' || groups.length === 0) continue;
      const mentions = [...decideAlone(line, project.macros).decided.values()];
      project.meter(mentions.length * groups.length);
      const lost = mentions.find((mention) => groups.every((group) => winnerOver(file, line, mention, group)));
      const winner = lost && winnerOver(file, line, lost, groups[0]);
      if (!lost || !winner) continue;
      const [own, other] = [lost, winner].map(({ word }) => code(spellWord(word.name, word.value)));
      const later = winner.rule.line;
      const message = `${own} never applies: the last rule wins, and ${code(later.head)} on line ${later.number} gives ${other} to the same files. Move that wider rule above this one.`;
      yield { place: { file, line, span: lost.through ? line.headSpan : lost.word }, message, paths: pathsOf(groups) };
    }
  },
};
