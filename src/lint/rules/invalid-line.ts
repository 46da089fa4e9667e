import type { ParsedLine } from '../../attributes/parse.js';
import { isConflictMarker, splitPatterns } from '../../diagnose/broken-lines.js';
import { withoutCr, withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { KNOWN_ATTRIBUTES } from '../../diagnose/vocabulary.js';
import { guess } from '../cure.js';
import { diagnosed } from '../judge/diagnosed.js';
import { replace } from '../judge/edits.js';
import { defineRule, type Evidence, type Problem, type WithDiagnoses } from '../judge/rule.js';

const hasOwnRule = (line: ParsedLine): boolean =>
  line.kind === 'dropped' && (line.reason === 'negative-pattern' || line.reason === 'nested-macro');

/** In `a.txt b.txt text`, the second name is a valid attribute, so git does not even warn. */
async function fileNamesAsAttributes({ project, diagnoses, isOwn }: Evidence & WithDiagnoses): Promise<Problem[]> {
  const mayBeFile = (line: ParsedLine): number =>
    line.words.findIndex(({ name, value }) => value !== true || !name.includes('.') || isOwn(name));
  const suspects = [...project.lines()].filter(
    ({ file, line }) => line.kind === 'rule' && mayBeFile(line) > 0 && !diagnoses.get(file)?.has(line),
  );
  const wanted = new Set(suspects.map(({ line }) => line.words[0].name));
  const named = wanted.size > 0 ? await project.positionsWhere((at) => wanted.has(project.paths.nameAt(at))) : [];
  return suspects.flatMap(({ file, line }): Problem | [] => {
    const [word] = line.words;
    const isMeant = (at: number): boolean =>
      project.paths.nameAt(at) === word.name && project.paths.at(at).startsWith(file.directory);
    const paths = project.pathsAt(project.positionsAmong(named, isMeant));
    if (paths.length === 0) return [];
    return {
      place: { file, line, span: word },
      message: `Git takes ${code(word.name)} for an attribute: a line has room for one pattern only.`,
      cure: guess(replace({ file, line }, splitPatterns(line, mayBeFile(line)))),
      paths,
    };
  });
}

/** In `* .png binary`, the extension is a valid attribute, and every file is binary. A page that translated the text leaves such lines. */
function patternsWithGaps({ project, isOwn }: Evidence): Problem[] {
  return [...project.lines()].flatMap(({ file, line }): Problem | [] => {
    const [pattern] = /^\* (?:\.[\w+.-]+|[\w.]+ \*)(?=[ \t]+\S)/.exec(line.text.slice(line.headSpan.start)) ?? [];
    if (!pattern || isOwn(line.words[0].name) || KNOWN_ATTRIBUTES.has(line.words[0].name)) return [];
    const span = { start: line.headSpan.start, end: line.headSpan.start + pattern.length };
    const effect = line.kind === 'dropped' ? 'git drops the line' : 'the line is for every file';
    return {
      place: { file, line, span },
      message: `A pattern ends at the first space, so ${effect}.`,
      cure: guess(replace({ file, line }, [withText(line, span, pattern.replaceAll(' ', ''))])),
      cause: `gap ${file.path}`,
    };
  });
}

/** Where a dropped line has nothing that git knows, a comment keeps its text and changes no attribute. */
function orCommentOut(problem: Problem): Problem {
  const { file, line } = problem.place ?? {};
  const isNoRule = line?.kind === 'dropped' && line.reason === 'invalid-name' && !isConflictMarker(line);
  if (problem.cure || !file || !isNoRule || line.words.some(({ name }) => KNOWN_ATTRIBUTES.has(name))) return problem;
  return { ...problem, cure: guess(replace({ file, line }, [`# ${withoutCr(line)}`])) };
}

export const invalidLine = defineRule({
  id: 'invalid-line',
  harm: 'proven',
  summary: 'A line that git drops, or cannot read as it was meant',
  explanation:
    'Git drops a whole line if it has a trailing comment, spaces around `=`, a second pattern, a name that starts ' +
    'with `builtin_`, or 2,048 bytes or more. Lint also finds a stray space as in `* .png`, a no-break space, and ' +
    'conflict markers. `--fix` moves the comment, and removes the spaces around `=`.',
  example: {
    wrong: { attributes: '*.sh eol = lf # scripts' },
    right: { attributes: '# scripts\n*.sh eol=lf' },
  },
  about: 'line',
  reads: { diagnoses: true },
  async check(evidence) {
    const withGaps = patternsWithGaps(evidence);
    const gapped = new Set(withGaps.map(({ place }) => place?.line));
    const dropped = diagnosed(evidence, ({ kind }, line) => kind === 'dropped-line' && !hasOwnRule(line));
    const others = [...Array.from(dropped, orCommentOut), ...(await fileNamesAsAttributes(evidence))];
    return [...withGaps, ...others.filter(({ place }) => !gapped.has(place?.line))];
  },
});
