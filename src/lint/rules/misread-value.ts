import type { Line, Span, Word } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { withoutCr, withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { cureOf } from '../cure.js';
import { replace } from '../judge/edits.js';
import { defineRule, type Harm, type Problem } from '../judge/rule.js';

interface Misreading {
  readonly span: Span;
  readonly message: string;
  /** Where it is given to a tracked path. By default `possible`. */
  readonly harm?: Harm;
  /** The line as it was meant. */
  readonly fixed: ByteString | undefined;
  readonly isExact?: boolean;
}

const LINGUIST_FLAG = /^linguist-(?:generated|vendored|documentation|detectable)$/;
const [YES, NO] = [/^["']?(?:true|yes|on|1)["',;]?$/i, /^["']?(?:false|no|off|0)["',;]?$/i];

async function misreadWord(line: Line, word: Word): Promise<Misreading | undefined> {
  const { name, value } = word;
  if (typeof value !== 'string') return undefined;
  const as = (text: ByteString | undefined): ByteString | undefined => text && withText(line, word, text);
  const written = code(`${name}=${value}`);
  if (LINGUIST_FLAG.test(name) && value !== 'false' && NO.test(value)) {
    const message = `Linguist takes only the exact \`false\` for false, so to it ${written} means true.`;
    return { span: word, message, fixed: as(`${name}=false`), isExact: true };
  }
  if (name === 'lockable' && value !== 'true' && YES.test(value))
    return { span: word, message: `Git LFS ignores ${written}.`, fixed: as(name), isExact: true };
  if (name !== 'linguist-language') return undefined;
  const meant = await (await import('../intent/languages.js')).nearestLanguage(value);
  if (meant === value) return undefined;
  const message = `Linguist knows no language ${code(value)}, and leaves such a file out of its statistics.`;
  return { span: word, message, fixed: as(meant && `${name}=${meant}`) };
}

/** Git LFS has a parser of its own, which splits a line only at spaces. */
function misreadTab(line: Line): Misreading | undefined {
  const { text, headSpan, words } = line;
  const isGlued = ({ start, end }: Span): boolean =>
    (text[start - 1] === '\t' && /\S/.test(text.slice(0, start))) || (text[end] === '\t' && /\S/.test(text.slice(end)));
  const losesPattern = text[headSpan.start] !== '"' && isGlued(headSpan);
  const lost = words.filter(
    (word) => (losesPattern || isGlued(word)) && !/^\s*"[^"]*"\s*$/.test(text.slice(0, word.start)),
  );
  const lock = lost.find(({ name, value }) => name === 'lockable' && value);
  const span = lock ?? lost.find(({ name, value }) => name === 'filter' && value === 'lfs');
  if (!span) return undefined;
  const effect = lock
    ? 'it does not make the files read-only until they are locked'
    : '`git lfs track` and `git lfs fsck` do not know of it, though git still runs the filter';
  return {
    span,
    message: `Git LFS misses this line because of a tab, so ${effect}.`,
    harm: lock ? 'possible' : 'none',
    fixed:
      text.slice(0, headSpan.end) +
      withoutCr(line)
        .slice(headSpan.end)
        .replace(/[ \t]*\t[ \t]*/g, ' '),
    isExact: true,
  };
}

export const misreadValue = defineRule({
  id: 'misread-value',
  harm: 'possible',
  summary: 'A value that Linguist or Git LFS misreads',
  explanation:
    'Linguist, which detects languages for GitHub, treats `False`, `no` and `0` as true, and drops a file whose ' +
    "language it does not know. Lint's list of languages comes from the package linguist-languages, so a very new " +
    'one may be missing. Git LFS ignores `lockable=yes`, and a line with a tab next to the pattern or the ' +
    'attribute; for `filter=lfs` that is info. `--fix` corrects all of these except a language.',
  example: {
    given: 'w a.js x; w a.psd x',
    wrong: { attributes: '*.js linguist-vendored=no linguist-language=Javascrpt\n*.psd lockable=yes' },
    right: { attributes: '*.js linguist-vendored=false linguist-language=JavaScript\n*.psd lockable' },
  },
  about: 'line',
  reads: {},
  async check({ project }) {
    const problems: Problem[] = [];
    for (const { file, line } of project.lines()) {
      if (line.kind === 'dropped' || !/linguist-\w+=|lockable|\t/.test(line.text)) continue;
      const faults = [misreadTab(line)];
      for (const word of line.words) faults.push(await misreadWord(line, word));
      for (const { span, message, harm = 'possible', fixed, isExact = false } of faults.flatMap((each) => each ?? [])) {
        const paths = line.kind === 'macro' ? project.pathsUnderMacro(line.name) : project.pathsOf(file, line);
        problems.push({
          place: { file, line, span },
          harm: paths.length > 0 ? harm : 'none',
          message,
          cure: fixed ? cureOf(isExact, replace({ file, line }, [fixed])) : undefined,
          paths,
        });
      }
    }
    return problems;
  },
});
