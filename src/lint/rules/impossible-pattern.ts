import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const impossiblePattern: LintRule = {
  id: 'impossible-pattern',
  severity: 'error',
  summary: 'A pattern that cannot match the paths that it spells',
  about: 'line',
  check: ({ suspects }) => problemsOfKind(suspects, 'impossible'),
};
