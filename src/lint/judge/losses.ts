import type { Mention } from '../../attributes/decide.js';
import { type Rule, spellWord } from '../../attributes/parse.js';
import { getOrCreate } from '../../base/collections.js';
import { code } from '../../diagnose/suggestion.js';
import type { LintFile } from '../gather/files.js';
import type { Group } from '../gather/project.js';
import { treatedOtherwise } from './differences.js';
import type { Evidence, Place, Problem, WithBlobs } from './rule.js';

/** A rule that gives another value than a later one in its file, and so never applies. */
export interface Loss {
  readonly place: Place;
  readonly file: LintFile;
  readonly loser: Rule;
  readonly winner: Rule;
  /** What each says, quoted. */
  readonly words: readonly [lost: string, won: string];
  /** The paths that both match, a list for each group. */
  readonly shared: (readonly number[])[];
  /** Those of them that would be treated otherwise if the loser won. */
  readonly affected: (readonly number[])[];
}

/** The losses that `counts`. Each rule has at most one. */
async function findLosses(
  evidence: Evidence & WithBlobs,
  counts: (winner: Rule, loser: Rule) => boolean,
): Promise<Loss[]> {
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
        shared: [],
        affected: [],
      }),
    );
    loss.shared.push(group.positions);
    const affected = await treatedOtherwise(evidence, group, project.outcomeWithLast(group.outcome, lost.rule));
    if (affected.length > 0) loss.affected.push(affected);
  };
  for (const group of project.groups.filter(({ positions }) => positions.length > 0)) {
    const noted = new Set<Rule>();
    await project.each(group.outcome.overridden, (lost) => {
      const won = group.outcome.decided.get(lost.word.name);
      const isLoss =
        won &&
        won.word.value !== lost.word.value &&
        won.rule.level === lost.rule.level &&
        won.rule.line !== lost.rule.line;
      const file =
        isLoss &&
        !noted.has(lost.rule.line) &&
        counts(won.rule.line, lost.rule.line) &&
        project.fileOf(group, lost.rule);
      if (!file) return undefined;
      noted.add(lost.rule.line);
      return note(group, lost, won, file);
    });
  }
  return [...losses.values()].flatMap((ofFile) => [...ofFile.values()].sort((a, b) => a.loser.number - b.loser.number));
}

/** A problem for each loss that `counts`. It does no harm where git treats the paths the same either way. */
export async function blameLosses(
  evidence: Evidence & WithBlobs,
  counts: (winner: Rule, loser: Rule) => boolean,
  describe: (loss: Loss) => Pick<Problem, 'message' | 'cure' | 'cause'>,
): Promise<Iterable<Problem>> {
  const losses = await findLosses(evidence, counts);
  return (function* (): Generator<Problem> {
    for (const loss of losses) {
      const { place, shared, affected } = loss;
      const paths = evidence.project.pathsAt((affected.length > 0 ? affected : shared).flat());
      yield { place, harm: affected.length > 0 ? 'possible' : 'none', paths, ...describe(loss) };
    }
  })();
}
