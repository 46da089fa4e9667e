import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const directoryPattern = defineRule({
  id: 'directory-pattern',
  harm: 'proven',
  summary: 'An attribute for files, given to a directory',
  explanation:
    'Unlike in `.gitignore`, a pattern that matches a directory does not apply to the files in it. That includes ' +
    'a wildcard such as `*.bundle`, which is only a warning if it could be meant for files too. `--fix` adds ' +
    '`/**`, unless deeper directories have the same name, or the line has an unknown attribute.',
  example: {
    given: 'w docs/a.md x; w vendor/v.js x',
    wrong: { attributes: 'docs/ linguist-documentation\nvendor linguist-vendored' },
    right: { attributes: 'docs/** linguist-documentation\nvendor/** linguist-vendored' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'directory'),
});
