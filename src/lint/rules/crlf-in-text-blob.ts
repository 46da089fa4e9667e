import { lineEndRule } from '../../effects/line-ends.js';
import { ADD_AGAIN, safe } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES, isPlainText, UNLESS_CRLF_IS_MEANT } from '../judge/conversion.js';
import { defineRule } from '../judge/rule.js';

const CURE = safe(ADD_AGAIN, UNLESS_CRLF_IS_MEANT);

export const crlfInTextBlob = defineRule({
  id: 'crlf-in-text-blob',
  harm: 'proven',
  summary: 'Text that is stored with CRLF although a rule says LF',
  explanation:
    'Under `text`, or under `eol` alone, git stores LF. A file that was stored with CRLF before that rule shows ' +
    'as modified in every clone, until it is added again.',
  example: {
    wrong: { shell: "printf 'dir\\r\\n' > run.bat\ngit add run.bat\necho '*.bat text eol=crlf' > .gitattributes" },
    right: { shell: 'git add --renormalize -- run.bat' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  isPermanent: true,
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { mode, modeFrom } = lineEndRule(group.outcome);
      const place = mode === 'always' && evidence.project.placeOf(group, modeFrom);
      const message = 'This rule makes git store LF, but what is stored has CRLF, so it shows as modified for ever.';
      return (
        place &&
        ((facts, path) => facts.hasCrlf && isPlainText(group.outcome, facts, path) && { place, message, cure: CURE })
      );
    }),
});
