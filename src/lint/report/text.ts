import type { Colours } from '../../base/colours.js';
import { counted, withCommas, wrap } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { describeNotChecked, describeOmitted, describeTotals, type Report, type ShownFinding } from './report.js';

export interface TextStyle {
  readonly colours: Colours;
  /** The terminal's width, to which messages are wrapped. */
  readonly columns: number | undefined;
  /** Whether to show each info, and not only their sum. */
  readonly showsInfo: boolean;
}

/** Of a long line, this much is shown on each side of the marked part. */
const CONTEXT = 60;
const LOG_COLUMNS = 100;
const LONGEST_WHOLE_SENTENCE = 200;

function* sentencesOf(text: string): Generator<string> {
  const words = wrap(text, 0);
  let start = 0;
  for (const [i, word] of words.entries()) {
    if (!/[.?]$/.test(word) && i < words.length - 1) continue;
    yield words.slice(start, i + 1).join(' ');
    start = i + 1;
  }
}

/** Off a terminal, lines end between sentences, so that a search of the log finds any phrase. */
function wrapMessage(text: string, columns: number | undefined): string[] {
  if (columns) return wrap(text, columns);
  const lines: string[] = [];
  for (const sentence of sentencesOf(text)) {
    const joined = `${lines.at(-1)} ${sentence}`;
    if (lines.length > 0 && joined.length <= LOG_COLUMNS) lines[lines.length - 1] = joined;
    else lines.push(...(sentence.length > LONGEST_WHOLE_SENTENCE ? wrap(sentence, LOG_COLUMNS) : [sentence]));
  }
  return lines;
}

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
    ...wrapMessage(message, columns && columns - 2),
    ...paths.map((path) => `- ${printable(path)}`),
    ...(count > paths.length ? [colours.dim(`  and ${withCommas(count - paths.length)} more`)] : []),
  ];
  const heading = `${colours.bold(place)}: ${paint(severity)} ${rule}${fixable ? colours.dim(' (fixable)') : ''}`;
  return `${heading}\n${body.map((each) => `  ${each}\n`).join('')}\n`;
}

/** One sentence for all the infos, with the rules that have most. */
function sumUpInfos({ infosByRule }: Report): string {
  const rules = [...infosByRule].sort(([, a], [, b]) => b - a).map(([rule, count]) => `${withCommas(count)} ${rule}`);
  return rules.length > 0 ? `Info, which \`--show-info\` lists: ${rules.join(', ')}.` : '';
}

const describeRepairable = ({ repairable }: Report): string =>
  repairable > 0 ? `\`git-attrs repair\` fixes ${counted(repairable, 'finding')}, and \`--dry-run\` shows how.` : '';

function describeFixable({ fixable: { error, warning, info } }: Report): string {
  const parts = [
    error > 0 && counted(error, 'error'),
    warning > 0 && counted(warning, 'warning'),
    info > 0 && `${withCommas(info)} info`,
  ].filter(Boolean);
  return parts.length > 0 ? `\`git-attrs lint --fix\` fixes ${parts.join(', ')} in a work tree.` : '';
}

/** How to learn about a finding and how to silence it, with one of those that are shown as the example. */
function pointers(shown: readonly ShownFinding[]): string[] {
  const example = shown.find(({ source }) => source) ?? shown.at(0);
  if (!example) return [];
  const { rule, commit } = example.finding;
  const byComment = example.source ? `put \`# gitattrs-ignore: ${rule}\` above its line, or ` : '';
  return [
    `\`git-attrs rule ${rule}\` explains that rule, with an example.`,
    commit
      ? 'Commits cannot silence their own findings. Turn the rule off in the `.gitattrs.json` that they start from, or give `--config`.'
      : `To silence a finding, ${byComment}turn its rule off in \`.gitattrs.json\`.`,
  ];
}

export const describeChecked = ({ checked: { files, paths, blobs } }: Report): string =>
  `${counted(files, 'attribute file')}, ${counted(paths, 'path')} and ${counted(blobs, 'blob')}`;

function summarise(report: Report, shown: readonly ShownFinding[], { colours, columns, showsInfo }: TextStyle): string {
  const { error, warning, info } = report.totals;
  const totals = error + warning + info === 0 ? 'No findings' : describeTotals(report);
  const wrapped = (texts: readonly string[]): string[] =>
    texts.filter(Boolean).flatMap((text) => wrapMessage(text, columns));
  const lines = [
    ...wrapped(showsInfo ? [] : [sumUpInfos(report)]),
    ...wrapped([`${totals} in ${describeChecked(report)}.`]).map((line) => line.replace(totals, colours.bold(totals))),
    ...wrapped([
      describeOmitted({ omitted: error + warning + (showsInfo ? info : 0) - shown.length }),
      describeNotChecked(report),
      describeRepairable(report),
      describeFixable(report),
      ...pointers(shown),
    ]),
  ];
  return `${lines.join('\n')}\n`;
}

export function formatText(report: Report, style: TextStyle): string {
  const shown = report.details.filter(({ finding }) => style.showsInfo || finding.severity !== 'info');
  return shown.map((detailed) => describe(detailed, style)).join('') + summarise(report, shown, style);
}
