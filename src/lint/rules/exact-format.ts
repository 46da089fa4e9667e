import { lineEndRule, losesCrlf, machinesWithCrlf } from '../../effects/line-ends.js';
import { ENCODING, hasWideEncoding } from '../../effects/working-tree-encoding.js';
import { type Cure, safe } from '../cure.js';
import { blameBlobs } from '../judge/blame.js';
import {
  CONVERSION_ATTRIBUTES,
  hasEarlierFault,
  isConvertedInPlaceOfFilter,
  needsExactBytes,
} from '../judge/conversion.js';
import { amend, insert } from '../judge/edits.js';
import { defineRule } from '../judge/rule.js';

const START = 'Git takes this for text, but its format needs every byte as it is';

export const exactFormat = defineRule({
  id: 'exact-format',
  harm: 'proven',
  summary: 'A format that needs its exact bytes, such as PDF, and that git takes for text',
  explanation:
    'Some formats can look like text to git, but break when their line ends are converted: PDF, `ar` archives, ' +
    'binary Netpbm, WARC, pickles, git bundles, and patches with mixed line ends. It is a warning if only some ' +
    'machines convert them, as in the example.',
  example: {
    given: 'w a.pdf %PDF-1.4',
    wrong: { attributes: '* text=auto' },
    right: { attributes: '* text=auto\n*.pdf -text' },
  },
  about: 'paths',
  isForInit: true,
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check(evidence) {
    const { project, contents } = evidence;
    const isHarmless = (at: number): boolean => {
      const facts = contents.factsAt(at);
      return (
        facts !== undefined &&
        (facts.isBinary ||
          facts.isEmpty ||
          facts.kind === 'lfs-pointer' ||
          needsExactBytes(facts, project.paths.at(at)))
      );
    };
    return blameBlobs(evidence, (group) => (facts, path) => {
      if (facts.isBinary || !needsExactBytes(facts, path)) return undefined;
      const isUnfiltered = isConvertedInPlaceOfFilter(group.outcome, facts);
      if (hasEarlierFault(group.outcome, facts) && !isUnfiltered) return undefined;
      const encoder = hasWideEncoding(group.outcome) && project.placeOf(group, group.outcome.decided.get(ENCODING));
      if (encoder) {
        const cure = (positions: readonly number[]): Cure => safe(amend(project, encoder, positions, `!${ENCODING}`));
        return { place: encoder, message: `${START}, so every checkout corrupts it with this encoding.`, cure };
      }
      const rule = lineEndRule(group.outcome);
      const machines = machinesWithCrlf(rule, facts);
      const isLost = losesCrlf(rule, facts);
      if (machines === 'none' && !isLost) return undefined;
      const place = project.placeOf(group, rule.modeFrom);
      const cure = (positions: readonly number[]): Cure =>
        safe(
          place
            ? amend(project, place, positions, '-text', { isHarmless })
            : insert(project, undefined, positions, '-text', { isHarmless }),
        );
      if (isLost || machines === 'all')
        return {
          place,
          harm: 'proven',
          message: `${START}, so ${isLost ? 'the next add' : 'every checkout'} corrupts it.`,
          cure,
        };
      const where = place
        ? 'files are checked out with CRLF, as on Windows'
        : 'core.autocrlf is true, as Git for Windows sets it';
      return { place, harm: 'possible', message: `${START}, so it is corrupt where ${where}.`, cure };
    });
  },
});
