import { ADD_AGAIN, guess } from '../cure.js';
import { blameSuspects } from '../judge/missing.js';
import { defineRule } from '../judge/rule.js';

const HAS = {
  'to-lf': 'has lost bytes: its structure shows that CRLF was turned into LF',
  'to-crlf': 'has gained bytes: its structure shows that LF was turned into CRLF',
};
const BROKEN_ON_PURPOSE =
  /corrupt|broken|invalid|malformed|damaged|crlf|fuzz|(?:issue|bug)[-_]?\d|(?<![a-z])bad(?![a-z])/i;
const CURE = guess({
  kind: 'note',
  text: 'No rule brings it back. `git-attrs repair --unsafe` does if the sound version is in history; otherwise add it again from an original.',
  withGit: guess('No rule brings it back, so it takes an original, or a sound version from history.', ADD_AGAIN).steps,
});

export const damagedBinary = defineRule({
  id: 'damaged-binary',
  harm: 'proven',
  summary: 'A binary file whose line ends have been converted',
  explanation:
    "The stored file is broken because its line ends were converted, in either direction, whatever today's rules " +
    'say. Lint sees that from the signature of a PNG, or from the offsets and checksums of a PDF or a zip file ' +
    '(also `.jar`, `.docx` and the like). Other kinds of damage are not reported, and a file with a name such as ' +
    '`corrupt.zip` is info. Other formats, and files over 32 MiB, are not checked.',
  example: {
    wrong: { shell: "printf '\\211PNG\\n\\032\\n\\0' > a.png\ngit add a.png" },
    right: { shell: "printf '\\211PNG\\r\\n\\032\\n\\0' > a.png\ngit add a.png" },
  },
  about: 'blobs',
  reads: { blobsBy: [] },
  check(evidence) {
    const { project, contents } = evidence;
    return blameSuspects(
      evidence,
      // A conversion leaves one kind of line end, and a sound file of some size has both.
      ({ kind, hasLf, hasCrlf }) =>
        kind === 'converted-png' || ((kind === 'zip' || kind === 'exact-format') && hasLf !== hasCrlf),
      async (_, at) => {
        const damage = await contents.examine(at, (await import('../damage/damage.js')).damageOf);
        const isOnPurpose = BROKEN_ON_PURPOSE.test(project.paths.at(at));
        return (
          damage && {
            place: undefined,
            harm: isOnPurpose ? 'none' : 'proven',
            message: `What is stored ${HAS[damage]}.${isOnPurpose ? ' By its name, that may be meant.' : ''}`,
            cure: CURE,
          }
        );
      },
    );
  },
});
