import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const shellGlob = defineRule({
  id: 'shell-glob',
  harm: 'proven',
  summary: 'A pattern with braces, a list or an extended glob, which git takes literally',
  explanation:
    'Git matches braces, `@(a|b)` and comma lists literally, so the pattern misses its files. It is fine if a ' +
    'tracked file really has that name. `--fix` writes one line for each choice.',
  example: {
    given: 'w a.png x',
    wrong: { attributes: '*.{png,jpg} binary' },
    right: { attributes: '*.png binary\n*.jpg binary' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'shell-glob'),
});
