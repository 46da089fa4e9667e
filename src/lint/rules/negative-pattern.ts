import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const negativePattern = defineRule({
  id: 'negative-pattern',
  harm: 'proven',
  summary: 'A pattern that starts with `!`',
  explanation: 'Unlike `.gitignore`, an attribute file has no `!pattern`. To make an exception, add a later rule.',
  example: {
    wrong: { attributes: '*.txt text\n!raw.txt text' },
    right: { attributes: '*.txt text\nraw.txt !text' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: (evidence) =>
    diagnosed(
      evidence,
      ({ kind }, line) => kind === 'dropped-line' && line.kind === 'dropped' && line.reason === 'negative-pattern',
    ),
});
