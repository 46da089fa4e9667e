import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const unquotedSpace = defineRule({
  id: 'unquoted-space',
  harm: 'proven',
  summary: 'A name with a space, without quotes',
  explanation:
    'A pattern ends at its first space. This is found where the first words spell a tracked path. `--fix` quotes ' +
    'them.',
  example: {
    given: "w 'My File.psd' x",
    wrong: { attributes: 'My File.psd lockable' },
    right: { attributes: '"My File.psd" lockable' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'unquoted-space'),
});
