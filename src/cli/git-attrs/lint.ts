import { type ByteString, decodeText } from '../../base/bytes.js';
import { failure, hasCode } from '../../base/errors.js';
import { MIB } from '../../base/limits.js';
import { Pacer } from '../../base/pacer.js';
import type { Repository } from '../../git/repository.js';
import { Resources } from '../../git/resources.js';
import { loadConfigFile } from '../../lint/config/config-file.js';
import type { LintConfig } from '../../lint/findings.js';
import { fetchBlobsCommand, HintedError } from '../../lint/gather/hints.js';
import { baseTree, sourceToLint } from '../../lint/gather/source.js';
import { blocks, isAlarm } from '../../lint/judge/levels.js';
import type { LintRun } from '../../lint/linter.js';
import { Linter } from '../../lint/linter.js';
import { formatGitHub } from '../../lint/report/github.js';
import { toCodeQuality } from '../../lint/report/gitlab.js';
import { describeNotChecked, type Report, toJsonResult, toReport } from '../../lint/report/report.js';
import { toSarif } from '../../lint/report/sarif.js';
import { formatText } from '../../lint/report/text.js';
import { isRuleId, unknownRule } from '../../lint/rule-ids.js';
import type { Query } from '../../sources/query.js';
import { joinPath } from '../../system/paths.js';
import { keepHeapSmall, limitInlining } from '../../system/v8-flags.js';
import { FATAL_STATUS, LINT_USAGE_STATUS } from '../exit.js';
import { VERSION } from '../version.js';
import {
  type Context,
  coloursFor,
  type DisplayFlags,
  openRepository,
  printHint,
  printMessage,
  type SourceFlags,
  terminalColumns,
} from './context.js';
import { toJson } from './json.js';
import { pathWriter } from './path-list.js';
import { ProgressLine } from './progress.js';

export interface LintFlags extends SourceFlags, DisplayFlags {
  readonly since?: ByteString;
  readonly commits?: ByteString;
  readonly content: boolean;
  readonly strict?: boolean;
  readonly require?: ByteString[];
  readonly config?: ByteString;
  readonly inlineIgnores: boolean;
  readonly showInfo?: boolean;
  readonly allPaths?: boolean;
  readonly pathsOf?: ByteString;
  readonly z?: boolean;
  readonly fix?: boolean;
  readonly unsafe?: boolean;
  readonly dryRun?: boolean;
}

// Each blob is read once, so little is worth keeping but the pages of a pack's index.
const CACHE_BYTES = 20 * MIB;
const SHARE_OF_PAGES = 0.8;

function render(report: Report, flags: LintFlags, { host }: Context): string {
  switch (flags.format) {
    case 'json':
      return `${toJson(toJsonResult(report))}\n`;
    case 'github':
      return formatGitHub(report);
    case 'gitlab':
      return `${toJson(toCodeQuality(report))}\n`;
    case 'sarif':
      return `${toJson(toSarif(report, VERSION))}\n`;
    default:
      return formatText(report, {
        colours: coloursFor(flags, host),
        columns: terminalColumns(),
        showsInfo: flags.showInfo ?? false,
      });
  }
}

export const loadGivenConfig = async (
  given: ByteString | undefined,
  { host }: Context,
): Promise<LintConfig | undefined> =>
  given === undefined ? undefined : loadConfigFile(joinPath(host.cwd, given), decodeText(given));

/** Says what was not read, or was read from elsewhere than the user may think. */
function printHints(
  { repository, source }: Query,
  { checked, notChecked, diagnostics }: LintRun,
  flags: LintFlags,
): void {
  const { host, location } = repository;
  if (source.kind === 'tree' && (flags.cached || (flags.source === undefined && location.workTree !== undefined)))
    printHint(host, 'nothing is checked out or staged here, so HEAD was read');
  if (source.kind !== 'tree' && checked.paths === 0 && flags.since === undefined)
    printHint(host, 'no file is tracked yet, so the rules were not tried on any; run `git add` first');
  if (notChecked.missing > 0)
    printHint(host, `\`${fetchBlobsCommand(repository, source.tree)}\` fetches the blobs that were not checked`);
  if (location.prefix !== '' && flags.format === 'text' && diagnostics.some(isAlarm))
    printHint(host, 'paths and commands start from the top of the work tree');
}

