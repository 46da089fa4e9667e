import { blameForBlobs, forcedText } from '../blame.js';
import type { LintRule } from '../rule.js';

export const crlfInTextBlob: LintRule = {
  id: 'crlf-in-text-blob',
  severity: 'error',
  summary: 'Text that is stored with CRLF although a rule says LF',
  about: 'blobs',
  check: (evidence) =>
    blameForBlobs(
      evidence,
      forcedText,
      ({ hasCrlf, isBinary }) => hasCrlf === true && !isBinary,
      'This rule makes git store LF, but what is stored has CRLF, so it shows as modified for ever. Run `git add --renormalize .` and commit.',
    ),
};
