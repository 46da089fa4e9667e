import type { ParsedLine } from '../../attributes/parse.js';
import { splitPatterns } from '../../diagnose/broken-lines.js';
import { code } from '../../diagnose/suggestion.js';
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

export const invalidLine = defineRule({
  id: 'invalid-line',
  harm: 'proven',
  summary: 'A line that git drops, or cannot mean as it is written',
  explanation:
    'Git drops a whole line for a trailing comment, spaces around `=`, a second pattern, a `builtin_` name or a ' +
    'length of 2,048 bytes. A no-break space and the markers of a conflict are found too. `--fix` moves the ' +
    'comment and closes up the `=`.',
  example: {
    wrong: { attributes: '*.sh eol = lf # scripts' },
    right: { attributes: '# scripts\n*.sh eol=lf' },
  },
  about: 'line',
  reads: { diagnoses: true },
  check: async (evidence) => [
    ...diagnosed(evidence, ({ kind }, line) => kind === 'dropped-line' && !hasOwnRule(line)),
    ...(await fileNamesAsAttributes(evidence)),
  ],
});
