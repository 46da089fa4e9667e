import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const unquotedSpace: LintRule = {
  id: 'unquoted-space',
  severity: 'error',
  summary: 'A name with a space, without quotes',
  about: 'line',
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'unquoted-space'),
};
