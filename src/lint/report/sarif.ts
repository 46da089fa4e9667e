import type { Log, Result } from 'sarif';
import { encodeText } from '../../base/bytes.js';
import { printable } from '../../base/quoting.js';
import type { Finding } from '../findings.js';
import { usualLevelOf } from '../judge/levels.js';
import { RULES } from '../rules/index.js';
import { describeNotChecked, describeOmitted, findingsOf, type Report } from './report.js';
import { markdownHelp, plainHelp } from './rule-help.js';

const LEVELS = { error: 'error', warning: 'warning', info: 'note' } as const;

const uriOf = (path: string): string =>
  encodeText(path).replace(
    /[^\w./~-]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );

/** In a message, `[a](b)` is a link and `{0}` is a placeholder. */
const escapeMessage = (text: string): string => text.replace(/\](?=\()/g, '\\]').replace(/[{}]/g, '$&$&');

function resultOf({ rule, severity, file, line, column, message, paths }: Finding): Result {
  // GitHub wants a region, so a finding about a whole file stands at its start.
  const region = { startLine: line ?? 1, startColumn: column ?? 1 };
  const text = escapeMessage([message, ...paths.map(printable)].join('\n'));
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ id }) => id === rule),
    level: LEVELS[severity],
    message: { text },
    locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file), uriBaseId: '%SRCROOT%' }, region } }],
  };
}

export function toSarif(report: Report, version: string): Log {
  const notes = [describeNotChecked(report), describeOmitted(report)].filter(Boolean);
  const rules = RULES.map((rule) => ({
    id: rule.id,
    shortDescription: { text: rule.summary },
    fullDescription: { text: rule.explanation },
    help: { text: plainHelp(rule), markdown: markdownHelp(rule) },
    defaultConfiguration: { level: LEVELS[usualLevelOf(rule)] },
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'git-attrs lint', version, rules } },
        columnKind: 'utf16CodeUnits',
        invocations: [
          {
            executionSuccessful: true,
            toolExecutionNotifications: notes.map((text) => ({ level: 'note', message: { text } })),
          },
        ],
        results: findingsOf(report).map(resultOf),
      },
    ],
  };
}
