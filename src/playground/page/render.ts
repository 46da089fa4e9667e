import { counted, withCommas } from '../../base/prose.js';
import { printable } from '../../base/quoting.js';
import { describePlace, describeText, describeValue } from '../../cli/git-attrs/words.js';
import { groupByRule, type RuleSource } from '../../inspect/by-rule.js';
import type { Explanation, NearMiss, RuleLine } from '../../inspect/results.js';
import { describeOmitted, describeTotals, type Report, type ShownFinding } from '../../lint/report/report.js';
import { RULES } from '../../lint/rules/index.js';

type Child = Node | string;

/** `tag` may be followed by classes, as in `div.notice`. Strings go in as text, so a link cannot bring markup. */
export function element(tag: string, ...children: (Child | Child[])[]): HTMLElement {
  const [name, ...classes] = tag.split('.');
  const made = document.createElement(name);
  made.classList.add(...classes);
  for (const child of children.flat()) made.append(child);
  return made;
}

const prose = (text: string): Child[] => text.split('`').map((part, i) => (i % 2 ? element('code', part) : part));

export const notice = (message: string): HTMLElement => element('div.notice.error', printable(message));

/** A click on it selects the line in its editor. */
function placeButton(place: RuleLine): HTMLElement {
  if (place.file === '[builtin]') return element('span.minor', "git's own");
  const button = element('button.place', describePlace(place));
  Object.assign(button.dataset, { file: place.file, line: place.line });
  return button;
}

const cite = (line: RuleLine): Child[] => [placeButton(line), ' ', element('code', describeText(line.text))];

function renderSource({ rule, values, macros, overrides }: RuleSource): HTMLElement {
  const row = (word: string, line: RuleLine): HTMLElement =>
    element('div.detail', element('span.minor', `${word} `), cite(line));
  // The comma goes with its pair, so that no line starts with one.
  const pairs = values.flatMap(({ name, value }, i) => [
    element('b', `${name}: ${describeValue(value)}${i < values.length - 1 ? ',' : ''}`),
    ' ',
  ]);
  return element(
    'div.source',
    element('div', rule ? cite(rule) : []),
    element('div.detail', pairs),
    macros.map((macro) => row('through', macro)),
    overrides.flatMap((loser) => [row('overrides', loser.rule), ...loser.macros.map((macro) => row('through', macro))]),
  );
}

const renderNearMiss = ({ rule, reason, suggestion }: NearMiss): HTMLElement =>
  element(
    'div.notice.warning',
    element('div', 'Near miss: ', cite(rule)),
    element('div', prose(reason)),
    suggestion.map((line, i) => element('div', i ? 'and ' : 'Write ', element('code', describeText(line)))),
  );

export function renderPath(answer: Explanation | { path: string; error: string }): HTMLElement {
  const heading = element('h3', printable(answer.path || '.'));
  if ('error' in answer) return element('section', heading, notice(answer.error));
  const sources = groupByRule(answer.attributes).map(renderSource);
  return element(
    'section',
    heading,
    element(
      'ul',
      answer.effects.summary.map((phrase) => element('li', phrase)),
    ),
    sources.length > 0 ? sources : element('p.minor', 'No rule gives it an attribute.'),
    answer.nearMisses.map(renderNearMiss),
  );
}

function renderFinding({ finding, count, source }: ShownFinding): HTMLElement {
  const { rule, severity, file, line, message, paths } = finding;
  const [before, marked, after] = (source ?? []).map((part) => printable(part.replaceAll('\t', ' ')));
  const more = count > paths.length ? ` and ${withCommas(count - paths.length)} more` : '';
  const explanation = RULES.find(({ id }) => id === rule)?.explanation ?? '';
  return element(
    `div.notice.finding.${severity}`,
    element(
      'div',
      element('b', `${severity} ${rule} `),
      line ? placeButton({ file, line, text: '' }) : printable(file),
    ),
    source ? element('div', element('code', before, element('mark', marked), after)) : [],
    element('div', prose(message)),
    paths.length > 0 ? element('div', element('code', paths.map(printable).join(', ')), more) : [],
    element('details', element('summary', 'About this rule'), prose(explanation)),
  );
}

export function renderReport(report: Report): HTMLElement[] {
  const totals = report.details.length > 0 ? describeTotals(report) : 'No findings';
  return [
    element('p', `${totals} in ${counted(report.checked.files, 'attribute file')}. ${describeOmitted(report)}`),
    ...report.details.map(renderFinding),
  ];
}
