import type { ByteString } from '../../base/bytes.js';
import { counted } from '../../base/prose.js';
import { printable, show } from '../../base/quoting.js';
import { patchLines } from '../../lint/fix/patch.js';
import { type FileChange, type FixPlan, planFixes } from '../../lint/fix/plan.js';
import { whyUnwritable, writeEdit } from '../../lint/fix/write.js';
import type { Linter, LintRun } from '../../lint/linter.js';
import { findingsOf, toReport } from '../../lint/report/report.js';
import { isTerminal, STDOUT } from '../../system/descriptors.js';
import { runWhole } from '../../system/signals.js';
import { type Context, coloursFor, type DisplayFlags, printMessage, writeError } from './context.js';

export interface FixFlags extends DisplayFlags {
  readonly dryRun?: boolean;
}

function printPatch({ edits }: FixPlan, flags: FixFlags, { host, output }: Context): void {
  const colours = coloursFor(flags, host);
  const paints: Record<string, ((text: string) => string) | undefined> = {
    '-': colours.red,
    '+': colours.green,
    '@': colours.cyan,
  };
  const isForPeople = isTerminal(STDOUT) || colours.isColorSupported;
  for (const line of edits.flatMap(patchLines)) {
    if (isForPeople)
      output.writeText(`${(paints[line[0]] ?? String)(show(line.replace(/\r$/, '').replaceAll('\t', ' ')))}\n`);
    else output.write(`${line}\n`);
  }
}

async function writeEdits(top: ByteString, edits: readonly FileChange[]): Promise<void> {
  const written: string[] = [];
  const tellHowFar = (): void =>
    printMessage(
      'warning',
      `--fix was stopped, and had changed ${written.length > 0 ? `these files:\n${written.join('\n')}` : 'no file'}`,
    );
  const steps = edits.map((edit) => (): void => {
    writeEdit(top, edit);
    written.push(show(edit.path));
  });
  try {
    await runWhole(steps, tellHowFar);
  } catch (error) {
    tellHowFar();
    throw error;
  }
}

function describePlan({ fixed, after, edits, changedPaths }: FixPlan, { dryRun }: FixFlags): string {
  // As lint counts them: one cause is one finding, in however many lines.
  const { details, omitted } = toReport({ ...after, diagnostics: fixed, unseen: 0 }, { allPaths: false });
  const [made, changed] = dryRun ? ['Would mend', 'would change'] : ['Mended', 'changed'];
  return `${made} ${counted(details.length + omitted, 'finding')} in ${counted(edits.length, 'file')}; the attributes of ${counted(changedPaths, 'path')} ${changed}.\n`;
}

function describeWoken({ woken, after }: FixPlan): string {
  return findingsOf(toReport({ ...after, diagnostics: woken }, { allPaths: false }))
    .map(({ file, line, severity, rule, paths }) => {
      const place = printable(file) + (line === null ? '' : `:${line}`);
      return `The fix would wake: ${place}: ${severity} ${rule}${paths.length > 0 ? ` (${printable(paths.join(', '))})` : ''}\n`;
    })
    .join('');
}

/** Mends the work tree's attribute files, or shows how. Returns the findings of the files as they are afterwards. */
export async function fix(linter: Linter, first: LintRun, flags: FixFlags, context: Context): Promise<LintRun> {
  const top = linter.side.query.repository.base;
  const plan = await planFixes(
    first,
    linter.side.query.pacer,
    (files) => linter.runWith(files),
    (file) => whyUnwritable(top, file),
  );
  for (const [path, reason] of plan.skipped) printMessage('warning', `--fix skips '${show(path)}': ${reason}`);
  if (flags.dryRun) printPatch(plan, flags, context);
  else await writeEdits(top, plan.edits);
  // Standard output is kept for what a program may read.
  if (flags.format === 'text' && !flags.dryRun) context.output.writeText(describePlan(plan, flags));
  context.output.flush();
  if (flags.format !== 'text' || flags.dryRun) writeError(describePlan(plan, flags));
  if (flags.dryRun) writeError(describeWoken(plan));
  return flags.dryRun ? first : plan.after;
}
