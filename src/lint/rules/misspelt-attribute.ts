import { distance } from 'fastest-levenshtein';
import { code } from '../../inspect/readings.js';
import type { LintRule } from '../rule.js';
import { KNOWN_ATTRIBUTES } from '../vocabulary.js';

/** Near a known name, but words in their own right. */
const ORDINARY_WORDS = new Set([
  'test',
  'next',
  'tex',
  'ext',
  'indent',
  'merged',
  'filler',
  'tiff',
  'gif',
  'eof',
  'eos',
  'sol',
  'tool',
  'decoding',
  'clickable',
]);

const withLettersSorted = (name: string): string => [...name].sort().join('');

function isSlipFor(name: string, known: string): boolean {
  const edits = distance(name, known);
  if (edits <= (known.length >= 10 ? 2 : 1)) return true;
  // Two neighbours swapped count as two edits.
  if (edits === 2 && withLettersSorted(name) === withLettersSorted(known)) return true;
  // `language-generated`, `lingust-vendor`
  const [family, rest] = name.split(/-(.*)/);
  const [knownFamily, knownRest] = known.split(/-(.*)/);
  if (knownFamily !== 'linguist' || rest === undefined) return false;
  return (
    (rest === knownRest && /^l[ai]n/.test(family)) ||
    (distance(family, knownFamily) <= 1 && rest.length >= 3 && knownRest.startsWith(rest))
  );
}

function intendedName(name: string): string | undefined {
  const plain = name.toLowerCase().replaceAll('_', '-');
  if (KNOWN_ATTRIBUTES.has(plain)) return plain;
  return ORDINARY_WORDS.has(plain) || plain.length > 32
    ? undefined
    : [...KNOWN_ATTRIBUTES].find((known) => isSlipFor(plain, known));
}

export const misspeltAttribute: LintRule = {
  id: 'misspelt-attribute',
  severity: 'warning',
  summary: 'A name that is nearly one that git or a forge knows',
  about: 'line',
  *check({ project, suspects, declared }) {
    for (const { file, line } of project.lines()) {
      if (line.kind === 'dropped' || suspects.get(file)?.get(line)?.reading.kind === 'unquoted-space') continue;
      for (const word of line.words) {
        const { name } = word;
        const intended =
          KNOWN_ATTRIBUTES.has(name) || declared.has(name) || project.macros.has(name) ? undefined : intendedName(name);
        if (intended === undefined) continue;
        const message = `Git records ${code(name)}, but nothing acts on it. Write ${code(intended)}, or if the name is your own, list it under "attributes" in .gitattrs.json.`;
        yield { place: { file, line, span: word }, message };
      }
    }
  },
};
