import { valueIn } from '../../attributes/decide.js';
import { misspellingsIn } from '../../diagnose/misspellings.js';
import { withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { kindStoredBy } from '../../effects/filters.js';
import { type Advice, rewrite } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import type { LintRule } from '../judge/rule.js';

export const lfsWithoutFilter: LintRule = {
  id: 'lfs-without-filter',
  severity: 'warning',
  summary: 'A driver of Git LFS or git-crypt without its filter',
  about: 'paths',
  check({ project, isOwn }) {
    const causes = new Causes(project);
    for (const group of project.groups) {
      const { outcome } = group;
      const name = ['diff', 'merge'].find((each) => kindStoredBy(`${valueIn(outcome, each)}`));
      // A rule that takes the filter away does so on purpose.
      const place = name && !outcome.decided.has('filter') && project.placeOf(group, outcome.decided.get(name));
      if (!place || misspellingsIn(place.line, isOwn).length > 0) continue;
      const filter = `${valueIn(outcome, name)}`;
      const { start } = place.line.words[0];
      const advise = (): Advice => rewrite([withText(place.line, { start, end: start }, `filter=${filter} `)]);
      const message =
        filter === 'lfs'
          ? 'Only `filter=lfs` puts a file in Git LFS. Without it, this rule leaves the content in git itself.'
          : `Only ${code(`filter=${filter}`)} encrypts a file. Without it, this rule leaves the content in the clear.`;
      for (const at of group.positions) causes.add({ place, severity: 'warning', message, advise }, at);
    }
    return causes;
  },
};
