import type { ParsedLine } from '../../attributes/parse.js';
import { nameOf } from '../../base/paths.js';
import { splitPatterns } from '../../inspect/broken-lines.js';
import { code } from '../../inspect/readings.js';
import type { Evidence, LintRule, Problem } from '../rule.js';
import { adviceFor, problemsOfKind } from '../suspects.js';

const hasOwnRule = (line: ParsedLine): boolean =>
  line.kind === 'dropped' && (line.reason === 'negative-pattern' || line.reason === 'nested-macro');

/** In `a.txt b.txt text`, the second name is a valid attribute, so git does not even warn. */
function* fileNamesAsAttributes({ project, suspects, declared }: Evidence): Generator<Problem> {
  let names: Set<string> | undefined;
  const isFileName = (name: string): boolean => {
    names ??= new Set(project.entries.map(({ path }) => nameOf(path)));
    return names.has(name) && !declared.has(name) && !project.macros.has(name);
  };
  for (const { file, line } of project.lines()) {
    if (line.kind !== 'rule' || suspects.get(file)?.has(line)) continue;
    const count = line.words.findIndex(
      ({ name, value }) => !(value === true && name.includes('.') && isFileName(name)),
    );
    if (count <= 0) continue;
    const message = `Git takes ${code(line.words[0].name)} for an attribute: a line has room for one pattern only.`;
    yield { place: { file, line, span: line.words[0] }, message: message + adviceFor(splitPatterns(line, count)) };
  }
}

export const invalidLine: LintRule = {
  id: 'invalid-line',
  severity: 'error',
  summary: 'A line that git drops, or cannot mean as it is written',
  about: 'line',
  check: (evidence) => [
    ...problemsOfKind(evidence.suspects, 'dropped-line', (line) => !hasOwnRule(line)),
    ...fileNamesAsAttributes(evidence),
  ],
};
