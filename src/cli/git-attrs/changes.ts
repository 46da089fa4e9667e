// How `diff` and `log` show a change.
import { printable } from '../../base/quoting.js';
import type { AttributeChange, Decision, PathChange } from '../../inspect/results.js';
import type { Colours } from './context.js';
import { describePlace, describeText, describeValue } from './words.js';

export function describeChange(change: AttributeChange, colours: Colours): string {
  return `${change.name}: ${colours.red(describeValue(change.old.value))} -> ${colours.green(describeValue(change.new.value))}`;
}

export function describeRules(change: AttributeChange, colours: Colours): string {
  const row = (label: string, { rule }: Decision): string =>
    rule ? `    ${colours.dim(label)} ${colours.cyan(describePlace(rule))}  ${describeText(rule.text)}\n` : '';
  return row('was', change.old) + row('now', change.new);
}

export function describePathChange({ path, changes }: PathChange, colours: Colours): string {
  // Changes that come from the same rules share one mention of them.
  const rules = changes.map((change) => describeRules(change, colours));
  const lines = changes.map(
    (change, i) => `  ${describeChange(change, colours)}\n${rules[i] === rules[i + 1] ? '' : rules[i]}`,
  );
  return `${colours.bold(printable(path || '.'))}\n${lines.join('')}`;
}
