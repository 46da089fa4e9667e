import { differingNames, type Outcome } from '../../attributes/decide.js';
import { type Layer, layerAt, layerName } from '../../attributes/layer.js';
import { STEPS } from '../../base/budget.js';
import { getOrCreate } from '../../base/collections.js';
import { directoryOf } from '../../base/paths.js';
import { anyCaseSuggestion } from '../../diagnose/pattern-suggestions.js';
import { readAs, resolverOver } from '../gather/files.js';
import type { Group, Project } from '../gather/project.js';
import { type Advice, inTurn, rewrite } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import { diagnosed } from '../judge/diagnosed.js';
import { treatedOtherwise } from '../judge/differences.js';
import type { LintRule } from '../judge/rule.js';

/** Paths of one group that get other attributes, the same for all, where case is ignored. */
interface Mismatch {
  readonly exact: Group;
  readonly loose: Outcome;
  readonly layers: readonly Layer[];
  readonly positions: number[];
}

async function findMismatches({ files, paths, groupAt, pacer }: Project): Promise<Mismatch[]> {
  const resolver = await resolverOver(readAs(files, { ignoreCase: true }), pacer);
  const mismatches: Mismatch[] = [];
  // By the loose outcome first, so that what the resolver forgets is let go.
  const compared = new WeakMap<Outcome, Map<Group, Mismatch | null>>();
  let directory = resolver.top;
  for (let at = 0; at < paths.length; at++) {
    if (pacer.due()) await pacer.rest();
    const [path, exact] = [paths.at(at), groupAt[at]];
    if (directoryOf(path) !== directory.path) directory = await resolver.directoryFor(path);
    const found = directory.answerPaced(path);
    const loose = found instanceof Promise ? await found : found;
    const byGroup = getOrCreate(compared, loose, () => new Map<Group, Mismatch | null>());
    if (!byGroup.has(exact)) {
      pacer.budget.spend(STEPS.item * (loose.values.size + exact.outcome.values.size));
      const mismatch =
        differingNames(exact.outcome, loose).length > 0
          ? { exact, loose, layers: resolver.layersOf(directory), positions: [] }
          : null;
      byGroup.set(exact, mismatch);
      if (mismatch) mismatches.push(mismatch);
    }
    byGroup.get(exact)?.positions.push(at);
  }
  resolver.close();
  return mismatches;
}

export const caseMismatch: LintRule = {
  id: 'case-mismatch',
  severity: 'warning',
  summary: 'A path whose attributes depend on `core.ignoreCase`',
  about: 'paths',
  async check(evidence) {
    const { project } = evidence;
    const files = new Map(project.files.map((file) => [file.path, file]));
    const causes = new Causes(project);
    // A place whose name has other letter case, for which the advice can be that very name.
    const misnamed = [...diagnosed(evidence, ({ kind }) => kind === 'letter-case')];
    const misnamedLines = new Set(misnamed.map(({ place }) => `${place?.file.path}:${place?.line?.number}`));
    for (const { exact, loose, layers, positions } of await findMismatches(project)) {
      const { decided } = await project.pacer.run(loose.trace());
      project.pacer.budget.spend(STEPS.item * exact.outcome.matched.length);
      const matchedExactly = new Set(exact.outcome.matched.map(({ level, line }) => `${level}:${line.number}`));
      const culprit = differingNames(exact.outcome, loose)
        .flatMap((name) => decided.get(name)?.rule ?? [])
        .find(({ level, line }) => !matchedExactly.has(`${level}:${line.number}`));
      const file = culprit && files.get(layerName(layerAt(layers, culprit.level)));
      if (!culprit || !file) continue;
      const { line } = culprit;
      if (misnamedLines.has(`${file.path}:${line.number}`)) continue;
      const { reason, lines } = anyCaseSuggestion(line, { whole: /[A-Za-z].*\//.test(line.head) });
      // Forges read their attributes on one machine, their own.
      const counts = (name: string): boolean =>
        !/^(?:linguist|gitlab)-/.test(name) && !(name === 'export-ignore' && exact.isBelowExportIgnore);
      const affected = new Set(await treatedOtherwise(evidence, { outcome: exact.outcome, positions }, loose, counts));
      const advise = (): Advice => inTurn(rewrite(lines), 'Or rename the files.');
      for (const at of positions) {
        const severity = affected.has(at) ? 'warning' : 'info';
        causes.add(
          {
            place: { file, line, span: line.headSpan },
            severity,
            message: reason,
            advise,
            cause: `${severity} ${line.head}`,
          },
          at,
        );
      }
    }
    return [...misnamed, ...causes];
  },
};
