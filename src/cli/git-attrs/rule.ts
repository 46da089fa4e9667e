import { wrap } from '../../base/prose.js';
import { usualLevelOf } from '../../lint/judge/levels.js';
import type { LintRule } from '../../lint/judge/rule.js';
import { plainHelp } from '../../lint/report/rule-help.js';
import { unknownRule } from '../../lint/rule-ids.js';
import { RULES } from '../../lint/rules/index.js';
import type { Call } from './commands/subcommand.js';
import { terminalColumns } from './context.js';

const WIDEST = 100;
const LEVEL_WIDTH = 'warning'.length;
const NARROWEST_SUMMARY = 20;

/** Off a terminal each rule has one line, for grep. */
function listRules(columns = Number.POSITIVE_INFINITY): string {
  const idWidth = Math.max(...RULES.map(({ id }) => id.length));
  const rows = RULES.toSorted((a, b) => (a.id < b.id ? -1 : 1)).map((rule) => {
    const start = `${rule.id.padEnd(idWidth)}  ${usualLevelOf(rule).padEnd(LEVEL_WIDTH)}  `;
    const summary = wrap(rule.summary, Math.max(NARROWEST_SUMMARY, columns - start.length));
    return start + summary.join(`\n${' '.repeat(start.length)}`);
  });
  return rows.join('\n');
}

function explainRule(rule: LintRule, terminal = WIDEST): string {
  const columns = Math.min(terminal, WIDEST);
  const silencing =
    `To silence one finding, put \`# gitattrs-ignore: ${rule.id}\` above the line that it names. ` +
    `To turn the rule off, write \`{ "rules": { "${rule.id}": "off" } }\` in \`.gitattrs.json\`.`;
  const [heading, footer] = [`${rule.id} (${usualLevelOf(rule)}): ${rule.summary}`, silencing].map((text) =>
    wrap(text, columns).join('\n'),
  );
  return [heading, plainHelp(rule, columns), footer].join('\n\n');
}

export function runRule({ command, context }: Call): number {
  const given = command.args.at(0);
  const rule = RULES.find(({ id }) => id === given);
  if (given !== undefined && !rule) command.showHelpAfterError(false).error(`error: ${unknownRule(given)}`);
  context.output.writeText(`${rule ? explainRule(rule, terminalColumns()) : listRules(terminalColumns())}\n`);
  return 0;
}
