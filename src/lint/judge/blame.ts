// Ways for a check to turn wrong paths into one problem for each rule at fault.
import type { Mention } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { show } from '../../base/quoting.js';
import type { Resolution } from '../../diagnose/impact.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import type { Group, Project } from '../gather/project.js';
import type { Evidence, Problem } from './rule.js';

/** A problem whose paths are still to be gathered. Its advice is given their positions. */
export interface Blame extends Omit<Problem, 'paths' | 'advice'> {
  readonly advise?: (positions: readonly number[]) => Problem['advice'];
}

/** Gathers paths under their cause: one place, one level and one message. */
export class Causes {
  private readonly gathered = new Map<string, { blame: Blame; positions: number[] }>();

  constructor(private readonly project: Project) {}

  add(blame: Blame, position: number): void {
    const { place, severity, message, cause, isPermanent } = blame;
    const key = `${place?.file.path}\0${place?.line?.number}\0${severity}\0${message}\0${cause}\0${isPermanent}`;
    getOrCreate(this.gathered, key, () => ({ blame, positions: [] as number[] })).positions.push(position);
  }

  *[Symbol.iterator](): Iterator<Problem> {
    for (const { blame, positions } of this.gathered.values()) {
      const { advise, ...problem } = blame;
      yield { ...problem, advice: advise?.(positions), paths: positions.map((at) => this.project.paths.at(at)) };
    }
  }
}

export type BlobCheck = (facts: BlobFacts, path: ByteString, position: number) => Blame | undefined | false;

/** Judges each blob that was read. `checkFor` is asked once for each group, and gives nothing if all of it is sound. */
export async function blameBlobs(
  { project, contents }: Evidence,
  checkFor: (group: Group) => BlobCheck | undefined | false,
): Promise<Causes> {
  const causes = new Causes(project);
  for (const group of project.groups) {
    const check = group.positions.length > 0 && checkFor(group);
    for (const at of check ? group.positions : []) {
      if (project.pacer.due()) await project.pacer.rest();
      const facts = contents.factsAt(at);
      const blame = check && facts && check(facts, project.paths.at(at), at);
      if (blame) causes.add(blame, at);
    }
  }
  return causes;
}

/** `file:line` of the rule from which a mention comes. */
export function whereIs(project: Project, resolution: Resolution, mention: Mention | undefined): string {
  const place = project.placeOf(resolution, mention);
  return place ? `${show(place.file.path)}:${place.line.number}` : 'no rule';
}
