import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const directoryPattern: LintRule = {
  id: 'directory-pattern',
  severity: 'error',
  summary: 'An attribute for files, given to a directory',
  about: 'line',
  check: ({ suspects }) => problemsOfKind(suspects, 'directory'),
};
