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
    'Without its filter, a file that git-crypt encrypted is checked out still encrypted, and its next version is ' +
    'stored in plain text. With `--since`, `--commits` and `pre-receive`, it is an error to move such a file out ' +
    'from under a rule that stays. In the example, `a.key` is encrypted.',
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
