import type { BlobFacts } from '../../effects/blob-facts.js';
import { type LineEndRule, lineEndRule, losesCrlf, machinesWithCrlf } from '../../effects/line-ends.js';
import { type Cure, type Step, safe } from '../cure.js';
import type { Written } from '../gather/project.js';
import { blameBlobs } from '../judge/blame.js';
import {
  CONVERSION_ATTRIBUTES,
  hasEarlierFault,
  isConvertedInPlaceOfFilter,
  isPlainText,
} from '../judge/conversion.js';
import { amend, isCatchAll, replace, withWord } from '../judge/edits.js';
import { defineRule, type Evidence, type Harm, type WithBlobs } from '../judge/rule.js';

const START = 'This rule makes git convert line ends in binary content';

function harmOf(
  rule: LineEndRule,
  facts: BlobFacts,
  isForAnyKind: boolean,
  isForOnePlace: boolean,
): [Harm, string, afterwards?: string] {
  if (facts.kind === 'converted-png')
    return [
      'proven',
      `${START}, and what is stored has already lost or gained bytes.`,
      'Then add the files again from sound originals.',
    ];
  if (machinesWithCrlf(rule, facts) === 'all') return ['proven', `${START}, which corrupts it in every checkout.`];
  if (losesCrlf(rule, facts)) return ['proven', `${START}, which corrupts it on the next add.`];
  // A rule for one kind of file says that these are text, and a stray byte does not prove it wrong.
  const harm = facts.hasNul || isForAnyKind || facts.kind === 'exact-format' ? 'possible' : 'none';
  if (machinesWithCrlf(rule, facts) === 'some')
    return [harm, `${START}, which corrupts it where files are checked out with CRLF, as on Windows.`];
  // Test data is often pinned to LF, and then no machine alters it.
  return [
    isForOnePlace ? 'none' : harm,
    `${START}. What is stored has no CRLF, which may be because it has lost them already, and a later version may have some.`,
  ];
}

/** Keeps what the line means for text, and takes the binary files at `positions` out of it. */
function sparing({ project, contents }: Evidence & WithBlobs, place: Written, positions: readonly number[]): Step[] {
  const { file, line } = place;
  const groups = project.groupsOf(file, line);
  const hasOwnMode = line.words.some(({ name }) => name === 'text');
  // With `eol` alone, the line leaves the mode to any other rule, which `text=auto` would overrule.
  if (!hasOwnMode && groups.some(({ outcome }) => outcome.decided.has('text') || outcome.decided.has('crlf')))
    return [
      amend(project, place, positions, '-text', { isHarmless: (at) => contents.factsAt(at)?.hasControls === true }),
    ];
  // `text=auto` would leave these with the CRLF that the line was meant to take out.
  const withCrlf = groups
    .filter(({ outcome }) => lineEndRule(outcome).modeFrom?.rule.line === line)
    .flatMap(({ outcome, positions: all }) =>
      project.positionsAmong(all, (at) => {
        const facts = contents.factsAt(at);
        return facts?.hasCrlf === true && isPlainText(outcome, facts, project.paths.at(at));
      }),
    );
  return [
    replace(place, [withWord(line, 'text', 'text=auto')]),
    { kind: 'add-again', paths: project.pathsAt(withCrlf) },
  ];
}

export const binaryAsText = defineRule({
  id: 'binary-as-text',
  harm: 'proven',
  summary: 'A binary file whose line ends git will convert',
  explanation:
    'Under `text`, or under `eol` alone, git converts line ends in binary files too, which corrupts them. A file ' +
    'is binary if it has a NUL, a CR with no LF after it, or many control characters, as in `git ls-files --eol`. ' +
    'It is an error if the file has a CRLF to lose, gets CRLF on every machine, or is a PNG that is already ' +
    'damaged. Otherwise it is a warning, or info if the rule is for one kind of text or one directory.',
  example: {
    given: "printf 'PNG\\r\\n\\0' > a.png",
    wrong: { attributes: '* text eol=lf' },
    right: { attributes: '* text=auto eol=lf' },
  },
  about: 'blobs',
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  check(evidence) {
    const { project, contents } = evidence;
    return blameBlobs(evidence, (group) => {
      const rule = lineEndRule(group.outcome);
      const place = rule.mode === 'always' && project.placeOf(group, rule.modeFrom);
      if (!place) return undefined;
      const isBinaryAt = (at: number): boolean => contents.factsAt(at)?.hasControls ?? false;
      return (facts) => {
        const isUnfiltered = isConvertedInPlaceOfFilter(group.outcome, facts);
        if (!facts.isBinary || (hasEarlierFault(group.outcome, facts) && !isUnfiltered)) return undefined;
        const [harm, message, afterwards] = harmOf(
          rule,
          facts,
          isCatchAll(place.line),
          place.line.pattern.body.includes('/'),
        );
        const cure = (positions: readonly number[]): Cure =>
          safe(
            sparing(evidence, place, positions),
            afterwards,
            positions.some((at) => contents.factsAt(at)?.bom?.startsWith('UTF-16')) &&
              'UTF-16 is text to git only with `working-tree-encoding`.',
            positions.some((at) => !isBinaryAt(at)) &&
              'A CR with no LF after it is enough for git to call a file binary.',
          );
        return { place, harm: isUnfiltered && harm === 'none' ? 'possible' : harm, message, cure };
      };
    });
  },
});
