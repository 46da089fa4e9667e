import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const nestedMacro: LintRule = {
  id: 'nested-macro',
  severity: 'error',
  summary: 'A macro defined below the top directory',
  about: 'line',
  check: ({ suspects }) =>
    problemsOfKind(suspects, 'dropped-line', (line) => line.kind === 'dropped' && line.reason === 'nested-macro'),
};
