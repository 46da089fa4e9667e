import type { ParsedLine } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import type { Pacer } from '../../base/pacer.js';
import { type Diagnosis, diagnose } from '../../diagnose/diagnose.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { ActiveRule, Diagnostic } from './diagnostic.js';
import { type AllEvidence, isAboutOnePath, type Problem } from './rule.js';

/** A diagnostic is made, compared with the baseline's, merged by cause, sorted and worded. */
const DIAGNOSTIC_STEPS = 5 * STEPS.record;
const DIAGNOSTIC_BYTES = 600;
const PATH_BYTES = 100;

const toDiagnostic = (problem: Problem, rule: ActiveRule): Diagnostic => ({
  ...problem,
  rule,
  harm: problem.harm ?? rule.harm,
  paths: problem.paths ?? [],
  restsOn: problem.restsOn ?? (isAboutOnePath(rule) ? 'path' : 'directory'),
  isPermanent: problem.isPermanent ?? rule.isPermanent ?? false,
});

/** Runs the rules, and pays for what they report. */
export async function judge(
  rules: readonly ActiveRule[],
  given: Omit<AllEvidence, 'diagnoses'>,
  pacer: Pacer,
): Promise<Diagnostic[]> {
  const { project } = given;
  const diagnoses = new Map<LintFile, Map<ParsedLine, Diagnosis>>();
  for (const file of rules.some(({ reads }) => reads.diagnoses) ? project.files : [])
    diagnoses.set(file, await diagnose(soundLines(file), project.sceneOf(file)));
  const diagnostics: Diagnostic[] = [];
  for (const rule of rules) {
    if (pacer.due()) await pacer.rest();
    for (const problem of await rule.check({ ...given, diagnoses })) {
      if (pacer.due()) await pacer.rest();
      const { paths = [], message } = problem;
      pacer.budget.spend(DIAGNOSTIC_STEPS + STEPS.item * paths.length + message.length);
      pacer.budget.hold(DIAGNOSTIC_BYTES + 2 * message.length + PATH_BYTES * paths.length);
      diagnostics.push(toDiagnostic(problem, rule));
    }
  }
  return diagnostics;
}
