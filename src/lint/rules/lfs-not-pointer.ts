import { bypassedFilter, filterOf } from '../../effects/filters.js';
import { addAgain, inTurn } from '../judge/advice.js';
import { Causes } from '../judge/blame.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import type { LintRule } from '../judge/rule.js';

export const lfsNotPointer: LintRule = {
  id: 'lfs-not-pointer',
  severity: 'error',
  summary: 'A file under `filter=lfs` that is stored in git itself',
  about: 'blobs',
  isPermanent: true,
  check({ project, contents }) {
    const causes = new Causes(project);
    const message =
      'This rule says Git LFS, but what is stored is the content itself and no pointer, so it shows as modified for ever.';
    const advice = inTurn('Run `git lfs install`.', addAgain);
    for (const group of project.groups.filter(({ outcome }) => filterOf(outcome) === 'lfs')) {
      const place = project.placeOf(group, group.outcome.decided.get('filter'));
      for (const at of group.positions) {
        const [facts, path] = [contents.factsAt(at), project.paths.at(at)];
        const isRaw = facts ? bypassedFilter('lfs', facts) : contents.isTooLarge(at);
        if (isRaw && !isControlFile(path) && !isIgnoreFile(path))
          causes.add({ place, severity: 'error', message, advise: () => advice }, at);
      }
    }
    return causes;
  },
};
