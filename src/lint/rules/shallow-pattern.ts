import { kindStoredBy } from '../../effects/filters.js';
import { diagnosed } from '../judge/diagnosed.js';
import { defineRule } from '../judge/rule.js';

export const shallowPattern = defineRule({
  id: 'shallow-pattern',
  harm: 'possible',
  summary: 'A pattern that stops one level down, with deeper files left uncovered',
  explanation:
    '`dir/*` does not match the files in subdirectories of `dir`. With an encrypting filter, those are stored in ' +
    'plain text, which under git-crypt is an error. It is info if they miss only `text`, or an attribute for how ' +
    'they are displayed. `dir/**.png` also stops at one level: that is an error, which `--fix` corrects.',
  example: {
    given: 'w secret/a x; w secret/old/b x',
    wrong: { attributes: 'secret/* filter=crypt' },
    right: { attributes: 'secret/** filter=crypt' },
  },
  about: 'reach',
  reads: { diagnoses: true },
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
      const harm =
        isSecret && problem.paths?.length ? 'proven' : isSlight && problem.harm === 'possible' ? 'none' : problem.harm;
      yield { ...problem, harm, message: `${problem.message} ${effect}` };
    }
  },
});
