import { printable } from '../../base/quoting.js';
import type { Finding } from '../findings.js';
import { rankOf } from '../judge/levels.js';
import { describeNotChecked, describeTotals, findingsOf, type Report } from './report.js';
import { describeChecked } from './text.js';

const LEVELS = { error: 'error', warning: 'warning', info: 'notice' };

// Line ends are escaped first, so that GitHub gets the true name of a file that has one.
const escapeData = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);

function annotation({ rule, severity, file, line, column, message, paths }: Finding): string {
  const place = line === null ? '' : `,line=${line},col=${column}`;
  const text = [message, ...paths.map(printable)].join('\n');
  return `::${LEVELS[severity]} file=${escapeProperty(file)}${place},title=${rule}::${escapeData(text)}\n`;
}

/** Workflow commands. GitHub shows only ten annotations of each level for a step, so the worst come first and the log has the total. */
export function formatGitHub(report: Report): string {
  const findings = findingsOf(report).sort((a, b) => rankOf(b.severity) - rankOf(a.severity));
  const note = describeNotChecked(report);
  const total =
    findings.length > 0 ? `${describeTotals(report)} in all.\n` : `No findings in ${describeChecked(report)}.\n`;
  return findings.map(annotation).join('') + (note && `::notice::${note}\n`) + total;
}
