import { MIB } from '../../base/limits.js';
import { LFS_WORDS } from '../../diagnose/misspellings.js';
import { ADD_AGAIN, guess } from '../cure.js';
import { soundLines } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import type { PathProblems } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES } from '../judge/conversion.js';
import { blameSuspects, giveLineEnds } from '../judge/missing.js';
import { defineRule, type Evidence, type WithBlobs } from '../judge/rule.js';

const [LARGE, HUGE] = [MIB, 10 * MIB];

const usesLfs = ({ files }: Project): boolean =>
  files.some(
    (file) =>
      file.file?.content.includes('filter=lfs') &&
      soundLines(file).some(({ words }) => words.some(({ name, value }) => name === 'filter' && value === 'lfs')),
  );

function blameLarge(evidence: Evidence & WithBlobs): Promise<PathProblems> {
  const { project, contents } = evidence;
  const isHarmless = (at: number): boolean => contents.factsAt(at)?.kind === 'lfs-pointer';
  return blameSuspects(
    evidence,
    // Any mention of a filter is a choice.
    ({ hasControls, kind }, at) =>
      hasControls && kind !== 'ciphertext' && !project.groupAt[at].outcome.decided.has('filter'),
    async (_, at) => {
      const size = contents.sizeAt(at) ?? 0;
      return (
        size >= LARGE && {
          place: undefined,
          harm: size >= HUGE ? 'possible' : 'none',
          message: `A binary file of ${(size >= HUGE ? HUGE : LARGE) / MIB} MiB or more is outside Git LFS, so every clone gets every version of it.`,
          cure: (positions) =>
            guess(giveLineEnds(project, positions, LFS_WORDS, { isHarmless }), 'Run `git lfs install`.', ADD_AGAIN),
          lacks: 'filter',
        }
      );
    },
  );
}

export const largeOutsideLfs = defineRule({
  id: 'large-outside-lfs',
  harm: 'possible',
  summary: 'A large binary file outside Git LFS, in a project that uses it',
  explanation:
    'A binary file is reported as info from 1 MiB, and as a warning from 10 MiB. To keep one in git on purpose, ' +
    'give it `!filter`. Moving a file to Git LFS does not take its old versions out of history.',
  example: {
    wrong: {
      shell:
        "git lfs install --local\ngit lfs track '*.psd'\ntruncate -s 10M intro.mp4\ngit add .gitattributes intro.mp4",
    },
    right: { shell: "git lfs track '*.mp4'\ngit add --renormalize -- intro.mp4" },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check: (evidence) => (usesLfs(evidence.project) ? blameLarge(evidence) : []),
});

/** For a project that is about to start with Git LFS. */
export const largeAnywhere: typeof largeOutsideLfs = { ...largeOutsideLfs, check: blameLarge };
