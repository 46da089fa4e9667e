import type { Line, Word } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { EXPORT_IGNORE, KNOWN_ATTRIBUTES } from '../../diagnose/vocabulary.js';
import { deadWhitespaceItems, WHITESPACE_ITEMS } from '../../diagnose/whitespace-list.js';
import { ENCODING, isUsableEncoding } from '../../effects/working-tree-encoding.js';
import { cureOf, guess } from '../cure.js';
import type { Project } from '../gather/project.js';
import { replace } from '../judge/edits.js';
import { defineRule, type Harm } from '../judge/rule.js';

interface BadValue {
  readonly message: string;
  /** Where it is given to a tracked path. */
  readonly harm: Harm;
  /** What to write in the place of the word, which may be nothing at all. */
  readonly fixed?: ByteString | undefined;
  readonly isExact?: boolean;
  /** For where there is no such word. */
  readonly advice?: string;
}

const LINE_END_VALUES = new Map([
  ['text', ['auto', 'input']],
  ['crlf', ['auto', 'input']],
  ['eol', ['lf', 'crlf']],
]);
const FLAGS = new Set(['binary', 'delta', EXPORT_IGNORE, 'export-subst', 'ident']);
const [YES, NO] = [/^(?:true|yes|on|1)$/i, /^(?:false|no|off|0)$/i];

/** `text=auto` and not `text`, which would also convert binary files. */
function fixLineEnds(name: string, value: ByteString): ByteString | undefined {
  const plain = value.toLowerCase().replace(/^["']|["',;]$/g, '');
  if (/^auto[,;]eol=(?:cr)?lf$/.test(plain)) return `${name}=${plain.replace(/[,;]/, ' ')}`;
  if (LINE_END_VALUES.get(name)?.includes(plain)) return `${name}=${plain}`;
  if (name === 'eol')
    return /^(?:native|auto)$/.test(plain)
      ? ''
      : /^(?:unix|if|1f)$/.test(plain)
        ? 'eol=lf'
        : /^(?:dos|windows|clrf|crfl|lfcr)$/.test(plain)
          ? 'eol=crlf'
          : undefined;
  return /^(?:cr)?lf$/.test(plain)
    ? `text=auto eol=${plain}`
    : YES.test(plain)
      ? 'text=auto'
      : NO.test(plain) || plain === 'binary'
        ? '-text'
        : undefined;
}

function judgeValue(name: string, value: ByteString | true, word: ByteString, isMacro: boolean): BadValue | undefined {
  if (!isMacro && !KNOWN_ATTRIBUTES.has(name)) return undefined;
  const written = code(word);
  const text = value === true ? '' : value;
  const unusable = `Git cannot use ${written}.`;
  const accepted = LINE_END_VALUES.get(name);
  if (accepted) {
    if (value === true ? name !== 'eol' : accepted.includes(value)) return undefined;
    const fixed = fixLineEnds(name, text);
    const isExact = accepted.includes(text.toLowerCase());
    const message = isExact ? `Git ignores ${written}, because letter case counts in values.` : unusable;
    const advice = name === 'eol' ? 'Its values are `lf` and `crlf`.' : 'Its only values are `auto` and `input`.';
    // Without `eol`, the machine chooses, which is what `eol=native` asks for.
    return { message, harm: fixed === '' ? 'none' : 'proven', fixed, isExact, advice };
  }
  if (name === ENCODING && (value === true || !isUsableEncoding(value))) {
    const fixed = /^utf-?8/i.test(text) ? '' : /^utf-?(?:16|32)/i.exec(text)?.[0].replace(/^/, `${name}=`);
    const advice = 'Name an encoding that iconv knows, such as `UTF-16LE-BOM` or `CP1252`.';
    return { message: `Git cannot add a file with ${written}.`, harm: 'proven', fixed, advice };
  }
  if (name === 'conflict-marker-size' && !/^\+?0*[1-9]\d*$/.test(text))
    return { message: unusable, harm: 'possible', advice: 'Give a number, as in `conflict-marker-size=32`.' };
  const dead = name === 'whitespace' ? deadWhitespaceItems(text) : [];
  if (dead.length > 0) {
    const rest = text
      .split(',')
      .filter((item) => item && !dead.includes(item))
      .join(',');
    const message = `Git cannot use ${dead.map(code).join(' or ')} in this list. It knows ${WHITESPACE_ITEMS.join(', ')} and tabwidth=N, and takes only one kind of indent.`;
    return { message, harm: 'possible', fixed: rest && `${name}=${rest}` };
  }
  if (value === true || !(FLAGS.has(name) || (isMacro && (YES.test(value) || NO.test(value))))) return undefined;
  const message = isMacro ? `Git does not expand the macro in ${written}.` : unusable;
  return { message, harm: NO.test(value) ? 'none' : 'proven', fixed: NO.test(value) ? `-${name}` : name };
}

function judgeWord(line: Line, word: Word, project: Project): BadValue | undefined {
  const { name, value } = word;
  const written = line.text.slice(word.start, word.end);
  if (typeof value === 'string' || value === true) return judgeValue(name, value, written, project.macros.has(name));
  if (!written.includes('=')) return undefined;
  const [bare] = written.split('=');
  // `-filter=lfs` is how many people take a file out of LFS, and it does just that.
  const isMeant = /=(?:lfs|git-crypt)$/.test(written) || line.words.some((each) => each.name === 'binary');
  const message = `Git reads ${code(written)} as ${code(bare)} and throws the value away, which only ${code(written.slice(1))} would give.`;
  // A union merge is better not switched on by advice.
  const wantsDriver = !isMeant && /^-merge=(?!union$)./.test(written);
  return { message, harm: isMeant ? 'none' : 'possible', fixed: wantsDriver ? written.slice(1) : bare };
}

export const invalidValue = defineRule({
  id: 'invalid-value',
  harm: 'proven',
  summary: 'A value that means nothing to git',
  explanation:
    'Git cannot use this value, as in `text=lf` or `binary=true`, or cannot add a file with this encoding, such ' +
    'as `UTF-16BE-BOM` or `UTF-8-BOM`. It is a warning for an item of `whitespace` that has no effect, a bad ' +
    '`conflict-marker-size`, and a value that git discards, as in `-merge=union`. `eol=native` and `-filter=lfs` ' +
    'do what was meant, and are info. `--fix` corrects letter case.',
  example: {
    given: 'w a.bat x; w a.cmd x',
    wrong: { attributes: '*.bat text=auto,eol=crlf\n*.cmd eol=CRLF' },
    right: { attributes: '*.bat text=auto eol=crlf\n*.cmd eol=crlf' },
  },
  about: 'line',
  reads: {},
  *check({ project }) {
    for (const { file, line } of project.lines()) {
      for (const word of line.kind === 'dropped' ? [] : line.words) {
        const fault = judgeWord(line, word, project);
        if (!fault) continue;
        const { message, fixed, isExact } = fault;
        const paths =
          line.kind === 'macro'
            ? project.pathsUnderMacro(line.name)
            : project.pathsOf(file, line, { withDirectories: word.name === EXPORT_IGNORE });
        const lines =
          fixed === undefined
            ? undefined
            : fixed === '' && line.words.length === 1
              ? []
              : [withText(line, word, fixed)];
        yield {
          place: { file, line, span: word },
          harm: paths.length > 0 ? fault.harm : 'none',
          message,
          cure: lines ? cureOf(isExact === true, replace({ file, line }, lines)) : guess(fault.advice),
          paths,
        };
      }
    }
  },
});
