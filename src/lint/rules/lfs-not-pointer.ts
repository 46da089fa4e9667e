import { valueIn } from '../../attributes/decide.js';
import { blameForBlobs } from '../blame.js';
import type { LintRule } from '../rule.js';
import { isControlFile } from '../vocabulary.js';

export const lfsNotPointer: LintRule = {
  id: 'lfs-not-pointer',
  severity: 'error',
  summary: 'A file under `filter=lfs` that is stored in git itself',
  about: 'blobs',
  check: (evidence) =>
    blameForBlobs(
      evidence,
      (outcome) => (valueIn(outcome, 'filter') === 'lfs' ? outcome.decided.get('filter') : undefined),
      ({ isEmpty, isPointer }, path) => !isEmpty && !isPointer && !isControlFile(path),
      'This rule says Git LFS, but what is stored is the content itself and no pointer, so it shows as modified for ever. With Git LFS installed, run `git add --renormalize .` and commit.',
    ),
};
