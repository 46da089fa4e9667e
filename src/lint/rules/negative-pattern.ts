import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const negativePattern: LintRule = {
  id: 'negative-pattern',
  severity: 'error',
  summary: 'A pattern that starts with `!`',
  about: 'line',
  check: ({ suspects }) =>
    problemsOfKind(suspects, 'dropped-line', (line) => line.kind === 'dropped' && line.reason === 'negative-pattern'),
};
