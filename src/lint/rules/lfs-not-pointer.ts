import { bypassedFilter, filterOf } from '../../effects/filters.js';
import { ADD_AGAIN, safe } from '../cure.js';
import { blamePaths } from '../judge/blame.js';
import { isControlFile, isIgnoreFile } from '../judge/control-files.js';
import { defineRule } from '../judge/rule.js';

const MESSAGE =
  'This rule says Git LFS, but what is stored is the content itself and no pointer, so it shows as modified for ever.';
const CURE = safe('Run `git lfs install`.', ADD_AGAIN);

export const lfsNotPointer = defineRule({
  id: 'lfs-not-pointer',
  harm: 'proven',
  summary: 'A file under `filter=lfs` that is stored in git itself',
  explanation: 'The file has `filter=lfs`, but was added without Git LFS, so its whole content is in git.',
  example: {
    wrong: { shell: "echo 'a large picture' > a.psd\ngit add a.psd\ngit lfs track '*.psd'" },
    right: { shell: 'git lfs install --local\ngit add --renormalize -- a.psd' },
  },
  about: 'blobs',
  reads: { blobsBy: ['filter'] },
  isPermanent: true,
  check: ({ project, contents }) =>
    blamePaths(project, (group) => {
      const place = filterOf(group.outcome) === 'lfs' && project.placeOf(group, group.outcome.decided.get('filter'));
      if (!place) return undefined;
      return (at) => {
        const [facts, path] = [contents.factsAt(at), project.paths.at(at)];
        const isRaw = facts ? bypassedFilter('lfs', facts) : contents.isTooLarge(at);
        return isRaw && !isControlFile(path) && !isIgnoreFile(path) && { place, message: MESSAGE, cure: CURE };
      };
    }),
});
