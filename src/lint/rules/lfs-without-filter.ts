import { valueIn } from '../../attributes/decide.js';
import { misspellingsIn } from '../../diagnose/misspellings.js';
import { withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { kindStoredBy } from '../../effects/filters.js';
import { guess } from '../cure.js';
import { PathProblems } from '../judge/blame.js';
import { replace } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

export const lfsWithoutFilter = defineRule({
  id: 'lfs-without-filter',
  harm: 'possible',
  summary: 'A driver of Git LFS or git-crypt without its filter',
  explanation:
    'Only `filter=` puts a file in Git LFS, or makes git-crypt encrypt it. `diff=` and `merge=` alone do not.',
  example: {
    given: ': > a.fbx',
    wrong: { attributes: '*.fbx diff=lfs merge=lfs -text' },
    right: { attributes: '*.fbx filter=lfs diff=lfs merge=lfs -text' },
  },
  about: 'paths',
  reads: {},
  check({ project, isOwn }) {
    const problems = new PathProblems(project);
    for (const group of project.groups) {
      const { outcome } = group;
      const name = ['diff', 'merge'].find((each) => kindStoredBy(`${valueIn(outcome, each)}`));
      // A rule that takes the filter away does so on purpose.
      const place = name && !outcome.decided.has('filter') && project.placeOf(group, outcome.decided.get(name));
      if (!place || misspellingsIn(place.line, isOwn).length > 0) continue;
      const filter = `${valueIn(outcome, name)}`;
      const { start } = place.line.words[0];
      const cure = guess(replace(place, [withText(place.line, { start, end: start }, `filter=${filter} `)]));
      const message =
        filter === 'lfs'
          ? 'Only `filter=lfs` puts a file in Git LFS. Without it, this rule leaves the content in git itself.'
          : `Only ${code(`filter=${filter}`)} encrypts a file. Without it, this rule leaves the content in the clear.`;
      for (const at of group.positions) problems.add({ place, message, cure }, at);
    }
    return problems;
  },
});
