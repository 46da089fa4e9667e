// Words that git records without complaint, and that nothing acts on.
import { distance } from 'fastest-levenshtein';
import { type Line, spellWord, type Word } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { code } from './suggestion.js';
import { KNOWN_ATTRIBUTES } from './vocabulary.js';

export interface Misspelling {
  readonly word: Word;
  /** What to write in the place of the word. */
  readonly fixed: ByteString;
  readonly reason: string;
}

export const DRIVER_KINDS = ['filter', 'diff', 'merge'];
export const LFS_WORDS = 'filter=lfs diff=lfs merge=lfs -text';

/** Near a known name, but words in their own right. */
const ORDINARY_WORD = /^(?:test|next|tex|ext|indent|merged|filler|tiff|gif|eof|eos|sol|tool|decoding|clickable)$/;

/** Values that only one attribute takes. */
const TELLING_VALUES: readonly [RegExp, string][] = [
  [/^(?:cr)?lf$/i, 'eol'],
  [/^(?:lfs|git-crypt)$/, 'filter'],
  [/^utf-?(?:16|32)/i, 'working-tree-encoding'],
  [/^union$/, 'merge'],
];

function isSlipFor(name: string, known: string): boolean {
  if (Math.abs(name.length - known.length) > 8) return false;
  const edits = distance(name, known);
  if (edits <= (known.length >= 10 ? 2 : 1)) return true;
  // Two neighbours swapped count as two edits, and `ignore-export` as many.
  const lettersOf = (text: string): string => `${[...text].sort()}`;
  if ((edits === 2 || known.length >= 10) && lettersOf(name) === lettersOf(known)) return true;
  // `language-generated`, `lingust-vendor`
  const [family, rest] = name.split(/-(.*)/);
  const [knownFamily, knownRest] = known.split(/-(.*)/);
  if (knownFamily !== 'linguist' || rest === undefined) return false;
  return (
    (rest === knownRest && /^l[ai]n/.test(family)) ||
    (distance(family, knownFamily) <= 1 && rest.length >= 3 && knownRest.startsWith(rest.replace(/s$/, '')))
  );
}

function fixName({ name, value }: Word, { words }: Line): ByteString | undefined {
  const plain = name.toLowerCase().replaceAll('_', '-');
  if (KNOWN_ATTRIBUTES.has(plain)) return spellWord(plain, value);
  const near = ORDINARY_WORD.test(plain) ? undefined : [...KNOWN_ATTRIBUTES].find((known) => isSlipFor(plain, known));
  if (near) return spellWord(near, value);
  if (/^(?:core\.)?autocrlf$/.test(plain) && /^(?:true|input)$/.test(`${value}`)) return 'text=auto';
  if (value === true) {
    if (/^(?:eol-(?:cr)?lf|text-auto|filter-lfs)$/.test(plain)) return plain.replace('-', '=');
    const isSaid = words.some((word) => word.value === plain);
    return isSaid
      ? undefined
      : plain === 'lf'
        ? 'eol=lf'
        : plain === 'lfs'
          ? LFS_WORDS
          : plain === 'auto'
            ? 'text=auto'
            : undefined;
  }
  if (typeof value !== 'string') return undefined;
  if (value === 'auto' && (distance(plain, 'text') <= 2 || /crlf|eol/.test(plain))) return 'text=auto';
  const told = TELLING_VALUES.find(([form]) => form.test(value))?.[1];
  // Beside the real attribute, the word is some other tool's.
  return told && !words.some((word) => word.name === told)
    ? `${told}=${told === 'eol' ? value.toLowerCase() : value}`
    : undefined;
}

function fixFilter(value: ByteString): ByteString | undefined {
  const plain =
    value
      .toLowerCase()
      .replaceAll('_', '-')
      .replace(/^"(.*)"$|,$/, '$1') || value.slice(0, -1);
  if (/^(?:git-?)?(?:lfs+|lsf|fls|lf|ifs|1fs)$/.test(plain)) return 'lfs';
  return !plain.startsWith('git-crypt-') && distance(plain, 'git-crypt') <= 2 && /^g.*c/.test(plain)
    ? 'git-crypt'
    : undefined;
}

/** Drivers that a tool sets up under a fixed name, which is long enough to tell a slip from another name. */
const TOOL_DRIVERS = new Map([
  ['merge', 'unityyamlmerge'],
  ['filter', 'nbstripout'],
]);

function fixDriver(name: string, value: ByteString): ByteString | undefined {
  const [tool, plain] = [TOOL_DRIVERS.get(name), value.toLowerCase()];
  if (tool && !plain.startsWith(tool) && plain.length < 20 && distance(plain, tool) <= 2) return tool;
  const filter = name === 'merge' ? undefined : fixFilter(value);
  // Git LFS defines no diff driver, so a slip in that one changes nothing.
  return filter === value || (name === 'diff' && filter === 'lfs') ? undefined : filter;
}

/** `isOwn` tells the project's macros and declared names. */
export function misspellingsIn(line: Line, isOwn: (name: string) => boolean): Misspelling[] {
  return line.words.flatMap((word) => {
    const { name, value } = word;
    if (DRIVER_KINDS.includes(name) && typeof value === 'string' && value !== '') {
      const driver = fixDriver(name, value);
      if (!driver) return [];
      const effect =
        name === 'filter'
          ? 'a filter of its own, and stores the files as they are'
          : `a ${name} driver of its own, and does without`;
      return { word, fixed: `${name}=${driver}`, reason: `Git takes ${code(value)} for ${effect} if it knows none.` };
    }
    const fixed = KNOWN_ATTRIBUTES.has(name) || name.length > 32 || isOwn(name) ? undefined : fixName(word, line);
    return fixed ? { word, fixed, reason: `Git records ${code(name)}, but nothing acts on it.` } : [];
  });
}
