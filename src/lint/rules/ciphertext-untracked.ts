import { guess } from '../cure.js';
import { UNLOCK } from '../judge/conversion.js';
import { defineRule } from '../judge/rule.js';
import { blameUnfiltered } from '../judge/unfiltered.js';

const EFFECT =
  "git-crypt's ciphertext is stored without its filter, so a checkout cannot decrypt it, and the next version is stored in the clear.";

const decrypt = guess(UNLOCK).steps;

export const ciphertextUntracked = defineRule({
  id: 'ciphertext-untracked',
  harm: 'possible',
  summary: "git-crypt's ciphertext without `filter=git-crypt`",
  explanation:
    "Without its filter, git-crypt's ciphertext is checked out as it is, and the next version is stored in the " +
    'clear. Where a change is judged, a move out from under a rule that stays is an error. Here `a.key` is ciphertext.',
  example: {
    given: "printf '\\0GITCRYPT\\0abcdefghijklmnop' > a.key",
    wrong: { attributes: '*.key binary' },
    right: { attributes: '*.key filter=git-crypt diff=git-crypt' },
  },
  about: 'blobs',
  reads: { blobsBy: ['filter'], formerSecrets: true },
  check: (evidence) =>
    blameUnfiltered(
      evidence,
      'ciphertext',
      EFFECT,
      'filter=git-crypt diff=git-crypt',
      decrypt,
      (at) => evidence.formerSecrets.get(at)?.filter !== undefined,
    ),
});
