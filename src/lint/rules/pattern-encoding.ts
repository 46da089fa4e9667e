import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const patternEncoding: LintRule = {
  id: 'pattern-encoding',
  severity: 'error',
  summary: 'A pattern in another Unicode form or code page than the path',
  about: 'line',
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'encoding'),
};
