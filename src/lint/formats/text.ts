import type { Colors } from 'picocolors/types.js';
import { counted, withCommas, wrap } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { type Detailed, describeNotChecked, findingsOf, type Report } from '../report.js';

export interface TextStyle {
  readonly colours: Colors;
  /** The terminal's width, to which messages are wrapped; nothing to leave each on one line. */
  readonly columns: number | undefined;
}

/** Of a long line, this much is shown on each side of the marked part. */
const CONTEXT = 60;

/** East Asian characters and emoji take two cells, and combining marks none. */
const cellsOf = (text: string): number =>
  [...text.replace(/\p{M}/gu, '')].length +
  (text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu)?.length ?? 0);

function excerpt({ finding, source }: Detailed, paint: (text: string) => string, colours: Colors): string[] {
  if (!source) return [];
  const [whole, inner, rest] = source.map((part) => printable(part.replaceAll('\t', ' ')));
  const before = whole.length > CONTEXT ? `...${whole.slice(-CONTEXT)}` : whole;
  const [marked, after] = [inner, rest].map((part) => (part.length > CONTEXT ? `${part.slice(0, CONTEXT)}...` : part));
  const number = String(finding.line);
  return [
    `${colours.dim(`${number} |`)} ${before}${marked}${after}`,
    `${colours.dim(`${' '.repeat(number.length)} |`)} ${' '.repeat(cellsOf(before))}${paint('^'.repeat(Math.max(1, cellsOf(marked))))}`,
  ];
}

function describe(detailed: Detailed, { colours, columns }: TextStyle): string {
  const { finding, count } = detailed;
  const { file, line, column, severity, rule, message, paths, fixable } = finding;
  const paint = { error: colours.red, warning: colours.yellow, info: colours.blue }[severity];
  const place = printable(file) + (line === null ? '' : `:${line}:${column}`);
  const body = [
    ...excerpt(detailed, paint, colours),
    ...wrap(message, columns && columns - 2),
    ...paths.map((path) => `- ${printable(path)}`),
    ...(count > paths.length ? [colours.dim(`  and ${withCommas(count - paths.length)} more`)] : []),
  ];
  const heading = `${colours.bold(place)}: ${paint(severity)} ${rule}${fixable ? colours.dim(' (fixable)') : ''}`;
  return `${heading}\n${body.map((each) => `  ${each}\n`).join('')}\n`;
}

function summarise(report: Report, colours: Colors): string {
  const findings = findingsOf(report);
  const count = (severity: string): number => findings.filter((finding) => finding.severity === severity).length;
  const { files, paths, blobs } = report.checked;
  const totals =
    findings.length === 0
      ? 'No findings'
      : `${counted(count('error'), 'error')}, ${counted(count('warning'), 'warning')}, ${withCommas(count('info'))} info`;
  const fixable = findings.filter((finding) => finding.fixable).length;
  const lines = [
    `${colours.bold(totals)} in ${counted(files, 'attribute file')}, ${counted(paths, 'path')} and ${counted(blobs, 'blob')}.`,
    describeNotChecked(report),
    fixable > 0 ? `\`git-attrs lint --fix\` mends ${withCommas(fixable)} of them in a work tree.` : '',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

export const formatText = (report: Report, style: TextStyle): string =>
  report.details.map((detailed) => describe(detailed, style)).join('') + summarise(report, style.colours);
