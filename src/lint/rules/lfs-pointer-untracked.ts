import { LFS_WORDS } from '../../diagnose/misspellings.js';
import type { LintRule } from '../judge/rule.js';
import { blameUnfiltered } from '../judge/unfiltered.js';

const EFFECT = 'An LFS pointer is stored without `filter=lfs`, so a checkout gives the pointer and not the file.';

export const lfsPointerUntracked: LintRule = {
  id: 'lfs-pointer-untracked',
  severity: 'warning',
  summary: 'An LFS pointer without `filter=lfs`',
  about: 'blobs',
  check: (evidence) => blameUnfiltered(evidence, 'lfs-pointer', EFFECT, LFS_WORDS),
};
