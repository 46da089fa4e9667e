import type { Line, Word } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { code } from '../../inspect/readings.js';
import type { Project } from '../project.js';
import type { LintRule } from '../rule.js';

const WHITESPACE_WORDS = [
  'trailing-space',
  'space-before-tab',
  'indent-with-non-tab',
  'cr-at-eol',
  'blank-at-eol',
  'blank-at-eof',
  'tab-in-indent',
  'incomplete-line',
];
const WIDEST_TAB = 63;
const UNICODE_ENCODING = /^utf-?(?:7|8(?:-mac)?|16(?:[lb]e(?:-bom)?)?|32(?:[lb]e)?)$/;
// Which names iconv knows depends on the system, so this accepts whole families.
const OTHER_ENCODING =
  /^(?:(?:us-)?ascii|ansi_|ucs|unicode|iso|latin-?\d|l\d|cp|ms[-\d_]|win(?:dows)?-|ibm|ebcdic|euc|s?jis|shift[-_]jis|koi|gb|big-?5|mac|tis|ks|uhc|johab|hz|viscii|tcvn|armscii|georgian|hp|cs|cyrillic|greek|hebrew|arabic|\d)/;

function isWhitespaceList(value: ByteString): boolean {
  const words = value.split(',').filter(Boolean);
  const isKnown = (word: string): boolean => {
    const width = /^tabwidth=(\d+)$/.exec(word)?.[1];
    if (width !== undefined) return Number(width) >= 1 && Number(width) <= WIDEST_TAB;
    // Git takes the start of a word for the word.
    return word !== '-' && WHITESPACE_WORDS.some((known) => known.startsWith(word.replace(/^-/, '')));
  };
  return words.every(isKnown) && !(words.includes('tab-in-indent') && words.includes('indent-with-non-tab'));
}

function isEncoding(value: ByteString): boolean {
  const name = value.toLowerCase().replace(/\/\/.*/, '');
  return name === '' || UNICODE_ENCODING.test(name) || OTHER_ENCODING.test(name);
}

interface Expectation {
  accepts(value: ByteString): boolean;
  /** Whether the bare name is wrong too. */
  readonly needsValue?: boolean;
  readonly advice: string;
}

const oneOf =
  (...values: string[]) =>
  (value: ByteString): boolean =>
    values.includes(value);
const noValue = (name: string): [string, Expectation] => [
  name,
  { accepts: () => false, advice: `Write \`${name}\` or \`-${name}\`.` },
];

const EXPECTATIONS = new Map<string, Expectation>([
  [
    'text',
    {
      accepts: oneOf('auto', 'input'),
      advice: 'Write `text`, `-text` or `text=auto`, and choose line ends with a separate `eol=lf` or `eol=crlf`.',
    },
  ],
  ['crlf', { accepts: oneOf('auto', 'input'), advice: 'Write `text`, `-text`, `text=auto` or `eol=lf`.' }],
  ['eol', { accepts: oneOf('lf', 'crlf'), needsValue: true, advice: 'Write `eol=lf` or `eol=crlf`.' }],
  [
    'whitespace',
    {
      accepts: isWhitespaceList,
      advice: `List any of ${WHITESPACE_WORDS.join(', ')} and tabwidth=N, but not both kinds of indent.`,
    },
  ],
  [
    'conflict-marker-size',
    {
      accepts: (value) => /^\+?0*[1-9]\d*$/.test(value),
      needsValue: true,
      advice: 'Give a number, as in `conflict-marker-size=32`.',
    },
  ],
  [
    'working-tree-encoding',
    {
      accepts: isEncoding,
      needsValue: true,
      advice: 'Name an encoding that iconv knows, such as `UTF-16LE-BOM` or `CP1252`.',
    },
  ],
  ...['binary', 'delta', 'export-ignore', 'export-subst', 'ident'].map(noValue),
]);

function judge(line: Line, word: Word, project: Project): { message: string; mended?: ByteString } | undefined {
  const { name, value } = word;
  const written = line.text.slice(word.start, word.end);
  if (typeof value !== 'string' && written.includes('=')) {
    const [bare] = written.split('=');
    return {
      message: `Git reads ${code(written)} as ${code(bare)} and throws the value away. Write ${code(bare)} or ${code(written.slice(1))}.`,
    };
  }
  const isMacroWithFlag =
    project.macros.has(name) && /^(?:true|false|yes|no|on|off)$/i.test(typeof value === 'string' ? value : '');
  const expected = isMacroWithFlag ? noValue(name)[1] : EXPECTATIONS.get(name);
  if (!expected || (typeof value === 'string' ? expected.accepts(value) : !(value === true && expected.needsValue)))
    return undefined;
  if (typeof value === 'string' && expected.accepts(value.toLowerCase())) {
    const mended = `${name}=${value.toLowerCase()}`;
    return {
      message: `Git ignores ${code(written)}, because letter case counts in values. Write ${code(mended)}.`,
      mended,
    };
  }
  const effect =
    name === 'working-tree-encoding'
      ? 'cannot add or check out a file with'
      : project.macros.has(name)
        ? 'does not expand the macro in'
        : 'cannot use';
  return { message: `Git ${effect} ${code(written)}. ${expected.advice}` };
}

export const invalidValue: LintRule = {
  id: 'invalid-value',
  severity: 'error',
  summary: 'A value that means nothing to git',
  about: 'line',
  *check({ project }) {
    for (const { file, line } of project.lines()) {
      for (const word of line.kind === 'dropped' ? [] : line.words) {
        const { message, mended } = judge(line, word, project) ?? {};
        const lines = mended && [line.text.slice(0, word.start) + mended + line.text.slice(word.end)];
        if (message)
          yield { place: { file, line, span: word }, message, fix: lines ? { line: line.number, lines } : undefined };
      }
    }
  },
};
