import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const unquotedSpace = defineRule({
  id: 'unquoted-space',
  harm: 'proven',
  summary: 'A name with a bare space, which ends the pattern',
  explanation:
    'A pattern ends at its first space. This is found where the first words spell a tracked path. `--fix` spells ' +
    'each space as `[[:space:]]`, which Git LFS and Linguist read too.',
  example: {
    given: "w 'My File.psd' x",
    wrong: { attributes: 'My File.psd lockable' },
    right: { attributes: 'My[[:space:]]File.psd lockable' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'unquoted-space'),
});
