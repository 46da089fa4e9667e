import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const shellGlob: LintRule = {
  id: 'shell-glob',
  severity: 'error',
  summary: 'Braces, lists and extended globs, which git takes literally',
  about: 'line',
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'shell-glob'),
};
