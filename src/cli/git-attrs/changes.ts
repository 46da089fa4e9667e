// How `diff` and `log` show a change.
import { printable } from '../../base/quoting.js';
import type { AttributeChange, Decision, PathChange, RuleLine } from '../../inspect/results.js';
import type { Colours } from './context.js';
import { describePlace, describeText, describeValue } from './words.js';

export function describeChange(change: AttributeChange, colours: Colours): string {
  return `${change.name}: ${colours.red(describeValue(change.old.value))} -> ${colours.green(describeValue(change.new.value))}`;
}

export function describeRules(change: AttributeChange, colours: Colours): string {
  const row = (label: string, line: RuleLine | null): string =>
    line ? `    ${colours.dim(label)} ${colours.cyan(describePlace(line))}  ${describeText(line.text)}\n` : '';
  const rows = (label: string, { rule, macros }: Decision, other: Decision): string => {
    // Where the rule is the same, the cause is a macro that it uses.
    const changed =
      rule?.text === other.rule?.text
        ? macros.filter(({ text }) => !other.macros.some((each) => each.text === text))
        : [];
    return row(label, rule) + changed.map((macro) => row('via', macro)).join('');
  };
  return rows('was', change.old, change.new) + rows('now', change.new, change.old);
}

export function describePathChange({ path, changes }: PathChange, colours: Colours): string {
  // Changes that come from the same rules share one mention of them.
  const rules = changes.map((change) => describeRules(change, colours));
  const lines = changes.map(
    (change, i) => `  ${describeChange(change, colours)}\n${rules[i] === rules[i + 1] ? '' : rules[i]}`,
  );
  return `${colours.bold(printable(path || '.'))}\n${lines.join('')}`;
}
