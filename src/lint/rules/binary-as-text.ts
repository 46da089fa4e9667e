import { blameForBlobs, forcedText } from '../blame.js';
import type { LintRule } from '../rule.js';

export const binaryAsText: LintRule = {
  id: 'binary-as-text',
  severity: 'error',
  summary: 'A binary file whose line ends git will convert',
  about: 'blobs',
  check: (evidence) =>
    blameForBlobs(
      evidence,
      forcedText,
      ({ isBinary }) => isBinary === true,
      'This rule makes git convert line ends in binary content, which corrupts it on the next add. Write `text=auto` here, or mark such files `binary` in a later rule. UTF-16 text needs `working-tree-encoding`.',
    ),
};
