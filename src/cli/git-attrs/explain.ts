import type { ByteString } from '../../base/bytes.js';
import { wrap } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { pathFromArgument } from '../../git/user-paths.js';
import { explain } from '../../inspect/explain.js';
import type { Decision, Explanation, NearMiss, RuleLine } from '../../inspect/results.js';
import { namesOf } from '../../library/arguments.js';
import {
  type Colours,
  type Context,
  coloursFor,
  type DisplayFlags,
  openQuery,
  type SourceFlags,
  terminalColumns,
} from './context.js';
import { toJson } from './json.js';
import { describePlace, describeText, describeValue } from './words.js';

export interface ExplainFlags extends SourceFlags, DisplayFlags {
  readonly attr?: string[];
}

const describeLine = (rule: RuleLine, colours: Colours): string =>
  `${colours.cyan(describePlace(rule))}  ${describeText(rule.text)}`.trimEnd();

function origin(label: string, { rule, macros }: Decision, colours: Colours, note = ''): string[] {
  if (!rule) return [];
  const row = (word: string, line: RuleLine): string =>
    `    ${colours.dim(word.padEnd(9))} ${describeLine(line, colours)}`;
  return [row(label, rule) + note, ...macros.map((macro) => row('  through', macro))];
}

function describeNearMiss({ rule, reason, suggestion }: NearMiss, colours: Colours): string[] {
  return [
    `  ${colours.yellow('near miss')}  ${describeLine(rule, colours)}`,
    ...wrap(reason, (terminalColumns() ?? Number.POSITIVE_INFINITY) - 4).map((line) => `    ${line}`),
    ...suggestion.map((line, i) => `    ${i ? '      ' : colours.dim('write:')} ${colours.green(describeText(line))}`),
  ];
}

function describe({ path, attributes, nearMisses, effects }: Explanation, colours: Colours): string {
  const lines = attributes.flatMap((attribute) => [
    `  ${attribute.name}: ${colours.bold(describeValue(attribute.value))}`,
    ...(attribute.value === null && !attribute.rule ? [colours.dim('    no rule that matches mentions it')] : []),
    ...origin('from', attribute, colours),
    ...attribute.overrides.flatMap((loser) =>
      origin('overrides', loser, colours, colours.dim(`  (${describeValue(loser.value)})`)),
    ),
  ]);
  if (lines.length === 0) lines.push(colours.dim('  no rule gives it an attribute'));
  return `${[colours.bold(printable(path || '.')), ...lines, ...effects.summary.map((phrase) => `  ${colours.dim('effect')}  ${phrase}`), ...nearMisses.flatMap((miss) => describeNearMiss(miss, colours))].join('\n')}\n`;
}

export async function runExplain(
  given: readonly ByteString[],
  flags: ExplainFlags,
  { host, output }: Context,
): Promise<number> {
  const query = await openQuery(host, flags);
  const paths = await explain(
    query,
    given.map((path) => pathFromArgument(path, query.repository)),
    namesOf(flags.attr),
  );
  const colours = coloursFor(flags, host);
  output.writeText(
    flags.format === 'json' ? `${toJson({ paths })}\n` : paths.map((each) => describe(each, colours)).join('\n'),
  );
  return 0;
}
