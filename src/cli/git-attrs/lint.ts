import { isatty } from 'node:tty';
import { type ByteString, decodeText } from '../../base/bytes.js';
import { failure, hasCode } from '../../base/errors.js';
import { Pacer } from '../../base/pacer.js';
import { counted, withCommas } from '../../base/prose.js';
import { show } from '../../base/quoting.js';
import { loadConfigFile } from '../../lint/config.js';
import type { Progress } from '../../lint/contents.js';
import { type FixPlan, planFixes } from '../../lint/fix.js';
import { formatGitHub } from '../../lint/formats/github.js';
import { toSarif } from '../../lint/formats/sarif.js';
import { formatText } from '../../lint/formats/text.js';
import { Linter, sourceToLint } from '../../lint/linter.js';
import { describeNotChecked, findingsOf, type Report, toReport } from '../../lint/report.js';
import { isWritable, writeEdit } from '../../lint/write-fixes.js';
import { STDERR, STDOUT } from '../../system/descriptors.js';
import { joinPath } from '../../system/paths.js';
import { LINT_USAGE_STATUS } from '../exit.js';
import { limitInlining } from '../inlining.js';
import { VERSION } from '../version.js';
import {
  type Context,
  coloursFor,
  type DisplayFlags,
  openRepository,
  printMessage,
  type SourceFlags,
  terminalColumns,
  writeError,
} from './context.js';
import { toJson } from './json.js';

export interface LintFlags extends SourceFlags, DisplayFlags {
  readonly since?: ByteString;
  readonly content: boolean;
  readonly strict?: boolean;
  readonly require?: ByteString[];
  readonly config?: ByteString;
  readonly inlineIgnores: boolean;
  readonly fix?: boolean;
  readonly dryRun?: boolean;
}

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

/** Shows progress on a terminal, once a run has proved long. */
function progressLine(): { update: Progress; erase(): void } {
  let next = isatty(STDERR) ? Date.now() + QUIET_MILLISECONDS : Number.POSITIVE_INFINITY;
  let isShown = false;
  return {
    update(done, total) {
      if (Date.now() < next) return;
      writeError(`${ERASE_LINE}Reading blobs: ${withCommas(done)} of ${withCommas(total)}`);
      next = Date.now() + REDRAW_MILLISECONDS;
      isShown = true;
    },
    erase() {
      if (isShown) writeError(ERASE_LINE);
    },
  };
}

function render(report: Report, flags: LintFlags, { host }: Context): string {
  switch (flags.format) {
    case 'json':
      return `${toJson({ findings: findingsOf(report), ...(describeNotChecked(report) && { notChecked: report.notChecked }) })}\n`;
    case 'github':
      return formatGitHub(report);
    case 'sarif':
      return `${toJson(toSarif(report, VERSION))}\n`;
    default:
      return formatText(report, {
        colours: coloursFor(flags, host),
        columns: terminalColumns(),
      });
  }
}

async function printPatch({ edits }: FixPlan, flags: LintFlags, { host, output }: Context): Promise<void> {
  const { patchLines } = await import('../../lint/formats/patch.js');
  const colours = coloursFor(flags, host);
  const paints: Record<string, ((text: string) => string) | undefined> = {
    '-': colours.red,
    '+': colours.green,
    '@': colours.cyan,
  };
  const isForPeople = isatty(STDOUT) || colours.isColorSupported;
  for (const line of edits.flatMap(patchLines)) {
    if (isForPeople)
      output.writeText(`${(paints[line[0]] ?? String)(show(line.replace(/\r$/, '').replaceAll('\t', ' ')))}\n`);
    else output.write(`${line}\n`);
  }
}

function describePlan({ fixes, edits, changedPaths }: FixPlan, { dryRun }: LintFlags): string {
  const [made, changed] = dryRun ? ['Would mend', 'would change'] : ['Mended', 'changed'];
  return `${made} ${counted(fixes, 'finding')} in ${counted(edits.length, 'file')}; the attributes of ${counted(changedPaths, 'path')} ${changed}.\n`;
}

async function lint(
  paths: readonly ByteString[],
  flags: LintFlags,
  context: Context,
  onProgress: Progress,
): Promise<Report> {
  const { host, output } = context;
  const config =
    flags.config === undefined
      ? undefined
      : await loadConfigFile(joinPath(host.cwd, flags.config), decodeText(flags.config));
  const repository = openRepository(host);
  if (flags.fix && repository.location.workTree === undefined) throw failure('BAD_REQUEST', '--fix needs a work tree');
  const pacer = new Pacer();
  const source = await sourceToLint(repository, { revision: flags.source, cached: flags.cached }, pacer);
  const linter = await Linter.open(
    { repository, source, pacer },
    {
      paths,
      prefix: repository.location.prefix,
      since: flags.since,
      readsContent: flags.content,
      requirements: flags.require?.map(decodeText) ?? [],
      config,
      allowsInlineIgnores: flags.inlineIgnores,
      onProgress,
    },
  );
  if (!flags.fix) return toReport(await linter.run());
  const plan = await planFixes(linter, (file) => isWritable(repository.base, file));
  if (flags.dryRun) await printPatch(plan, flags, context);
  else for (const edit of plan.edits) writeEdit(repository.base, edit);
  // Standard output is kept for what a program may read.
  if (flags.format === 'text' && !flags.dryRun) output.writeText(describePlan(plan, flags));
  output.flush();
  if (flags.format !== 'text' || flags.dryRun) writeError(describePlan(plan, flags));
  return toReport(await linter.run(flags.dryRun ? linter.files : plan.files));
}

export async function runLint(paths: readonly ByteString[], flags: LintFlags, context: Context): Promise<number> {
  const progress = progressLine();
  await limitInlining();
  try {
    if (flags.dryRun && !flags.fix) throw failure('BAD_REQUEST', '--dry-run goes with --fix');
    const report = await lint(paths, flags, context, progress.update).finally(progress.erase);
    if (!flags.dryRun) context.output.writeText(render(report, flags, context));
    return findingsOf(report).some(({ severity }) => severity === 'error' || (flags.strict && severity === 'warning'))
      ? 1
      : 0;
  } catch (error) {
    if (!hasCode(error, 'BAD_LINT_CONFIG', 'BAD_PATHSPEC', 'BAD_REQUEST', 'OUTSIDE_REPOSITORY')) throw error;
    printMessage('error', error.message);
    return LINT_USAGE_STATUS;
  }
}
