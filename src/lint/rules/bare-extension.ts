import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const bareExtension: LintRule = {
  id: 'bare-extension',
  severity: 'warning',
  summary: 'An extension without its `*`',
  about: 'line',
  check: (evidence) => diagnosed(evidence, ({ kind }) => kind === 'bare-extension'),
};
