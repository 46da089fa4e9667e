import type { ByteString } from '../../base/bytes.js';
import { wrap } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { pathFromArgument } from '../../git/user-paths.js';
import { groupByRule, type NamedValue, type RuleSource } from '../../inspect/by-rule.js';
import { explain } from '../../inspect/explain.js';
import type { Explanation, NearMiss, RuleLine } from '../../inspect/results.js';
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

const wrapped = (text: string, first: string, rest = first): string[] =>
  wrap(text, (terminalColumns() ?? Number.POSITIVE_INFINITY) - rest.length).map((line, i) => (i ? rest : first) + line);

/** With `wrap`, a name and its value could end up on two lines. */
function describeValues(values: readonly NamedValue[], indent: string): string[] {
  const each = values.map(({ name, value }) => `${name}: ${describeValue(value)}`);
  const line = indent + each.join(', ');
  return line.length <= (terminalColumns() ?? line.length) ? [line] : each.map((text) => indent + text);
}

function describeSource({ rule, values, macros, overrides }: RuleSource, colours: Colours): string[] {
  const row = (word: string, line: RuleLine): string =>
    `    ${colours.dim(word.padEnd(9))} ${describeLine(line, colours)}`;
  return [
    `  ${rule ? describeLine(rule, colours) : colours.dim('from no rule')}`,
    ...describeValues(values, '    ').map((line) => colours.bold(line)),
    ...macros.map((macro) => row('through', macro)),
    ...overrides.flatMap((loser) => [
      row('overrides', loser.rule),
      ...loser.macros.map((macro) => row('  through', macro)),
    ]),
  ];
}

function describeNearMiss({ rule, reason, suggestion }: NearMiss, colours: Colours): string[] {
  return [
    `  ${colours.yellow('near miss')}  ${describeLine(rule, colours)}`,
    ...wrapped(reason, '    '),
    ...suggestion.map((line, i) => `    ${i ? '      ' : colours.dim('write:')} ${colours.green(describeText(line))}`),
  ];
}

function describe({ path, attributes, nearMisses, effects }: Explanation, colours: Colours): string {
  const rules = groupByRule(attributes).flatMap((source) => describeSource(source, colours));
  const lines = [
    colours.bold(printable(path || '.')),
    ...effects.summary.flatMap((phrase) => wrapped(phrase, '  ', '    ')),
    '',
    ...(rules.length > 0 ? rules : [colours.dim('  no rule gives it an attribute')]),
    ...nearMisses.flatMap((miss) => describeNearMiss(miss, colours)),
  ];
  return `${lines.join('\n')}\n`;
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
