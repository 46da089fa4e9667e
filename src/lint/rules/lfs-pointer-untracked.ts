import { LFS_WORDS } from '../../diagnose/misspellings.js';
import { defineRule } from '../judge/rule.js';
import { blameUnfiltered } from '../judge/unfiltered.js';

const EFFECT = 'An LFS pointer is stored without `filter=lfs`, so a checkout gives the pointer and not the file.';

export const lfsPointerUntracked = defineRule({
  id: 'lfs-pointer-untracked',
  harm: 'possible',
  summary: 'An LFS pointer without `filter=lfs`',
  explanation:
    'Git LFS stores a small text file, the pointer, in place of the content. Without `filter=lfs`, a checkout ' +
    'gives that pointer and not the file. In the example, `a.zip` is stored as one. Lint recognises the same ' +
    'pointers as Git LFS.',
  example: {
    given: "printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:%064d\\nsize 9\\n' 1 > a.zip",
    wrong: { attributes: '*.zip binary' },
    right: { attributes: '*.zip filter=lfs diff=lfs merge=lfs -text' },
  },
  about: 'blobs',
  reads: { blobsBy: ['filter'] },
  check: (evidence) => blameUnfiltered(evidence, 'lfs-pointer', EFFECT, LFS_WORDS),
});
