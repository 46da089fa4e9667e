import { lineEndRule } from '../../effects/line-ends.js';
import { addAgainAsLf } from '../judge/advice.js';
import { blameBlobs } from '../judge/blame.js';
import { isPlainText } from '../judge/conversion.js';
import type { LintRule } from '../judge/rule.js';

export const crlfInTextBlob: LintRule = {
  id: 'crlf-in-text-blob',
  severity: 'error',
  summary: 'Text that is stored with CRLF although a rule says LF',
  about: 'blobs',
  isPermanent: true,
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { mode, modeFrom } = lineEndRule(group.outcome);
      const place = mode === 'always' && evidence.project.placeOf(group, modeFrom);
      const message = 'This rule makes git store LF, but what is stored has CRLF, so it shows as modified for ever.';
      return (
        place &&
        ((facts, path) =>
          facts.hasCrlf &&
          isPlainText(group.outcome, facts, path) && { place, severity: 'error', message, advise: () => addAgainAsLf })
      );
    }),
};
