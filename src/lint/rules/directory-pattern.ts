import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const directoryPattern = defineRule({
  id: 'directory-pattern',
  harm: 'proven',
  summary: 'An attribute for files, given to a directory',
  explanation:
    'Attributes do not pass from a directory to its files. That goes for a class or a wildcard that names one ' +
    'too, such as `*.bundle`; it is a warning where files could have been meant as well. `--fix` adds `/**`, ' +
    'unless deeper directories have the same name, or the line has a word that we do not know.',
  example: {
    given: 'w docs/a.md x; w vendor/v.js x',
    wrong: { attributes: 'docs/ linguist-documentation\nvendor linguist-vendored' },
    right: { attributes: 'docs/** linguist-documentation\nvendor/** linguist-vendored' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'directory'),
});
