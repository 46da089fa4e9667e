import { counted } from '../../base/prose.js';
import { show } from '../../base/quoting.js';
import type { FullRun, Linter } from '../../lint/linter.js';
import { toReport } from '../../lint/report/report.js';
import { countChangedPaths, planFixes, writeChange } from '../../repair/fix.js';
import { patchLines } from '../../repair/patch.js';
import { type RuleChange, ruleChanges, withheldSteps } from '../../repair/summary.js';
import type { WorkTree } from '../../repair/work-tree.js';
import { isTerminal, STDOUT } from '../../system/descriptors.js';
import { runWhole } from '../../system/signals.js';
import { type Context, coloursFor, type DisplayFlags, printHint, printMessage, writeError } from './context.js';
import { describeStep } from './repair-text.js';

export interface FixFlags extends DisplayFlags {
  readonly unsafe?: boolean;
  readonly dryRun?: boolean;
}

function printPatch(changes: readonly RuleChange[], flags: FixFlags, { host, output }: Context): void {
  const colours = coloursFor(flags, host);
  const paints: Record<string, ((text: string) => string) | undefined> = {
    '-': colours.red,
    '+': colours.green,
    '@': colours.cyan,
  };
  const isForPeople = isTerminal(STDOUT) || colours.isColorSupported;
  for (const line of changes.flatMap(patchLines)) {
    if (isForPeople)
      output.writeText(`${(paints[line[0]] ?? String)(show(line.replace(/\r$/, '').replaceAll('\t', ' ')))}\n`);
    else output.write(`${line}\n`);
  }
}

async function writeChanges(changes: readonly RuleChange[], workTree: WorkTree): Promise<void> {
  const written: string[] = [];
  const tellHowFar = (): void =>
    printMessage(
      'warning',
      `--fix was stopped, and had changed ${written.length > 0 ? `these files:\n${written.join('\n')}` : 'no file'}`,
    );
  const steps = changes.map((change) => (): void => {
    writeChange(change, workTree);
    written.push(show(change.path));
  });
  try {
    await runWhole(steps, tellHowFar);
  } catch (error) {
    tellHowFar();
    throw error;
  }
}

/** Fixes the work tree's attribute files, or shows how. Returns the findings of the files as they are afterwards. */
export async function fix(linter: Linter, first: FullRun, flags: FixFlags, context: Context): Promise<FullRun> {
  const planner = await planFixes(linter, first, flags.unsafe ?? false);
  const changes = ruleChanges(planner);
  const withheld = withheldSteps(planner);
  const changedPaths = await countChangedPaths(planner);
  for (const [path, { reason }] of planner.skipped)
    printMessage('warning', `--fix skips '${show(path)}': it ${reason}`);
  for (const step of withheld) printMessage('warning', `--fix withholds ${describeStep(step)}`);
  if (withheld.length > 0)
    printHint(
      context.host,
      '`git-attrs repair` can also add files again and write them anew; stage the attribute files first',
    );
  if (flags.dryRun) printPatch(changes, flags, context);
  else await writeChanges(changes, planner.workTree);
  const [made, changed] = flags.dryRun ? ['Would fix', 'would change'] : ['Fixed', 'changed'];
  // As lint counts them: one cause is one finding, in however many lines.
  const { details, omitted } = toReport({ ...first, diagnostics: planner.cured, unseen: 0 }, { allPaths: false });
  const summary = `${made} ${counted(details.length + omitted, 'finding')} in ${counted(changes.length, 'file')}; the attributes of ${counted(changedPaths, 'path')} ${changed}.\n`;
  // Standard output is kept for what a program may read.
  const isOnOutput = flags.format === 'text' && !flags.dryRun;
  if (isOnOutput) context.output.writeText(summary);
  context.output.flush();
  if (!isOnOutput) writeError(summary);
  if (flags.dryRun) return first;
  // Nothing has been staged, so the blobs are the old ones.
  const files = planner.state.run.project.files;
  const after = changes.length > 0 ? await linter.runWith({ files, paths: first.project.paths }) : first;
  // All that was fixable has been tried.
  const diagnostics = after.diagnostics.map((each) => ({ ...each, isWithheld: true }));
  return { ...after, diagnostics, checked: { ...after.checked, blobs: first.checked.blobs } };
}
