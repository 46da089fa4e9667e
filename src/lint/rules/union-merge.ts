import { valueIn } from '../../attributes/decide.js';
import { withText } from '../../diagnose/rewrite.js';
import { hasWildcard } from '../../pattern/glob.js';
import { type Advice, append, rewrite } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import type { LintRule } from '../judge/rule.js';

/** Formats that nest or have unique keys, so that the lines of two versions side by side are no valid file. */
const STRUCTURED =
  /\.(?:json[c5]?|ipynb|xml|plist|resx|xaml|storyboard|xib|sln|\w*proj|filters|props|targets|ya?ml|toml|lock|unity|prefab|asset)$/i;

export const unionMerge: LintRule = {
  id: 'union-merge',
  severity: 'warning',
  summary: '`merge=union` on a structured file',
  about: 'paths',
  check({ project }) {
    const causes = new Causes(project);
    for (const group of project.groups) {
      const place =
        valueIn(group.outcome, 'merge') === 'union' && project.placeOf(group, group.outcome.decided.get('merge'));
      if (!place) continue;
      const { file, line, span } = place;
      const isOnlyForThese =
        (STRUCTURED.test(line.head) || !hasWildcard(line.head)) && line.text.startsWith('merge=', span.start);
      const advise = (positions: readonly number[]): Advice =>
        isOnlyForThese
          ? rewrite(line.words.length > 1 ? [withText(line, span, '')] : [])
          : append(project, file, positions, '!merge');
      const message =
        'A union merge keeps the lines of both sides and reports no conflict, which can leave a structured file broken in silence.';
      for (const at of group.positions)
        if (STRUCTURED.test(project.paths.at(at)))
          causes.add({ place, severity: 'warning', message, advise, cause: file.path }, at);
    }
    return causes;
  },
};
