import type { Colours } from '../../base/colours.js';
import { counted, withCommas, wrap } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import {
  describeNotChecked,
  describeOmitted,
  describeTotals,
  findingsOf,
  type Report,
  type ShownFinding,
} from './report.js';

export interface TextStyle {
  readonly colours: Colours;
  /** The terminal's width, to which messages are wrapped; nothing to leave each on one line. */
  readonly columns: number | undefined;
  /** Whether to show each info, and not only their sum. */
  readonly showsInfo: boolean;
}

/** Of a long line, this much is shown on each side of the marked part. */
const CONTEXT = 60;

/** East Asian characters and emoji take two cells, and combining marks none. */
const cellsOf = (text: string): number =>
  [...text.replace(/\p{M}/gu, '')].length +
  (text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu)?.length ?? 0);

function excerpt({ finding, source }: ShownFinding, paint: (text: string) => string, colours: Colours): string[] {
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

export function describe(detailed: ShownFinding, { colours, columns }: TextStyle): string {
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

/** One line for all the infos, with the rules that have most. */
function sumUpInfos(report: Report): string {
  const counts = new Map<string, number>();
  for (const { rule, severity } of findingsOf(report))
    if (severity === 'info') counts.set(rule, 1 + (counts.get(rule) ?? 0));
  const rules = [...counts].sort(([, a], [, b]) => b - a).map(([rule, count]) => `${withCommas(count)} ${rule}`);
  return rules.length > 0 ? `Info, which \`--show-info\` lists: ${rules.join(', ')}.` : '';
}

function summarise(report: Report, { colours, showsInfo }: TextStyle): string {
  const { files, paths, blobs } = report.checked;
  const totals = report.details.length === 0 ? 'No findings' : describeTotals(report);
  const fixable = findingsOf(report).filter((finding) => finding.fixable).length;
  const lines = [
    showsInfo ? '' : sumUpInfos(report),
    `${colours.bold(totals)} in ${counted(files, 'attribute file')}, ${counted(paths, 'path')} and ${counted(blobs, 'blob')}.`,
    describeOmitted(report),
    describeNotChecked(report),
    fixable > 0 ? `\`git-attrs lint --fix\` mends ${withCommas(fixable)} of them in a work tree.` : '',
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

export function formatText(report: Report, style: TextStyle): string {
  const shown = report.details.filter(({ finding }) => style.showsInfo || finding.severity !== 'info');
  return shown.map((detailed) => describe(detailed, style)).join('') + summarise(report, style);
}