function checkFlags(paths: readonly ByteString[], { commits, dryRun, unsafe, fix, pathsOf, z }: LintFlags): void {
  if (commits !== undefined && paths.length > 0) throw failure('BAD_REQUEST', '--commits takes no paths');
  if (dryRun && !fix) throw failure('BAD_REQUEST', '--dry-run goes with --fix');
  if (unsafe && !fix) throw failure('BAD_REQUEST', '--unsafe goes with --fix');
  if (z && pathsOf === undefined) throw failure('BAD_REQUEST', '-z goes with --paths-of');
  if (pathsOf !== undefined && !isRuleId(pathsOf)) throw failure('BAD_REQUEST', unknownRule(pathsOf));
}

function printPathsOf(
  { diagnostics }: Pick<LintRun, 'diagnostics'>,
  repository: Repository,
  flags: LintFlags,
  { output }: Context,
): void {
  const found = diagnostics.filter((each) => each.rule.id === flags.pathsOf && (flags.showInfo || isAlarm(each)));
  [...new Set(found.flatMap((each) => each.paths))]
    .sort()
    .forEach(pathWriter(output, repository, { z: flags.z, prefix: repository.location.prefix }));
}

async function lintCommits(
  range: ByteString,
  config: LintConfig | undefined,
  flags: LintFlags,
  context: Context,
): Promise<number> {
  const { lintRange, PUSHER_STYLE } = await import('../../lint/commits/range.js');
  const repository = openRepository(context.host);
  const request = { config, readsContent: flags.content, requirements: flags.require?.map(decodeText) ?? [] };
  const run = await lintRange(repository, range, request, new Pacer());
  if (flags.pathsOf !== undefined) {
    printPathsOf(run, repository, flags, context);
    return 0;
  }
  const report = toReport(run, { ...PUSHER_STYLE, allPaths: flags.allPaths ?? false });
  context.output.writeText(render(report, flags, context));
  const isStrict = flags.strict === true;
  return run.diagnostics.some((each) => blocks(each, { isStrict })) || (isStrict && describeNotChecked(report)) ? 1 : 0;
}

async function lint(paths: readonly ByteString[], flags: LintFlags, context: Context): Promise<number> {
  checkFlags(paths, flags);
  const config = await loadGivenConfig(flags.config, context);
  if (flags.commits !== undefined) return lintCommits(flags.commits, config, flags, context);
  const repository = openRepository(context.host, { keepsTrees: false }, new Resources(CACHE_BYTES, SHARE_OF_PAGES));
  const { prefix, workTree } = repository.location;
  if (flags.fix && workTree === undefined) throw failure('BAD_REQUEST', '--fix needs a work tree');
  const pacer = new Pacer();
  const query = {
    repository,
    pacer,
    source: await sourceToLint(repository, { revision: flags.source, cached: flags.cached }, pacer),
  };
  if (flags.since === undefined) limitInlining();
  const progress = new ProgressLine();
  const linter = await Linter.open(query, {
    paths,
    prefix,
    since: flags.since === undefined ? undefined : await baseTree(repository, flags.since, pacer),
    readsContent: flags.content,
    requirements: flags.require?.map(decodeText) ?? [],
    config,
    allowsInlineIgnores: flags.inlineIgnores,
    onProgress: progress.counter('Reading blobs'),
    onLarge: keepHeapSmall,
    // An edit must be proved on every path that it can reach.
    readsAll: flags.fix,
  });
  let run = await linter.run().finally(progress.erase);
  if (flags.pathsOf !== undefined) {
    printPathsOf(run, repository, flags, context);
    return 0;
  }
  if (flags.fix) run = await (await import('./lint-fix.js')).fix(linter, run, flags, context);
  const report = toReport(run, { allPaths: flags.allPaths ?? false });
  if (!flags.dryRun) context.output.writeText(render(report, flags, context));
  context.output.flush();
  printHints(query, run, flags);
  const isDoubtful = report.totals.warning > 0 || describeNotChecked(report) !== '';
  return report.totals.error > 0 || (flags.strict && isDoubtful) ? 1 : 0;
}

/** Gives a linter's statuses to the errors of `work`. */
export async function withLintStatuses({ host }: Context, work: () => Promise<number>): Promise<number> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof HintedError) {
      printMessage('fatal', error.problem.message);
      printHint(host, error.hint);
      return FATAL_STATUS;
    }
    if (!hasCode(error, 'BAD_LINT_CONFIG', 'BAD_PATHSPEC', 'BAD_REQUEST', 'OUTSIDE_REPOSITORY')) throw error;
    printMessage('error', error.message);
    return LINT_USAGE_STATUS;
  }
}

export const runLint = (paths: readonly ByteString[], flags: LintFlags, context: Context): Promise<number> =>
  withLintStatuses(context, () => lint(paths, flags, context));
