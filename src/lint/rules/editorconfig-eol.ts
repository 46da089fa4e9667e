import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { code } from '../../diagnose/suggestion.js';
import { mayBeExactData, NEEDS_CRLF } from '../../diagnose/vocabulary.js';
import type { BlobFacts } from '../../effects/blob-facts.js';
import { lineEndRule, machinesWithCrlf } from '../../effects/line-ends.js';
import { ADD_AGAIN, type Cure, guess } from '../cure.js';
import { type Demand, readDemands } from '../intent/editorconfig.js';
import { blameBlobs } from '../judge/blame.js';
import { CONVERSION_ATTRIBUTES, isBatchFile, isPlainText, isScript } from '../judge/conversion.js';
import { giveLineEnds, isForEveryFile, isLeftUnruled } from '../judge/missing.js';
import { defineRule, type Evidence, type WithBlobs } from '../judge/rule.js';

const NEEDS_LF = /(?:^|\/)(?:(?:gnu)?makefile|dockerfile|gradlew|mvnw|\.git\w+)$|\.(?:\w*sh|mk|am|ac|m4)$/i;

/** A section for every file was not written with those in mind that work with only the other line end. */
function isExempt({ eol, isForAll }: Demand, facts: BlobFacts, path: ByteString): boolean {
  if (eol === 'crlf' && (isScript(facts) || NEEDS_LF.test(path))) return true;
  if (eol === 'lf' && (isBatchFile(path) || (isForAll && facts.hasCrlf && NEEDS_CRLF.test(path)))) return true;
  return isForAll && (facts.hasCrlf || eol === 'crlf') && mayBeExactData(path);
}

function cureFor(
  { project, contents }: Evidence & WithBlobs,
  demands: readonly (Demand | undefined)[],
  positions: readonly number[],
): Cure {
  const { eol, directory } = demands[positions[0]] as Demand;
  const words = `text=auto eol=${eol}`;
  const ruleAt = (at: number): ReturnType<typeof lineEndRule> => lineEndRule(project.groupAt[at].outcome);
  const hasCrlf = (at: number): boolean => contents.factsAt(at)?.hasCrlf === true;
  const addAgain = positions.some(hasCrlf) && ADD_AGAIN;
  // The old `crlf` would lose to `text` wherever it stands, and `!text` to `eol`.
  const isForProject =
    eol === 'lf' &&
    directory === '' &&
    project.hasAllOf('') &&
    positions.some((at) => demands[at]?.isForAll) &&
    positions.every((at) => ruleAt(at).eol === undefined) &&
    !project.groups.some(
      ({ outcome }) =>
        outcome.decided.has('crlf') || isLeftUnruled(outcome) || outcome.decided.get('eol')?.word.value === false,
    );
  if (!isForProject) {
    const isHarmless = (at: number): boolean => {
      const [facts, demand, { mode, eol: own }] = [contents.factsAt(at), demands[at], ruleAt(at)];
      if (!facts || demand?.eol !== eol || mode === 'never' || (own ?? eol) !== eol) return false;
      // Under `text=auto`, git goes on leaving it as it is.
      if (eol === 'crlf' && facts.hasCrlf) return true;
      const path = project.paths.at(at);
      return isPlainText(project.groupAt[at].outcome, facts, path) && !isExempt(demand, facts, path);
    };
    return guess(giveLineEnds(project, positions, words, { isHarmless }), addAgain);
  }
  const own = new Set(positions);
  const keepsCrlf = (at: number): boolean =>
    hasCrlf(at) &&
    !own.has(at) &&
    contents.factsAt(at)?.isBinary === false &&
    /^(?:unset|auto)$/.test(ruleAt(at).mode) &&
    ruleAt(at).eol === undefined &&
    !isBatchFile(project.paths.nameAt(at));
  const kept = [...project.positionsBelow('')].filter(keepsCrlf);
  const wantsCrlf = (at: number): boolean => demands[at]?.eol === 'crlf' || NEEDS_CRLF.test(project.paths.nameAt(at));
  return guess(
    { kind: 'insert', file: ATTRIBUTE_FILE, lines: [`* ${words}`], isFirst: true },
    giveLineEnds(project, kept.filter(wantsCrlf), 'eol=crlf', { isHarmless: (at) => demands[at]?.eol === 'crlf' }),
    giveLineEnds(
      project,
      kept.filter((at) => !wantsCrlf(at)),
      '-text',
      { isHarmless: (at) => mayBeExactData(project.paths.at(at)) && ruleAt(at).eol === undefined },
    ),
    addAgain,
  );
}

export const editorconfigEol = defineRule({
  id: 'editorconfig-eol',
  harm: 'possible',
  summary: 'Line ends that `.editorconfig` demands, and that git will not keep',
  explanation:
    'Editors obey `end_of_line` in `.editorconfig`, but git does not read it. It is a warning if a rule gives the ' +
    'other line end on every machine, unless that rule is an exception to a section for all files. It is info if ' +
    'only some machines differ, or if the file is stored with the other line end.',
  example: {
    given: "w .editorconfig '[*.js]' 'end_of_line = lf'; w a.js x",
    wrong: { attributes: '* text=auto eol=crlf' },
    right: { attributes: '* text=auto eol=crlf\n*.js eol=lf' },
  },
  about: 'paths',
  isForInit: true,
  reads: { blobsBy: CONVERSION_ATTRIBUTES },
  async check(evidence) {
    const { project } = evidence;
    const demands = await readDemands(evidence);
    if (demands.length === 0) return [];
    const cure = (positions: readonly number[]): Cure => cureFor(evidence, demands, positions);
    const asks = new Map<Demand, string>();
    return blameBlobs(evidence, (group) => {
      const rule = lineEndRule(group.outcome);
      if (rule.mode === 'never' || isLeftUnruled(group.outcome) || group.outcome.decided.has('filter'))
        return undefined;
      const place = project.placeOf(group, rule.eolFrom);
      const isException = place !== undefined && !isForEveryFile(place.line.head);
      return (facts, path, at) => {
        const demand = demands[at];
        if (!demand || rule.eol === demand.eol || (isException && demand.isForAll)) return undefined;
        const machines = facts.hasLf ? machinesWithCrlf(rule, facts) : 'all';
        const isKept = demand.eol === 'lf' ? machines === 'none' && !facts.hasCrlf : machines === 'all';
        if (isKept || !(facts.hasLf || facts.hasCrlf)) return undefined;
        if (!isPlainText(group.outcome, facts, path) || isExempt(demand, facts, path)) return undefined;
        const start = getOrCreate(
          asks,
          demand,
          () => `${code(`${demand.directory}.editorconfig`)} asks for ${demand.eol.toUpperCase()}`,
        );
        if (!place) return { place, harm: 'none', message: `${start}, but no rule makes git check it out so.`, cure };
        return {
          place,
          message: `${start}, but this rule gives the other line end on every machine.`,
          // Of two that were written for these very files, only their author knows which is right.
          cure: isException || demand.isForAll ? guess('Change one of the two.') : cure,
          cause: isException || demand.isForAll ? start : undefined,
        };
      };
    });
  },
});
