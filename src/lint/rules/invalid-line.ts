import type { ParsedLine } from '../../attributes/parse.js';
import { nameOf } from '../../base/paths.js';
import { splitPatterns } from '../../diagnose/broken-lines.js';
import { code } from '../../diagnose/suggestion.js';
import { rewrite } from '../judge/advice.js';
import { diagnosed } from '../judge/diagnosed.js';
import type { Evidence, LintRule, Problem } from '../judge/rule.js';

const hasOwnRule = (line: ParsedLine): boolean =>
  line.kind === 'dropped' && (line.reason === 'negative-pattern' || line.reason === 'nested-macro');

/** In `a.txt b.txt text`, the second name is a valid attribute, so git does not even warn. */
async function fileNamesAsAttributes({ project, diagnoses, isOwn }: Evidence): Promise<Problem[]> {
  const mayBeFile = (line: ParsedLine): number =>
    line.words.findIndex(({ name, value }) => value !== true || !name.includes('.') || isOwn(name));
  const suspects = [...project.lines()].filter(
    ({ file, line }) => line.kind === 'rule' && mayBeFile(line) > 0 && !diagnoses.get(file)?.has(line),
  );
  const wanted = new Set(suspects.map(({ line }) => line.words[0].name));
  const named = (wanted.size > 0 ? await project.positionsWhere((at) => wanted.has(project.paths.nameAt(at))) : []).map(
    (at) => project.paths.at(at),
  );
  return suspects.flatMap(({ file, line }): Problem | [] => {
    project.pacer.budget.spend(named.length);
    const [word] = line.words;
    const paths = named.filter((path) => path.startsWith(file.directory) && nameOf(path) === word.name);
    if (paths.length === 0) return [];
    return {
      place: { file, line, span: word },
      severity: 'error',
      message: `Git takes ${code(word.name)} for an attribute: a line has room for one pattern only.`,
      advice: rewrite(splitPatterns(line, mayBeFile(line))),
      paths,
    };
  });
}

export const invalidLine: LintRule = {
  id: 'invalid-line',
  severity: 'error',
  summary: 'A line that git drops, or cannot mean as it is written',
  about: 'line',
  check: async (evidence) => [
    ...diagnosed(evidence, ({ kind }, line) => kind === 'dropped-line' && !hasOwnRule(line)),
    ...(await fileNamesAsAttributes(evidence)),
  ],
};
