import { withoutEncodingFaults } from '../../attributes/encoding.js';
import type { ByteString } from '../../base/bytes.js';
import { mayBeExactData } from '../../diagnose/vocabulary.js';
import { lineEndRule } from '../../effects/line-ends.js';
import { ENCODING } from '../../effects/working-tree-encoding.js';
import { ADD_AGAIN, guess } from '../cure.js';
import { CONVERSION_ATTRIBUTES } from '../judge/conversion.js';
import { blameSuspects, giveLineEnds } from '../judge/missing.js';
import { defineRule } from '../judge/rule.js';

const EFFECT = 'Git takes UTF-16 for binary, so it shows no readable diff of this text and cannot merge it.';

// Git refuses to add UTF-8 under such a line, so one file is no reason for a wildcard.
const WIDTH = { isKind: () => false };

/** The words under which a checkout gives back every line end. `undefined` for what only starts like UTF-16. */
function lineEndWords(content: ByteString): ByteString | undefined {
  const text = withoutEncodingFaults(content);
  if (text === undefined || !text.includes('\n') || /[\0-\x08\x0e-\x1f]/.test(text)) return undefined;
  if (!text.includes('\r')) return 'text eol=lf';
  return /(?<!\r)\n|\r(?!\n)/.test(text) ? '-text' : 'text eol=crlf';
}

export const utf16Source = defineRule({
  id: 'utf16-source',
  harm: 'none',
  summary: 'UTF-16 text, which git takes for binary',
  explanation:
    'Git cannot diff or merge UTF-16. With `working-tree-encoding` it stores the file as UTF-8, and checks it out ' +
    'as it was. Other git clients may not know that attribute. Only files with a byte-order mark (BOM) are ' +
    'reported, and test data is not.',
  example: {
    wrong: { shell: "printf '\\377\\376a\\0\\n\\0' > app.rc\ngit add app.rc" },
    right: {
      shell:
        "echo '*.rc text eol=lf working-tree-encoding=UTF-16LE-BOM' > .gitattributes\ngit add --renormalize -- app.rc",
    },
  },
  about: 'blobs',
  isForInit: true,
  reads: { blobsBy: [...CONVERSION_ATTRIBUTES, 'diff'] },
  check(evidence) {
    const { project, contents } = evidence;
    return blameSuspects(
      evidence,
      ({ bom, hasNul }) => hasNul && bom?.startsWith('UTF-16') === true,
      async ({ bom }, at) => {
        const { outcome } = project.groupAt[at];
        const isSeenTo =
          [ENCODING, 'filter'].some((name) => outcome.decided.has(name)) ||
          outcome.decided.get('diff')?.word.value === false ||
          /^(?:never|always)$/.test(lineEndRule(outcome).mode);
        const words = !isSeenTo && !mayBeExactData(project.paths.at(at)) && (await contents.examine(at, lineEndWords));
        if (!words) return undefined;
        // Git has no name for big-endian with a BOM that every machine writes so.
        if (bom === 'UTF-16BE')
          return { place: undefined, message: `${EFFECT} Save it as UTF-8, if its readers allow.` };
        return {
          place: undefined,
          message: EFFECT,
          cause: words,
          cure: (positions) =>
            guess(giveLineEnds(project, positions, `${words} ${ENCODING}=UTF-16LE-BOM`, WIDTH), ADD_AGAIN),
        };
      },
    );
  },
});
