import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const unquotedSpace: LintRule = {
  id: 'unquoted-space',
  severity: 'error',
  summary: 'A name with a space, without quotes',
  about: 'line',
  check: ({ suspects }) => problemsOfKind(suspects, 'unquoted-space'),
};
