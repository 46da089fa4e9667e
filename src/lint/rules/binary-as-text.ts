import type { BlobFacts } from '../../effects/blob-facts.js';
import { type LineEndRule, lineEndRule, losesCrlf, machinesWithCrlf } from '../../effects/line-ends.js';
import type { Severity } from '../findings.js';
import { type Advice, append, inTurn, rewrite, undoCheckout, withWord } from '../judge/advice.js';
import { blameBlobs } from '../judge/blame.js';
import { hasEarlierFault, isConvertedInPlaceOfFilter } from '../judge/conversion.js';
import type { LintRule } from '../judge/rule.js';

const START = 'This rule makes git convert line ends in binary content';

function harmOf(
  rule: LineEndRule,
  facts: BlobFacts,
  isCatchAll: boolean,
  isForOnePlace: boolean,
): [Severity, string, afterwards?: string] {
  if (facts.kind === 'converted-png')
    return [
      'error',
      `${START}, and what is stored has already lost bytes.`,
      'Then add the files again from sound originals.',
    ];
  if (machinesWithCrlf(rule, facts) === 'all') return ['error', `${START}, which corrupts it in every checkout.`];
  if (losesCrlf(rule, facts)) return ['error', `${START}, which corrupts it on the next add.`];
  // A rule for one kind of file says that these are text, and a stray byte does not prove it wrong.
  const severity = facts.hasNul || isCatchAll || facts.kind === 'exact-format' ? 'warning' : 'info';
  if (machinesWithCrlf(rule, facts) === 'some')
    return [severity, `${START}, which corrupts it where files are checked out with CRLF, as on Windows.`];
  // Test data is often pinned to LF, and then no machine alters it.
  return [
    isForOnePlace ? 'info' : severity,
    `${START}. What is stored now has no CRLF to lose, but a later version may.`,
  ];
}

export const binaryAsText: LintRule = {
  id: 'binary-as-text',
  severity: 'error',
  summary: 'A binary file whose line ends git will convert',
  about: 'blobs',
  check(evidence) {
    const { project, contents } = evidence;
    return blameBlobs(evidence, (group) => {
      const rule = lineEndRule(group.outcome);
      const place = rule.mode === 'always' && project.placeOf(group, rule.modeFrom);
      if (!place) return undefined;
      const isCatchAll = /(?:^|\/)\*+(?:\.\*)?$/.test(place.line.head);
      const isBinaryAt = (at: number): boolean => contents.factsAt(at)?.hasControls ?? false;
      return (facts) => {
        const isUnfiltered = isConvertedInPlaceOfFilter(group.outcome, facts);
        if (!facts.isBinary || (hasEarlierFault(group.outcome, facts) && !isUnfiltered)) return undefined;
        const [severity, message, afterwards] = harmOf(rule, facts, isCatchAll, place.line.pattern.body.includes('/'));
        const advise = (positions: readonly number[]): Advice =>
          inTurn(
            !afterwards && (isUnfiltered || machinesWithCrlf(rule, facts) === 'all') && undoCheckout,
            isCatchAll
              ? rewrite([withWord(place.line, 'text', 'text=auto')])
              : append(project, place.file, positions, '-text', { isHarmless: isBinaryAt }),
            afterwards,
            positions.some((at) => contents.factsAt(at)?.mark?.startsWith('UTF-16')) &&
              'UTF-16 is text to git only with `working-tree-encoding`.',
            positions.some((at) => !isBinaryAt(at)) &&
              'A CR with no LF after it is enough for git to call a file binary.',
          );
        return { place, severity: isUnfiltered && severity === 'info' ? 'warning' : severity, message, advise };
      };
    });
  },
};
