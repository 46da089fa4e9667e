// What the rules about lines that are missing have in common.
import type { Outcome } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { lineEndRule } from '../../effects/line-ends.js';
import type { Edit } from '../cure.js';
import type { LintFile } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { type PathProblem, PathProblems } from './blame.js';
import { insertWhereNeeded, type Width } from './edits.js';
import type { Evidence, WithBlobs } from './rule.js';

/** Like `blameBlobs`, for a judge that must read more of the few blobs that are suspects. */
export async function blameSuspects(
  { project, contents }: Evidence & WithBlobs,
  isSuspect: (facts: BlobFacts, position: number) => boolean,
  judge: (facts: BlobFacts, position: number) => Promise<PathProblem | undefined | false>,
): Promise<PathProblems> {
  const problems = new PathProblems(project);
  const suspects = await project.positionsWhere((at) => {
    const facts = contents.factsAt(at);
    return facts !== undefined && isSuspect(facts, at);
  });
  await project.each(suspects, async (at) => {
    const problem = await judge(contents.factsAt(at) as BlobFacts, at);
    if (problem) problems.add(problem, at);
  });
  return problems;
}

/** The deepest file that says anything about a path's line ends, which a new line must be in to win. */
function fileForLineEnds(project: Project, position: number): LintFile | undefined {
  const group = project.groupAt[position];
  const { eolFrom, modeFrom } = lineEndRule(group.outcome);
  const [highest] = [eolFrom, modeFrom].flatMap((mention) => mention?.rule ?? []).sort((a, b) => b.level - a.level);
  return highest && project.fileOf(group, highest);
}

/** Whether `!text` leaves a path to each machine's settings on purpose. */
export const isLeftUnruled = (outcome: Outcome): boolean =>
  outcome.decided.has('text') && lineEndRule(outcome).mode === 'unset';

/** New lines about the line ends of some paths. Their wildcards never undo what a line has chosen for another path. */
export function giveLineEnds(project: Project, positions: readonly number[], words: ByteString, width: Width): Edit[] {
  const isHarmless = (at: number): boolean => {
    const { outcome } = project.groupAt[at];
    const { eol, eolFrom } = lineEndRule(outcome);
    const hasOtherEol = eolFrom && !isForEveryFile(eolFrom.rule.line.head) && !words.includes(`eol=${eol}`);
    return !hasOtherEol && !isLeftUnruled(outcome) && width.isHarmless?.(at) === true;
  };
  return insertWhereNeeded(project, positions, (at) => fileForLineEnds(project, at), words, { ...width, isHarmless });
}

/** Whether a rule is for all files, and so says nothing about one kind. */
export const isForEveryFile = (head: ByteString): boolean => /^(?:\/?\*\*\/|\/(?=\*\*))?\*+(?:\.\*)?$/.test(head);
