import { valueIn } from '../../attributes/decide.js';
import { nameOf } from '../../base/paths.js';
import { code } from '../../inspect/readings.js';
import { spellPattern } from '../../inspect/rewrite.js';
import { escapeGlob } from '../../pattern/glob.js';
import { Causes } from '../blame.js';
import type { LintRule } from '../rule.js';

const EFFECT = 'An LFS pointer is stored without `filter=lfs`, so a checkout gives the pointer and not the file.';

export const lfsPointerUntracked: LintRule = {
  id: 'lfs-pointer-untracked',
  severity: 'warning',
  summary: 'An LFS pointer without `filter=lfs`',
  about: 'blobs',
  check({ project, contents }) {
    const causes = new Causes();
    for (const group of project.groups) {
      if (valueIn(group.outcome, 'filter') === 'lfs') continue;
      for (const { path } of group.entries.filter((entry) => contents.factsOf(entry)?.isPointer)) {
        const place = project.placeOf(group, group.outcome.decided.get('filter'));
        const pattern = spellPattern(escapeGlob(nameOf(path)).replace(/^.+(?=\.[^.]+$)/s, '*'));
        const advice = place
          ? 'This rule takes the filter away.'
          : `Add ${code(`${pattern} filter=lfs diff=lfs merge=lfs -text`)}.`;
        causes.add(place, `${EFFECT} ${advice}`, [path]);
      }
    }
    return causes;
  },
};
