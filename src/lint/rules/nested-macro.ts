import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const nestedMacro = defineRule({
  id: 'nested-macro',
  harm: 'proven',
  summary: 'A macro defined below the top directory',
  explanation: 'Only the top file can define a macro.',
  example: {
    given: 'w lib/f x',
    wrong: { shell: "echo '[attr]generated -diff' > lib/.gitattributes" },
    right: { shell: 'mv lib/.gitattributes .gitattributes' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) =>
    diagnosed(
      evidence,
      ({ kind }, line) => kind === 'dropped-line' && line.kind === 'dropped' && line.reason === 'nested-macro',
    ),
});
