import { valueIn } from '../../attributes/decide.js';
import { code } from '../../inspect/readings.js';
import { Causes } from '../blame.js';
import type { LintRule } from '../rule.js';
import { isControlFile } from '../vocabulary.js';

const ADVICE = 'Add `.gitattributes !filter !diff` after this rule, and the same for any `.gitmodules`.';

export const filteredControlFile: LintRule = {
  id: 'filtered-control-file',
  severity: 'error',
  summary: 'A filter that covers `.gitattributes` or `.gitmodules`',
  about: 'paths',
  async check({ project }) {
    const causes = new Causes();
    const attributeFiles = project.files.filter(({ outsideName }) => outsideName === undefined);
    for (const path of new Set(
      [...attributeFiles, ...project.entries].map((each) => each.path).filter(isControlFile),
    )) {
      const resolution = await project.resolvePath(path);
      const filter = valueIn(resolution.outcome, 'filter');
      if (!filter || filter === true) continue;
      const message = `Git reads its own files as they are stored, so under ${code(`filter=${filter}`)} a fresh clone loses what they say. ${ADVICE}`;
      causes.add(project.placeOf(resolution, resolution.outcome.decided.get('filter')), message, [path]);
    }
    return causes;
  },
};
