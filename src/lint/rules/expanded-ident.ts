import { valueIn } from '../../attributes/decide.js';
import { addAgain, append } from '../judge/advice.js';
import { blameBlobs } from '../judge/blame.js';
import { isPlainText } from '../judge/conversion.js';
import type { LintRule } from '../judge/rule.js';

export const expandedIdent: LintRule = {
  id: 'expanded-ident',
  severity: 'error',
  summary: 'An `$Id$` that is stored with a value under `ident`',
  about: 'blobs',
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { project } = evidence;
      const place =
        valueIn(group.outcome, 'ident') === true && project.placeOf(group, group.outcome.decided.get('ident'));
      if (!place) return undefined;
      const start = '`ident` makes git store `$Id$` without a value, but what is stored has one';
      return (facts, path) => {
        if (!facts.hasExpandedId) return undefined;
        return isPlainText(group.outcome, facts, path)
          ? { place, severity: 'error', message: `${start}, so it shows as modified for ever.`, advise: () => addAgain }
          : {
              place,
              severity: 'error',
              message: `${start}, in a file that this corrupts.`,
              advise: (positions) => append(project, place.file, positions, '-ident'),
            };
      };
    }),
};
