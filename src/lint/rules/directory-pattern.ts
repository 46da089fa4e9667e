import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const directoryPattern: LintRule = {
  id: 'directory-pattern',
  severity: 'error',
  summary: 'An attribute for files, given to a directory',
  about: 'line',
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'directory'),
};
