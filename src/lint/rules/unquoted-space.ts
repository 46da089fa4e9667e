import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const unquotedSpace = defineRule({
  id: 'unquoted-space',
  harm: 'proven',
  summary: 'A name with an unquoted space, which ends the pattern',
  explanation:
    'A pattern ends at its first space, and git reads the rest as attributes. Lint reports this when the first ' +
    'words spell a tracked path. `--fix` writes each space as `[[:space:]]`, which Git LFS and Linguist ' +
    'understand too.',
  example: {
    given: "w 'My File.psd' x",
    wrong: { attributes: 'My File.psd lockable' },
    right: { attributes: 'My[[:space:]]File.psd lockable' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'unquoted-space'),
});
