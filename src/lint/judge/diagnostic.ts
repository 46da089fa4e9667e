import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import type { ObjectId } from '../../git/hash.js';
import { isEdit } from '../cure.js';
import type { RuleId, Severity } from '../findings.js';
import { isAlarm } from './levels.js';
import { type Harm, isAboutOnePath, type LintRule, type Problem } from './rule.js';

/** A rule as one run uses it. */
export interface ActiveRule extends LintRule<RuleId> {
  /** Its place in the order in which to fix things. */
  readonly stage: number;
  /** The level that the configuration gives it. */
  readonly level?: Severity | undefined;
}

/** A problem, and the rule that found it. The report merges those of one cause into a `Finding`. */
export interface Diagnostic extends Problem {
  readonly rule: ActiveRule;
  readonly harm: Harm;
  readonly restsOn: NonNullable<Problem['restsOn']>;
  readonly isPermanent: boolean;
  readonly paths: NonNullable<Problem['paths']>;
  /** Whether it was there before, or is not the asker's to fix, so that it must block nothing. */
  readonly isExcused?: boolean;
  /** Whether `--fix` has just run, and left it. */
  readonly isWithheld?: boolean;
  /** Where a range of commits is judged, the one that has it. */
  readonly commit?: ObjectId;
}

/** The diagnostic for some of its paths, or none if no path is left. */
export const withPaths = (found: Diagnostic, keeps: (path: ByteString) => boolean): Diagnostic[] => {
  const paths = found.paths.filter(keeps);
  return paths.length > 0 ? [{ ...found, paths }] : [];
};

/** A line without its blanks and its number, so that it is the same line when others are added above it. */
export const textOf = ({ text }: Line): string => text.replace(/[ \t\r]+/g, ' ').replace(/^ | $/g, '');

export const lineKey = ({ rule, place, message }: Diagnostic): string =>
  [rule.id, place?.file.path, place?.line ? textOf(place.line) : message].join('\0');

/** Whether editing attribute files of the work tree is all that its own paths need. `info/attributes` is no part of that. */
export const isCuredByEdits = ({ cure, place }: Diagnostic): boolean =>
  place?.file.outsideName === undefined &&
  cure?.steps.some(isEdit) === true &&
  cure.steps.every(
    (step) => isEdit(step) || step.kind === 'note' || (step.kind === 'add-again' && step.paths !== undefined),
  );

/** Whether `--fix` takes it up. An info is reason enough to correct a line, but not to add one. */
export const isFixable = (diagnostic: Diagnostic): boolean =>
  diagnostic.cure?.isSafe === true &&
  !diagnostic.isWithheld &&
  isCuredByEdits(diagnostic) &&
  (isAlarm(diagnostic) || !isAboutOnePath(diagnostic.rule));

/** Whether its cure has a step that a program can take. */
export const hasSteps = ({ cure, place }: Diagnostic): boolean =>
  cure?.steps.some((step) => step.kind !== 'note' && !('file' in step && step.file === place?.file.outsideName)) ===
  true;

/** Whether `repair` takes it up without `--unsafe`. */
export const isRepairable = (diagnostic: Diagnostic): boolean =>
  isAlarm(diagnostic) && diagnostic.cure?.isSafe === true && hasSteps(diagnostic);
