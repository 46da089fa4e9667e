import { differingNames, type Outcome } from '../../attributes/decide.js';
import type { Layer } from '../../attributes/layer.js';
import { STEPS } from '../../base/budget.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import { directoryOf } from '../../base/paths.js';
import { readAs, resolverOver } from './files.js';
import type { Group, Project } from './project.js';

/** Paths of one group that get other attributes, the same for all, where case is ignored. */
export interface CaseMismatch {
  readonly exact: Group;
  readonly loose: Outcome;
  readonly layers: readonly Layer[];
  readonly positions: number[];
}

export async function findCaseMismatches({ files, paths, groupAt }: Project, pacer: Pacer): Promise<CaseMismatch[]> {
  const resolver = await resolverOver(readAs(files, { ignoreCase: true }), pacer);
  const mismatches: CaseMismatch[] = [];
  // By the loose outcome first, so that what the resolver forgets is let go.
  const compared = new WeakMap<Outcome, Map<Group, CaseMismatch | null>>();
  let directory = resolver.top;
  for (let at = 0; at < paths.length; at++) {
    if (pacer.due()) await pacer.rest();
    const [path, exact] = [paths.at(at), groupAt[at]];
    if (directoryOf(path) !== directory.path) directory = await resolver.directoryFor(path);
    const answer = directory.answerPaced(path);
    const loose = answer instanceof Promise ? await answer : answer;
    const byGroup = getOrCreate(compared, loose, () => new Map<Group, CaseMismatch | null>());
    if (!byGroup.has(exact)) {
      pacer.budget.spend(STEPS.item * (loose.values.size + exact.outcome.values.size + exact.outcome.matched.length));
      const differs = differingNames(exact.outcome, loose).length > 0;
      const mismatch = differs ? { exact, loose, layers: resolver.layersOf(directory), positions: [] } : null;
      byGroup.set(exact, mismatch);
      if (mismatch) mismatches.push(mismatch);
    }
    byGroup.get(exact)?.positions.push(at);
  }
  resolver.close();
  for (const { loose } of mismatches) await pacer.run(loose.trace());
  return mismatches;
}
