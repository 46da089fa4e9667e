// The few lines that `repair` and `init` print.

import { getOrCreate } from '../../base/collections.js';
import type { Colours } from '../../base/colours.js';
import { counted, withCommas, wrap } from '../../base/prose.js';
import { printable, show } from '../../base/quoting.js';
import { shortId } from '../../git/hash.js';
import { names } from '../../repair/notes.js';
import { changedLines } from '../../repair/patch.js';
import type { LeftStep, RepairSummary, RuleChange } from '../../repair/summary.js';

export interface Style {
  readonly colours: Colours;
  readonly columns: number | undefined;
}

const MOST_LINES = 60;
const MOST_STEPS = 10;

const firstOf = (lines: readonly string[], most: number): string[] =>
  lines.length > most ? [...lines.slice(0, most), `  and ${withCommas(lines.length - most)} more`] : [...lines];

export const describeStep = ({ file, line, rule, message }: LeftStep): string =>
  `${printable(file)}${line === null ? '' : `:${line}`} ${rule}: ${message}`;

function describeEdits(changes: readonly RuleChange[], isDryRun: boolean, { colours }: Style): string[] {
  const lines = changes.flatMap((change) => {
    const [planned, done] = change.before === undefined ? ['create', 'Created'] : ['edit', 'Edited'];
    return [
      `${isDryRun ? `Would ${planned}` : done} ${show(change.path)}:`,
      ...changedLines(change).map((line) => {
        const text = show(line.slice(1, 200).replace(/\r$/, '').replaceAll('\t', ' '));
        return `  ${(line[0] === '+' ? colours.green : colours.red)(`${line[0]} ${text}`.trimEnd())}`;
      }),
    ];
  });
  return isDryRun ? lines : firstOf(lines, MOST_LINES);
}

function describeChanges({ dryRun, removed, added, restored, refreshed, onWindows }: RepairSummary): string[] {
  const list = (planned: string, done: string, paths: readonly string[], how = ''): string[] =>
    paths.length > 0
      ? [`${dryRun ? `Would ${planned}` : done} ${counted(paths.length, 'file')}${how}: ${names(paths)}`]
      : [];
  const named = new Set([...added, ...restored.map(({ path }) => path)]);
  const others = refreshed.filter((path) => !named.has(path));
  const byCommit = new Map<string, string[]>();
  for (const { path, damagedBy } of restored) getOrCreate(byCommit, damagedBy, (): string[] => []).push(path);
  const windows = [
    onWindows.lf > 0 && `${counted(onWindows.lf, 'file')} with LF`,
    onWindows.crlf > 0 && `${counted(onWindows.crlf, 'file')} with CRLF`,
    onWindows.unconverted > 0 && `${counted(onWindows.unconverted, 'file')} byte for byte`,
  ].filter(Boolean);
  return [
    ...list('remove', 'Removed', removed),
    ...list('add', 'Added', added, ' again'),
    ...[...byCommit].flatMap(([commit, paths]) =>
      list('restore', 'Restored', paths, ` that commit ${shortId(commit)} damaged`),
    ),
    ...(others.length === 0 && refreshed.length > 0
      ? [`${dryRun ? 'Would refresh' : 'Refreshed'} ${withCommas(refreshed.length)} of these on disk.`]
      : list('refresh', 'Refreshed', refreshed, ' on disk')),
    ...(windows.length > 0
      ? [`Of the files concerned, a checkout on Windows ${dryRun ? 'would get' : 'now gets'} ${windows.join(', ')}.`]
      : []),
  ];
}

function describeLeft({ dryRun, skipped, guesses, withheld, findings }: RepairSummary): string[] {
  const byReason = new Map<string, string[]>();
  for (const { path, reason } of skipped) getOrCreate(byReason, reason, (): string[] => []).push(path);
  const section = (heading: string, lines: readonly string[]): string[] =>
    lines.length > 0
      ? [
          heading,
          ...firstOf(
            lines.map((line) => `  ${line}`),
            MOST_STEPS,
          ),
        ]
      : [];
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const left = `${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')}`;
  return [
    ...section(
      'Left alone:',
      Array.from(byReason, ([reason, paths]) => `${names(paths)}${paths.length > 1 ? ': each' : ''} ${reason}.`),
    ),
    ...section('Withheld:', withheld.map(describeStep)),
    ...section('These steps rest on a guess, and `git-attrs repair --unsafe` takes them:', guesses.map(describeStep)),
    `That ${dryRun ? 'would leave' : 'leaves'} ${findings.length > 0 ? `${left}, which \`git-attrs lint\` explains` : 'no error or warning'}.`,
  ];
}

export function describeRepair(summary: RepairSummary, changes: readonly RuleChange[], style: Style): string {
  const { dryRun, notes, undo, findings } = summary;
  const edits = describeEdits(changes, dryRun, style);
  const done = describeChanges(summary);
  const left = describeLeft(summary);
  const isStaged = edits.length + summary.added.length + summary.restored.length > 0;
  const isIdle = edits.length + done.length === 0;
  if (isIdle && left.length === 1 && findings.length + notes.length === 0) return 'Nothing to do.\n';
  const prose = [
    ...(isIdle && !undo ? [dryRun ? 'Would change nothing.' : 'Changed nothing.'] : done),
    ...left,
    ...notes,
    ...(undo && isStaged ? ['The changes are staged. Review them with `git diff --cached`, and commit.'] : []),
    ...(undo ? [`Until you commit, \`${undo}\` puts everything back.`] : []),
  ].flatMap((line) => {
    const indent = line.startsWith(' ') ? '  ' : '';
    const wrapped = wrap(line.trimStart(), style.columns && style.columns - 4);
    return wrapped.map((part, i) => indent + (i > 0 ? '  ' : '') + part);
  });
  return `${[...edits, ...prose].join('\n')}\n`;
}

export function describeUndo(undone: readonly string[], left: readonly string[]): string {
  if (undone.length + left.length === 0) return 'There is no repair to undo since the last commit.\n';
  const rest = left.length > 0 ? `Left alone, having changed since: ${names(left)}\n` : '';
  return `Put back ${counted(undone.length, 'file')}${undone.length > 0 ? `: ${names(undone)}` : '.'}\n${rest}`;
}
