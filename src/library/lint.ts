import { decodeText } from '../base/bytes.js';
import { checkConfig } from '../lint/config.js';
import type { LintResult } from '../lint/findings.js';
import { Linter, sourceToLint } from '../lint/linter.js';
import { findingsOf, toReport } from '../lint/report.js';
import type { LintOptions } from './api.js';
import { bytesOf, listOf, optionalBytesOf } from './arguments.js';
import type { Call } from './connection.js';

export async function lint(options: LintOptions, { repository, pacer }: Call): Promise<LintResult> {
  const source = await sourceToLint(
    repository,
    { revision: optionalBytesOf(options.source, 'source'), cached: options.cached },
    pacer,
  );
  const linter = await Linter.open(
    { repository, source, pacer },
    {
      paths: listOf(options.paths ?? [], 'paths').map((path) => bytesOf(path, 'a path')),
      prefix: '',
      since: optionalBytesOf(options.since, 'since'),
      readsContent: options.content ?? true,
      requirements: listOf(options.require ?? [], 'require').map((line) => decodeText(bytesOf(line, 'a requirement'))),
      config: options.config === undefined ? undefined : await checkConfig(options.config, 'config'),
      allowsInlineIgnores: options.inlineIgnores ?? true,
    },
  );
  const report = toReport(await linter.run());
  return { findings: findingsOf(report), checked: report.checked, notChecked: report.notChecked };
}
