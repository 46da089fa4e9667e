import { kindStoredBy } from '../../effects/filters.js';
import { diagnosed } from '../judge/diagnosed.js';
import type { LintRule } from '../judge/rule.js';

export const shallowPattern: LintRule = {
  id: 'shallow-pattern',
  severity: 'warning',
  summary: 'A pattern that stops one level down, with deeper files left uncovered',
  about: 'reach',
  *check(evidence) {
    for (const problem of diagnosed(evidence, ({ kind }) => kind === 'shallow')) {
      const words = problem.place?.line?.words ?? [];
      const isFilter = words.some(({ name, value }) => name === 'filter' && typeof value === 'string');
      const isSecret = words.some(({ name, value }) => name === 'filter' && kindStoredBy(`${value}`) === 'ciphertext');
      const isSlight = words.every(({ name, value }) => value !== false && /^(?:text|diff|whitespace)$/.test(name));
      const effect = isSecret
        ? 'Deeper files are not encrypted. A secret that has been pushed in the clear is exposed: replace it.'
        : isFilter
          ? 'Deeper files are stored without the filter: if it encrypts, in plain text.'
          : 'Deeper files do not get its attributes.';
      const severity =
        isSecret && problem.paths?.length
          ? 'error'
          : isSlight && problem.severity === 'warning'
            ? 'info'
            : problem.severity;
      yield { ...problem, severity, message: `${problem.message} ${effect}` };
    }
  },
};
