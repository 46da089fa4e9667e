import { differingNames } from '../../attributes/decide.js';
import { memoiseByPair } from '../../base/collections.js';
import { anyCaseReading } from '../../inspect/readings.js';
import { Causes } from '../blame.js';
import { type Group, Project } from '../project.js';
import type { LintRule, Problem } from '../rule.js';
import { adviceFor } from '../suspects.js';

export const caseMismatch: LintRule = {
  id: 'case-mismatch',
  severity: 'warning',
  summary: 'A path whose attributes depend on `core.ignoreCase`',
  about: 'paths',
  async check({ project }) {
    const folded = await Project.resolve(project.files, project.entries, project.pacer, { ignoreCase: true });
    const files = new Map(project.files.map((file) => [file.path, file]));
    const blame = memoiseByPair((exact: Group, loose: Group): Pick<Problem, 'place' | 'message'> | null => {
      const keyOf = (owner: Project, group: Group, rule: Group['outcome']['matched'][number]): string =>
        `${owner.fileOf(group, rule)?.path}:${rule.line.number}`;
      const names = differingNames(exact.outcome, loose.outcome);
      project.meter(exact.outcome.decided.size + exact.outcome.matched.length);
      const matchedExactly = new Set(
        names.length > 0 ? exact.outcome.matched.map((rule) => keyOf(project, exact, rule)) : [],
      );
      const culprit = names
        .map((name) => loose.outcome.decided.get(name))
        .find((mention) => mention && !matchedExactly.has(keyOf(folded, loose, mention.rule)));
      const place = folded.placeOf(loose, culprit);
      if (!place) return null;
      const { reason, lines } = anyCaseReading(place.line, { whole: /[A-Za-z].*\//.test(place.line.head) });
      const message = `${reason}${adviceFor(lines)} Or rename the files.`;
      return {
        place: { file: files.get(place.file.path) ?? place.file, line: place.line, span: place.line.headSpan },
        message,
      };
    });
    const causes = new Causes();
    project.entries.forEach(({ path }, at) => {
      const cause = blame(project.groupOfEntry[at], folded.groupOfEntry[at]);
      if (cause) causes.add(cause.place, cause.message, [path]);
    });
    return causes;
  },
};
