import { valueIn } from '../../attributes/decide.js';
import { ADD_AGAIN, type Cure, safe } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES, isPlainText } from '../judge/conversion.js';
import { amend } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const ADDING_AGAIN = safe(ADD_AGAIN);

export const expandedIdent = defineRule({
  id: 'expanded-ident',
  harm: 'proven',
  summary: 'An `$Id$` that is stored with a value under `ident`',
  explanation:
    'Under `ident`, git fills in `$Id$` on checkout and empties it on add. A file that was stored with the value ' +
    'filled in shows as modified until it is added again. In a binary file, a checkout corrupts even an empty ' +
    '`$Id$`.',
  example: {
    wrong: { shell: "echo '$Id: 1.2 $' > a.c\ngit add a.c\necho '*.c ident' > .gitattributes" },
    right: { shell: 'git add --renormalize -- a.c' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { project } = evidence;
      const place =
        valueIn(group.outcome, 'ident') === true && project.placeOf(group, group.outcome.decided.get('ident'));
      if (!place) return undefined;
      const start = '`ident` makes git store `$Id$` without a value, but what is stored has one';
      return (facts, path) => {
        const takeAway = (positions: readonly number[]): Cure => safe(amend(project, place, positions, '-ident'));
        if (!facts.hasExpandedId) {
          const message = '`ident` makes every checkout fill in an `$Id$`, in a file that this corrupts.';
          const isCorrupted = facts.hasId && (facts.hasControls || facts.kind === 'exact-format');
          return (
            isCorrupted && {
              place,
              message,
              cure: takeAway,
            }
          );
        }
        return isPlainText(group.outcome, facts, path)
          ? { place, message: `${start}, so it shows as modified for ever.`, cure: ADDING_AGAIN }
          : {
              place,
              message: `${start}, in a file that this corrupts.`,
              cure: takeAway,
            };
      };
    }),
});
