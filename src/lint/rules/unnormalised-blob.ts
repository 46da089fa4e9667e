import { FOREIGN_DIRECTORY } from '../../diagnose/vocabulary.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { MODE } from '../../git/modes.js';
import { ADD_AGAIN, safe } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import {
  CONVERSION_ATTRIBUTES,
  isBatchFile,
  isPlainText,
  isScript,
  UNLESS_CRLF_IS_MEANT,
} from '../judge/conversion.js';
import { defineRule } from '../judge/rule.js';

const CURE = safe(ADD_AGAIN, UNLESS_CRLF_IS_MEANT);

export const unnormalisedBlob = defineRule({
  id: 'unnormalised-blob',
  harm: 'possible',
  summary: 'Text that is stored with CRLF, which `text=auto eol=lf` does not convert',
  explanation:
    '`text=auto` does not convert a file that is already stored with CRLF, so `eol=lf` has no effect on it. Batch ' +
    'files, which need their CRLF, are not reported, and test data is info.',
  example: {
    wrong: { shell: "printf 'text\\r\\n' > a.md\ngit add a.md\necho '* text=auto eol=lf' > .gitattributes" },
    right: { shell: 'git add --renormalize -- a.md' },
  },
  about: 'paths',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { project } = evidence;
      const { mode, eol, eolFrom } = lineEndRule(group.outcome);
      const place = mode === 'auto' && eol === 'lf' && project.placeOf(group, eolFrom);
      if (!place) return undefined;
      return (facts, path, at) => {
        // Batch files need their CRLF, and a script that cannot run has a rule of its own.
        const isBrokenScript =
          facts.hasCrlfShebang &&
          isScript(facts) &&
          (facts.kind === 'shell-script' || project.paths.modeAt(at) === MODE.executable);
        if (!facts.hasCrlf || !isPlainText(group.outcome, facts, path) || isBatchFile(path) || isBrokenScript)
          return undefined;
        return {
          place,
          harm: FOREIGN_DIRECTORY.test(path) || /crlf/i.test(path) ? 'none' : 'possible',
          message:
            'This rule asks for LF, but `text=auto` leaves alone a file that is stored with CRLF, so every checkout has CRLF.',
          cure: CURE,
        };
      };
    }),
});
