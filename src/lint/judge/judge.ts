import type { ParsedLine } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import { type Diagnosis, diagnose, type Scene } from '../../diagnose/diagnose.js';
import type { LintResult } from '../findings.js';
import { type LintFile, soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { type Evidence, type Found, isAboutOnePath, type LintRule } from './rule.js';

const PROBLEM_BYTES = 600;
const PATH_BYTES = 100;

export interface LintRun extends Pick<LintResult, 'checked' | 'notChecked'> {
  readonly project: Project;
  /** Each with its final severity. */
  readonly found: readonly Found[];
  /** How many more lines git drops than were looked at. */
  readonly unseen?: number;
}

export const sceneOf = (project: Project, file: LintFile): Scene => ({
  layer: file,
  paths: project.pathSet.from(file.directory),
  macros: project.macros,
  resolutionAt: (position) => project.groupAt[position],
  isUsed: (rule) => project.isUsed(file, rule),
  isThorough: false,
});

export async function judge(rules: readonly LintRule[], given: Omit<Evidence, 'diagnoses'>): Promise<Found[]> {
  const { project } = given;
  const { pacer } = project;
  const diagnoses = new Map<LintFile, Map<ParsedLine, Diagnosis>>();
  for (const file of rules.every(isAboutOnePath) ? [] : project.files)
    diagnoses.set(file, await diagnose(soundLines(file), sceneOf(project, file)));
  const found: Found[] = [];
  for (const rule of rules) {
    if (pacer.due()) await pacer.rest();
    for (const problem of await rule.check({ ...given, diagnoses })) {
      if (pacer.due()) await pacer.rest();
      const paths = problem.paths?.length ?? 0;
      pacer.budget.spend(5 * STEPS.record + STEPS.item * paths + problem.message.length);
      pacer.budget.hold(PROBLEM_BYTES + 2 * problem.message.length + PATH_BYTES * paths);
      found.push({ ...problem, rule });
    }
  }
  return found;
}
