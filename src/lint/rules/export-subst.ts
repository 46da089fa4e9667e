import { valueIn } from '../../attributes/decide.js';
import { blameForBlobs } from '../blame.js';
import type { LintRule } from '../rule.js';

const NAME = 'export-subst';

export const exportSubst: LintRule = {
  id: 'export-subst',
  severity: 'info',
  summary: '`export-subst` without a placeholder, or a placeholder without it',
  about: 'blobs',
  check(evidence) {
    const causes = blameForBlobs(
      evidence,
      (outcome) => (valueIn(outcome, NAME) === true ? outcome.decided.get(NAME) : undefined),
      ({ hasPlaceholder }) => hasPlaceholder === false,
      '`git archive` finds no placeholder to expand. Add one, or remove `export-subst`.',
    );
    const { project, contents } = evidence;
    // A rule that unsets it does so on purpose.
    for (const { entries } of project.groups.filter(({ outcome }) => !outcome.decided.has(NAME))) {
      const paths = entries.filter((entry) => contents.factsOf(entry)?.hasPlaceholder).map(({ path }) => path);
      causes.add(
        undefined,
        '`git archive` leaves a placeholder as it is in a file without `export-subst`. Add the attribute, or `-export-subst` if that is meant.',
        paths,
      );
    }
    return causes;
  },
};
