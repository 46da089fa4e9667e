import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const bareExtension = defineRule({
  id: 'bare-extension',
  harm: 'possible',
  summary: 'An extension without its `*`',
  explanation:
    'Without `*`, the pattern matches only a file with exactly that name. Well-known dot files, such as ' +
    '`.gitignore` and `.env`, are not reported.',
  example: {
    given: 'w a.php x',
    wrong: { attributes: '.php diff=php' },
    right: { attributes: '*.php diff=php' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'bare-extension'),
});
