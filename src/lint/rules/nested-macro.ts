import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const nestedMacro: LintRule = {
  id: 'nested-macro',
  severity: 'error',
  summary: 'A macro defined below the top directory',
  about: 'line',
  check: (evidence) =>
    diagnosed(
      evidence,
      ({ kind }, line) => kind === 'dropped-line' && line.kind === 'dropped' && line.reason === 'nested-macro',
    ),
};
