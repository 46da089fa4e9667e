import { valueIn } from '../../attributes/decide.js';
import { withText } from '../../diagnose/rewrite.js';
import { hasWildcard } from '../../pattern/glob.js';
import { type Cure, guess } from '../cure.js';
import { PathProblems } from '../judge/blame.js';
import { insert, replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

/** Formats that nest or have unique keys, so that the lines of two versions side by side are no valid file. */
const STRUCTURED =
  /\.(?:json[c5]?|ipynb|xml|plist|resx|xaml|storyboard|xib|sln|\w*proj|filters|props|targets|ya?ml|toml|lock|unity|prefab|asset)$/i;

export const unionMerge = defineRule({
  id: 'union-merge',
  harm: 'possible',
  summary: '`merge=union` on a structured file',
  explanation:
    'A union merge keeps the lines of both sides and reports no conflict. That can silently break JSON, XML, ' +
    'YAML, a lock file or a project file.',
  example: {
    given: 'w a.csproj x',
    wrong: { attributes: '*.csproj text merge=union' },
    right: { attributes: '*.csproj text' },
  },
  about: 'paths',
  reads: {},
  check({ project }) {
    const problems = new PathProblems(project);
    for (const group of project.groups) {
      const place =
        valueIn(group.outcome, 'merge') === 'union' && project.placeOf(group, group.outcome.decided.get('merge'));
      if (!place) continue;
      const { file, line, span } = place;
      const isOnlyForThese =
        (STRUCTURED.test(line.head) || !hasWildcard(line.head)) && line.text.startsWith('merge=', span.start);
      const cure = (positions: readonly number[]): Cure =>
        guess(
          isOnlyForThese
            ? replace(place, line.words.length > 1 ? [withText(line, span, '')] : [])
            : insert(project, file, positions, '!merge'),
        );
      const message =
        'A union merge keeps the lines of both sides and reports no conflict, which can leave a structured file broken in silence.';
      for (const at of group.positions)
        if (STRUCTURED.test(project.paths.at(at))) problems.add({ place, message, cure, cause: file.path }, at);
    }
    return problems;
  },
});
