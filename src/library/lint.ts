import { type ByteString, decodeText } from '../base/bytes.js';
import type { RangeRequest } from '../lint/commits/range.js';
import { badConfig, checkConfig } from '../lint/config/config.js';
import type { LintResult } from '../lint/findings.js';
import { baseTree, sourceToLint } from '../lint/gather/source.js';
import { Linter, type LintRequest } from '../lint/linter.js';
import { findingsOf, type Report, reporting, toJsonResult } from '../lint/report/report.js';
import { rememberingRefusal } from '../sources/refusals.js';
import type { LintOptions } from './api.js';
import { badRequest, bytesOf, listOf, optionalBytesOf } from './arguments.js';
import type { Call } from './connection.js';

type Snapshot = Pick<Call, 'repository' | 'pacer'>;

const policyOf = (options: LintOptions): RangeRequest => ({
  readsContent: options.content ?? true,
  requirements: listOf(options.require ?? [], 'require').map((line) => decodeText(bytesOf(line, 'a requirement'))),
  config:
    options.config === undefined ? undefined : checkConfig(options.config, (problem) => badConfig('config', problem)),
});

async function reportOnCommits(
  range: ByteString,
  options: LintOptions,
  { repository, pacer }: Snapshot,
): Promise<Report> {
  const { source, since, cached, paths = [], allPaths = false } = options;
  if (source !== undefined || since !== undefined || cached || listOf(paths, 'paths').length > 0)
    throw badRequest('commits cannot be given with source, cached, since or paths');
  const { lintRange, PUSHER_STYLE } = await import('../lint/commits/range.js');
  const run = await lintRange(repository, range, policyOf(options), pacer);
  return pacer.run(reporting(run, { ...PUSHER_STYLE, allPaths }, pacer));
}

async function report(options: LintOptions, { repository, pacer }: Snapshot): Promise<Report> {
  const range = optionalBytesOf(options.commits, 'commits');
  if (range !== undefined) return reportOnCommits(range, options, { repository, pacer });
  const source = await sourceToLint(
    repository,
    { revision: optionalBytesOf(options.source, 'source'), cached: options.cached },
    pacer,
  );
  const since = optionalBytesOf(options.since, 'since');
  const request: LintRequest = {
    paths: listOf(options.paths ?? [], 'paths').map((path) => bytesOf(path, 'a path')),
    prefix: '',
    since: since === undefined ? undefined : await baseTree(repository, since, pacer),
    ...policyOf(options),
    allowsInlineIgnores: options.inlineIgnores ?? true,
  };
  const allPaths = options.allPaths ?? false;
  return rememberingRefusal(repository, [source.tree], ['lint', request, allPaths], async () => {
    const linter = await Linter.open({ repository, source, pacer }, request);
    return pacer.run(reporting(await linter.run(), { allPaths }, pacer));
  });
}

export async function lint(options: LintOptions, snapshot: Snapshot): Promise<LintResult> {
  const made = await report(options, snapshot);
  const { checked, notChecked, omitted } = made;
  return { findings: findingsOf(made), checked, notChecked, ...(omitted > 0 && { omitted }) };
}

/** What `git-attrs lint --format json` prints. */
export const lintAsJson = async (options: LintOptions, snapshot: Snapshot): Promise<object> =>
  toJsonResult(await report(options, snapshot));
