import { differingNames, type Placed } from '../../attributes/decide.js';
import type { Rule } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import { getOrCreate } from '../../base/collections.js';
import { anyCaseReading } from '../../diagnose/pattern-readings.js';
import { type Group, Project } from '../gather/project.js';
import { inTurn, rewrite } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import { treatedOtherwise } from '../judge/differences.js';
import type { LintRule } from '../judge/rule.js';

export const caseMismatch: LintRule = {
  id: 'case-mismatch',
  severity: 'warning',
  summary: 'A path whose attributes depend on `core.ignoreCase`',
  about: 'paths',
  async check(evidence) {
    const { project } = evidence;
    const folded = await Project.resolve(project.snapshot, project.pacer, { ignoreCase: true });
    const files = new Map(project.files.map((file) => [file.path, file]));
    const keyOf = (owner: Project, group: Group, rule: Placed<Rule>): string =>
      `${owner.fileOf(group, rule)?.path}:${rule.line.number}`;
    const causes = new Causes(project);
    for (const exact of project.groups) {
      const byLoose = new Map<Group, number[]>();
      for (const at of exact.positions) getOrCreate(byLoose, folded.groupAt[at], (): number[] => []).push(at);
      for (const [loose, positions] of byLoose) {
        if (project.pacer.due()) await project.pacer.rest();
        project.pacer.budget.spend(STEPS.item * (exact.outcome.decided.size + exact.outcome.matched.length));
        const names = differingNames(exact.outcome, loose.outcome);
        if (names.length === 0) continue;
        const matchedExactly = new Set(exact.outcome.matched.map((rule) => keyOf(project, exact, rule)));
        const culprit = names
          .map((name) => loose.outcome.decided.get(name))
          .find((mention) => mention && !matchedExactly.has(keyOf(folded, loose, mention.rule)));
        const written = folded.placeOf(loose, culprit);
        if (!written) continue;
        const { line } = written;
        const { reason, lines } = anyCaseReading(line, { whole: /[A-Za-z].*\//.test(line.head) });
        const place = { file: files.get(written.file.path) ?? written.file, line, span: line.headSpan };
        // Forges read their attributes on one machine, their own.
        const counts = (name: string): boolean =>
          !/^(?:linguist|gitlab)-/.test(name) && !(name === 'export-ignore' && exact.isBelowExportIgnore);
        const affected = new Set(
          await treatedOtherwise(evidence, { outcome: exact.outcome, positions }, loose.outcome, counts),
        );
        const advise = (): ReturnType<typeof inTurn> => inTurn(rewrite(lines), 'Or rename the files.');
        for (const at of positions)
          causes.add(
            {
              place,
              severity: affected.has(at) ? 'warning' : 'info',
              message: reason,
              advise,
              cause: `${affected.has(at)} ${line.head}`,
            },
            at,
          );
      }
    }
    return causes;
  },
};
