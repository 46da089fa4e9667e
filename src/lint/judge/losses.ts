import type { Mention } from '../../attributes/decide.js';
import { type Rule, spellWord } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import { getOrCreate } from '../../base/collections.js';
import { code } from '../../diagnose/suggestion.js';
import type { LintFile } from '../gather/files.js';
import type { Group } from '../gather/project.js';
import { treatedOtherwise, withLast } from './differences.js';
import type { Evidence, Place } from './rule.js';

/** A rule that gives another value than a later one in its file, and so never applies. */
export interface Loss {
  readonly place: Place;
  readonly file: LintFile;
  readonly loser: Rule;
  readonly winner: Rule;
  /** What each says, quoted. */
  readonly words: readonly [lost: string, won: string];
  /** The paths that both match, and those of them that would be treated otherwise if the loser won. */
  readonly positions: number[];
  readonly affected: number[];
}

/** The losses that `counts`. Each rule has at most one. */
export async function findLosses(evidence: Evidence, counts: (winner: Rule, loser: Rule) => boolean): Promise<Loss[]> {
  const { project } = evidence;
  const losses = new Map<LintFile, Map<Rule, Loss>>();
  const note = async (group: Group, lost: Mention, won: Mention, file: LintFile): Promise<void> => {
    const [loser, winner] = [lost.rule.line, won.rule.line];
    const loss = getOrCreate(
      getOrCreate(losses, file, () => new Map<Rule, Loss>()),
      loser,
      (): Loss => ({
        place: { file, line: loser, span: lost.through ? loser.headSpan : lost.word },
        file,
        loser,
        winner,
        words: [code(spellWord(lost.word.name, lost.word.value)), code(spellWord(won.word.name, won.word.value))],
        positions: [],
        affected: [],
      }),
    );
    for (const at of group.positions) loss.positions.push(at);
    for (const at of await treatedOtherwise(evidence, group, withLast(evidence, group.outcome, lost.rule)))
      loss.affected.push(at);
    project.pacer.budget.spend(group.positions.length);
    project.pacer.budget.hold(16 * group.positions.length);
  };
  for (const group of project.groups.filter(({ positions }) => positions.length > 0)) {
    const noted = new Set<Rule>();
    for (const lost of group.outcome.overridden) {
      if (project.pacer.due()) await project.pacer.rest();
      project.pacer.budget.spend(STEPS.item);
      const won = group.outcome.decided.get(lost.word.name);
      if (
        !won ||
        won.word.value === lost.word.value ||
        won.rule.level !== lost.rule.level ||
        won.rule.line === lost.rule.line
      )
        continue;
      const file =
        !noted.has(lost.rule.line) && counts(won.rule.line, lost.rule.line) && project.fileOf(group, lost.rule);
      if (!file) continue;
      noted.add(lost.rule.line);
      await note(group, lost, won, file);
    }
  }
  return [...losses.values()].flatMap((ofFile) => [...ofFile.values()].sort((a, b) => a.loser.number - b.loser.number));
}
