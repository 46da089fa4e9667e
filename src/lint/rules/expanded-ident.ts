import { valueIn } from '../../attributes/decide.js';
import { type Advice, addAgain, append, inTurn, undoCheckout } from '../judge/advice.js';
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
        const takeAway = (positions: readonly number[]): Advice => append(project, place.file, positions, '-ident');
        if (!facts.hasExpandedId) {
          const message = '`ident` makes every checkout fill in an `$Id$`, in a file that this corrupts.';
          const isCorrupted = facts.hasId && (facts.hasControls || facts.kind === 'exact-format');
          return (
            isCorrupted && {
              place,
              severity: 'error',
              message,
              advise: (positions) => inTurn(undoCheckout, takeAway(positions)),
            }
          );
        }
        return isPlainText(group.outcome, facts, path)
          ? { place, severity: 'error', message: `${start}, so it shows as modified for ever.`, advise: () => addAgain }
          : {
              place,
              severity: 'error',
              message: `${start}, in a file that this corrupts.`,
              advise: takeAway,
            };
      };
    }),
};
