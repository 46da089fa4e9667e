import type { LintRule } from '../rule.js';
import { problemsOfKind } from '../suspects.js';

export const shellGlob: LintRule = {
  id: 'shell-glob',
  severity: 'error',
  summary: 'Braces, lists and extended globs, which git takes literally',
  about: 'line',
  check: ({ suspects }) => problemsOfKind(suspects, 'shell-glob'),
};
