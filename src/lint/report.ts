import { compareBytes, decodeText } from '../base/bytes.js';
import { counted } from '../base/prose.js';
import type { Finding, LintResult } from './findings.js';
import type { Found } from './inspection.js';
import type { LintRun } from './linter.js';

const EXAMPLE_PATHS = 5;

/** A finding, with what only some formats show. */
export interface Detailed {
  readonly finding: Finding;
  /** How many paths it concerns. */
  readonly count: number;
  /** The line at fault, cut at the part to mark. */
  readonly source: readonly [before: string, marked: string, after: string] | undefined;
}

export interface Report extends Omit<LintResult, 'findings'> {
  readonly details: readonly Detailed[];
}

/** `--fix` edits only the work tree, and `info/attributes` is no part of that. */
export const isFixable = ({ fix, place }: Found): boolean => fix !== undefined && place?.file.outsideName === undefined;

function detail(found: Found): Detailed {
  const { rule, place, paths = [], severity = rule.severity } = found;
  const { start = 0, end = 0 } = place?.span ?? {};
  const text = place?.line?.text.replace(/\r$/, '');
  const source =
    text === undefined
      ? undefined
      : ([decodeText(text.slice(0, start)), decodeText(text.slice(start, end)), decodeText(text.slice(end))] as const);
  const count =
    paths.length === 0
      ? ''
      : ` ${rule.about === 'line' ? 'It was meant for' : 'This concerns'} ${counted(paths.length, 'path')}.`;
  // A fault of a whole attribute file is shown at its start.
  const atStart = place?.file.directory === undefined ? null : 1;
  const finding: Finding = {
    rule: rule.id,
    severity,
    file: decodeText(place?.file.path ?? paths[0]),
    line: place?.line?.number ?? atStart,
    column: source ? source[0].length + 1 : atStart,
    message: found.message + count,
    paths: paths.slice(0, EXAMPLE_PATHS).map(decodeText),
    fixable: isFixable(found),
  };
  return { finding, count: paths.length, source };
}

export function toReport({ found, checked, notChecked }: LintRun): Report {
  const inOrder = ({ finding: a }: Detailed, { finding: b }: Detailed): number =>
    compareBytes(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
  return { details: found.map(detail).sort(inOrder), checked, notChecked };
}

export const findingsOf = ({ details }: Report): Finding[] => details.map(({ finding }) => finding);

/** A sentence about the blobs that could not be read, or nothing. */
export function describeNotChecked({ notChecked: { missing, tooLarge } }: Report): string {
  const parts = [
    ...(missing > 0 ? [`${counted(missing, 'blob')} that this partial clone lacks`] : []),
    ...(tooLarge > 0 ? [`${counted(tooLarge, 'blob')} stored as a delta too large to rebuild`] : []),
  ];
  return parts.length > 0 ? `Not checked: ${parts.join(', and ')}.` : '';
}
