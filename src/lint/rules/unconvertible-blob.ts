import type { ByteString } from '../../base/bytes.js';
import { code } from '../../diagnose/suggestion.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { bypassedFilter, filterOf } from '../../effects/filters.js';
import { lineEndRule, machinesWithCrlf } from '../../effects/line-ends.js';
import { ENCODING, encodingFailure, encodingOf } from '../../effects/working-tree-encoding.js';
import { ADD_AGAIN, type Edit, guess, safe } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES } from '../judge/conversion.js';
import { amend } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

/** The name under which git can add a blob that was stored in the work tree's form. `undefined` if it is not in that form. */
function encodingItIsIn(facts: BlobFacts, encoding: ByteString): ByteString | undefined {
  const [, width, order, bom] = /^(?:utf|ucs)-?(16|32|2|4)([lb]e)?(-bom)?$/i.exec(encoding) ?? [];
  if (!width) return facts.encodingFault === 'not-utf-8' && !facts.hasControls && !facts.bom ? encoding : undefined;
  const family = /^(?:16|2)$/.test(width) ? 'UTF-16' : 'UTF-32';
  if (!facts.bom) return order && !bom && facts.hasWideText ? encoding : undefined;
  if (!facts.bom.startsWith(family)) return undefined;
  // Where the name gives the byte order, git refuses a file with a BOM.
  return order && !bom ? (facts.bom === 'UTF-16LE' ? 'UTF-16LE-BOM' : family) : encoding;
}

export const unconvertibleBlob = defineRule({
  id: 'unconvertible-blob',
  harm: 'proven',
  summary: 'A blob that its `working-tree-encoding` cannot convert',
  explanation:
    'Under `working-tree-encoding`, git expects the stored file to be UTF-8. This one was stored before the rule, ' +
    'or has a character that the encoding lacks, so a checkout cannot convert it. Lint knows the characters of ' +
    'ASCII and of the common Western, Cyrillic, Japanese and Chinese code pages.',
  example: {
    wrong: {
      shell:
        "echo text | iconv -t UTF-16 > app.rc\ngit add app.rc\necho '*.rc working-tree-encoding=UTF-16' > .gitattributes",
    },
    right: { shell: 'git add --renormalize -- app.rc' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check: (evidence) =>
    blameBlobs(evidence, (group) => {
      const { project } = evidence;
      const { outcome } = group;
      const encoding = encodingOf(outcome);
      const place = encoding && project.placeOf(group, outcome.decided.get(ENCODING));
      if (!encoding || !place) return undefined;
      return (facts) => {
        const failure = encodingFailure(encoding, facts);
        if (
          failure === 'unusable' ||
          (!failure && !facts.hasNul) ||
          bypassedFilter(filterOf(outcome), facts) ||
          facts.kind === 'ciphertext'
        )
          return undefined;
        const actual = encodingItIsIn(facts, encoding);
        const name = (positions: readonly number[], word: ByteString): Edit => amend(project, place, positions, word);
        if (!actual) {
          const why =
            failure === 'lacks-character'
              ? `has a character that ${code(encoding)} lacks`
              : failure === 'forbidden-bom'
                ? `starts with a byte-order mark, which ${code(encoding)} forbids`
                : `is neither UTF-8 text nor ${code(encoding)}`;
          const message = `What is stored ${why}, so git cannot check it out and add it again as it is.`;
          return { place, message, cure: (positions) => guess(name(positions, `!${ENCODING}`)) };
        }
        // Checkout may have converted its line ends, or encoded it a second time.
        const isGarbledOnDisk = facts.hasNul && (!failure || machinesWithCrlf(lineEndRule(outcome), facts) !== 'none');
        return {
          place,
          message: `Git must store UTF-8 under this rule, but what is stored is ${code(actual)} itself, so checkout cannot convert it${isGarbledOnDisk ? ' and may garble it' : ''}.`,
          cure: (positions) =>
            actual === encoding ? safe(ADD_AGAIN) : guess(name(positions, `${ENCODING}=${actual}`), ADD_AGAIN),
        };
      };
    }),
});
