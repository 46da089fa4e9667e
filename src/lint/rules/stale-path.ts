import type { Rule } from '../../attributes/parse.js';
import { code } from '../../inspect/readings.js';
import { hasWildcard } from '../../pattern/glob.js';
import type { PathPattern } from '../../pattern/path-pattern.js';
import type { LintRule, Problem } from '../rule.js';

/** The pattern as that of a file or a submodule, and as a directory's contents. */
const spellings = ({ pattern: { body, anchored } }: Rule): PathPattern[] => [
  { body, anchored, directoryOnly: false },
  { body: `${anchored ? '' : '**/'}${body}/**`, anchored: true, directoryOnly: false },
];

export const stalePath: LintRule = {
  id: 'stale-path',
  severity: 'info',
  summary: 'A name without wildcards that matches nothing tracked',
  about: 'line',
  async check({ project, suspects }) {
    const problems: Problem[] = [];
    for (const file of project.files) {
      const unused = file.lines
        .filter((line) => line.kind === 'rule')
        .filter(
          (rule) =>
            !hasWildcard(rule.head) && project.groupsOf(file, rule).length === 0 && !suspects.get(file)?.has(rule),
        );
      const found = await project.matching(file.directory, unused.flatMap(spellings));
      unused.forEach((line, i) => {
        if (found[2 * i].length + found[2 * i + 1].length > 0) return;
        problems.push({
          place: { file, line, span: line.headSpan },
          message: `${code(line.head)} matches nothing that is tracked. If it was moved or deleted, mend or remove the rule.`,
        });
      });
    }
    return problems;
  },
};
