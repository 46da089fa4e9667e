import { inTurn, unlock } from '../judge/advice.js';
import type { LintRule } from '../judge/rule.js';
import { blameUnfiltered } from '../judge/unfiltered.js';

const EFFECT =
  "git-crypt's ciphertext is stored without its filter, so a checkout cannot decrypt it, and the next version is stored in the clear.";

// Under the filter, ciphertext in the work tree would be encrypted a second time.
const decrypt = inTurn(
  unlock,
  (say) =>
    `Where the work tree has the ciphertext, run ${say.restore({ filter: 'git-crypt smudge' })}, and stage nothing yet.`,
);

export const ciphertextUntracked: LintRule = {
  id: 'ciphertext-untracked',
  severity: 'warning',
  summary: "git-crypt's ciphertext without `filter=git-crypt`",
  about: 'blobs',
  check: (evidence) => blameUnfiltered(evidence, 'ciphertext', EFFECT, 'filter=git-crypt diff=git-crypt', decrypt),
};
