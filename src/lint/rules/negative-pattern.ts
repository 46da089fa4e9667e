import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const negativePattern: LintRule = {
  id: 'negative-pattern',
  severity: 'error',
  summary: 'A pattern that starts with `!`',
  about: 'line',
  check: (evidence) =>
    diagnosed(
      evidence,
      ({ kind }, line) => kind === 'dropped-line' && line.kind === 'dropped' && line.reason === 'negative-pattern',
    ),
};
