import { expect, test } from 'vitest';
import { usualLevelOf } from '../../src/lint/judge/levels.js';
import { markdownHelp } from '../../src/lint/report/rule-help.js';
import { RULES } from '../../src/lint/rules/index.js';

const INTRODUCTION = `<!-- Made from src/lint/rules by \`npm run docs\`. -->

# Rules

These are the rules of [lint](lint.md), in the order in which to fix what they find. Each starts with its usual
[level](lint.md#levels). A mistake that affects no tracked file is info, or is not reported, but a line that git drops is
always an error. If attributes are new to you, start with [Attributes in brief](git-attrs.md#attributes-in-brief).

These are never an error or a warning: \`export-ignore\` on a directory, a pattern for a submodule itself, extensions that
the repository does not use, binary content under \`text=auto\`, CRLF line ends in the attribute file, the project's own
attributes and macros, and an exception below a wider rule.`;

function section(rule) {
  const level = usualLevelOf(rule).replace(/^./, (letter) => letter.toUpperCase());
  return `## ${rule.id}\n\n${markdownHelp({ ...rule, explanation: `${level}. ${rule.explanation}` }, 120)}`;
}

test('docs/rules.md says what the rules declare; `npm run docs` writes it anew', async () => {
  await expect(`${[INTRODUCTION, ...RULES.map(section)].join('\n\n')}\n`).toMatchFileSnapshot('../../docs/rules.md');
});
