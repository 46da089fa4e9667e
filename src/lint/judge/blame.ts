// Ways for a check to turn wrong paths into one problem for each line at fault.
import type { Mention } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { show } from '../../base/quoting.js';
import type { Resolution } from '../../diagnose/impact.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import type { Cure } from '../cure.js';
import type { Group, Project } from '../gather/project.js';
import type { Evidence, Problem, WithBlobs } from './rule.js';

/** The problem of one path. A cure may be made from the positions of all that share it. */
export interface PathProblem extends Omit<Problem, 'paths' | 'cure'> {
  readonly cure?: Cure | ((positions: readonly number[]) => Cure) | undefined;
}

/** Gathers the paths that have one place, one harm and one message into one problem. */
export class PathProblems {
  private readonly gathered = new Map<string, { problem: PathProblem; positions: number[] }>();

  constructor(private readonly project: Project) {}

  add(problem: PathProblem, position: number): void {
    const { place, harm, message, cause, isPermanent } = problem;
    const key = `${place?.file.path}\0${place?.line?.number}\0${harm}\0${message}\0${cause}\0${isPermanent}`;
    getOrCreate(this.gathered, key, () => ({ problem, positions: [] as number[] })).positions.push(position);
  }

  *[Symbol.iterator](): Iterator<Problem> {
    for (const { problem, positions } of this.gathered.values()) {
      const cure = typeof problem.cure === 'function' ? problem.cure(positions) : problem.cure;
      yield { ...problem, cure, paths: this.project.pathsAt(positions) };
    }
  }
}

type Verdict = PathProblem | undefined | false;

/** Judges each path. `checkFor` is asked once for each group, and gives no check if all of the group is sound. */
export async function blamePaths(
  project: Project,
  checkFor: (group: Group) => ((position: number) => Verdict) | undefined | false,
): Promise<PathProblems> {
  const problems = new PathProblems(project);
  await project.each(project.groups, (group) => {
    const check = group.positions.length > 0 && checkFor(group);
    if (!check) return undefined;
    return project.each(group.positions, (at) => {
      const problem = check(at);
      if (problem) problems.add(problem, at);
    });
  });
  return problems;
}

/** Like `blamePaths`, for each blob that was read. */
export const blameBlobs = (
  { project, contents }: Evidence & WithBlobs,
  checkFor: (group: Group) => ((facts: BlobFacts, path: ByteString, position: number) => Verdict) | undefined | false,
): Promise<PathProblems> =>
  blamePaths(project, (group) => {
    const check = checkFor(group);
    return (
      check &&
      ((at) => {
        const facts = contents.factsAt(at);
        return facts && check(facts, project.paths.at(at), at);
      })
    );
  });

/** `file:line` of the rule from which a mention comes. */
export function whereIs(project: Project, resolution: Resolution, mention: Mention | undefined): string {
  const place = project.placeOf(resolution, mention);
  return place ? `${show(place.file.path)}:${place.line.number}` : 'no rule';
}
