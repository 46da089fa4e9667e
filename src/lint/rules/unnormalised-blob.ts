import { FOREIGN_DIRECTORY } from '../../diagnose/vocabulary.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { MODE } from '../../git/modes.js';
import { addAgainAsLf } from '../judge/advice.js';
import { blameBlobs } from '../judge/blame.js';
import { isPlainText, isScript } from '../judge/conversion.js';
import type { LintRule } from '../judge/rule.js';

export const unnormalisedBlob: LintRule = {
  id: 'unnormalised-blob',
  severity: 'warning',
  summary: 'Text that is stored with CRLF, which `text=auto eol=lf` does not mend',
  about: 'paths',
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
        if (
          !facts.hasCrlf ||
          !isPlainText(group.outcome, facts, path) ||
          /\.(?:bat|cmd)$/i.test(path) ||
          isBrokenScript
        )
          return undefined;
        return {
          place,
          severity: FOREIGN_DIRECTORY.test(path) || /crlf/i.test(path) ? 'info' : 'warning',
          message:
            'This rule asks for LF, but `text=auto` leaves alone a file that is stored with CRLF, so every checkout has CRLF.',
          advise: () => addAgainAsLf,
        };
      };
    }),
};
