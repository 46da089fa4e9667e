// What happens to a file in plain words, each time with the rule or setting that causes it.
import { type Mention, type Outcome, valueIn } from '../attributes/decide.js';
import { show } from '../base/quoting.js';
import type { BlobFacts } from './blob-facts.js';
import { bypassedFilter, filterOf, kindStoredBy } from './filters.js';
import { getsCrlf, lineEndRule } from './line-ends.js';
import type { Settings } from './settings.js';
import { diffDriverOf, type StoredFile, type Treatment } from './treatment.js';
import { ENCODING, encodingOf } from './working-tree-encoding.js';

export interface Situation {
  readonly outcome: Outcome;
  readonly file: StoredFile;
  readonly settings: Settings;
  /** Without one, nothing is known of the stored content or of the filters that are set up. */
  readonly hasRepository: boolean;
  /** `file:line` of a mention's rule. */
  placeOf(mention: Mention | undefined): string;
}

/** The values that git knows for the attributes of line ends. It passes over any other in silence. */
const KNOWN_VALUES = { text: ['auto', 'input'], crlf: ['auto', 'input'], eol: ['lf', 'crlf'] };

const ruleOf = ({ outcome, placeOf }: Situation, name: string): string => placeOf(outcome.decided.get(name));

function lineEndsOf({ outcome, settings, placeOf, hasRepository }: Situation, facts: BlobFacts): string {
  const rule = lineEndRule(outcome);
  const stored = !facts.hasCrlf ? 'LF' : facts.hasLf ? 'a mix of LF and CRLF' : 'CRLF';
  if (rule.mode === 'never') return `line ends are never converted, by ${placeOf(rule.modeFrom)}`;
  if (rule.mode !== 'always' && facts.isBinary) return 'line ends are never converted, because git takes it for binary';
  if (facts.isBinary)
    return `line ends are converted although it is binary, which can corrupt it, by ${placeOf(rule.modeFrom)}`;
  const asText = `${placeOf(rule.modeFrom)} takes it for text and no rule sets eol`;
  if (getsCrlf(rule, facts, settings)) {
    if (rule.eol) return `CRLF on every machine, by ${placeOf(rule.eolFrom)}`;
    const cause = settings.autocrlf ? 'core.autocrlf is true' : `core.eol is ${settings.eol}`;
    return `CRLF here, because ${cause}${rule.modeFrom ? `, ${asText}` : ''}`;
  }
  if (getsCrlf(rule, facts, { ...settings, autocrlf: true })) {
    const here = `${stored} ${hasRepository ? 'here' : 'on Linux and macOS'}`;
    if (rule.modeFrom) return `${here}, and CRLF on Windows by default, because ${asText}`;
    return `${here}, and CRLF where core.autocrlf is true, as it usually is on Windows`;
  }
  const everywhere = `${stored} on every machine`;
  if (!facts.hasCrlf) return `${everywhere}, by ${placeOf(rule.eolFrom ?? rule.modeFrom)}`;
  const cause = rule.mode === 'auto' ? `text=auto at ${placeOf(rule.modeFrom)}` : 'a checkout';
  return `${everywhere}, because it is stored that way and ${cause} leaves a stored CRLF alone`;
}

function lineEndPhrase(situation: Situation): string | undefined {
  const { outcome, file } = situation;
  const { facts } = file;
  // The line ends of a pointer or of ciphertext are not those of the file.
  if (facts.kind && facts.kind === kindStoredBy(filterOf(outcome))) return undefined;
  if (facts.hasLf || facts.hasCrlf) return lineEndsOf(situation, facts);
  const phrase = lineEndsOf(situation, { ...facts, hasLf: true });
  return phrase.startsWith('line ends') ? phrase : `once it has line ends, ${phrase}`;
}

function unknownValuePhrases(situation: Situation): string[] {
  return Object.entries(KNOWN_VALUES).flatMap(([name, known]) => {
    const value = valueIn(situation.outcome, name);
    if (typeof value !== 'string' || known.includes(value)) return [];
    const meant = known.find((each) => each === value.toLowerCase());
    const choices = name === 'eol' ? 'eol=lf or eol=crlf' : 'text, -text or text=auto';
    const advice = meant ? `${name}=${meant}` : choices;
    return `git ignores ${name}=${show(value)} at ${ruleOf(situation, name)}; write ${advice}`;
  });
}

function filterPhrase(situation: Situation): string | undefined {
  const { outcome, file, settings, hasRepository } = situation;
  const filter = filterOf(outcome);
  if (filter === undefined) return undefined;
  const by = `by ${ruleOf(situation, 'filter')}`;
  const isMissing = hasRepository && !settings.filters.has(filter);
  const kind = kindStoredBy(filter);
  if (kind === undefined) {
    const start = `given to the filter ${show(filter)}, ${by}`;
    if (isMissing) return `${start}, but that is not set up here; where it is, the file may show as modified`;
    return `${start}; what that does to it is unknown, so it may show as modified`;
  }
  const [tool, done] = kind === 'lfs-pointer' ? ['Git LFS', 'stored in'] : ['git-crypt', 'encrypted with'];
  if (bypassedFilter(filter, file.facts)) return `meant for ${tool}, ${by}, but stored without it`;
  return `${done} ${tool}, ${by}${isMissing ? `, but ${tool} is not set up here` : ''}`;
}

function modifiedPhrase({ outcome, placeOf }: Situation, { modifiedBy }: Treatment): string | undefined {
  if (!modifiedBy) return undefined;
  const place = placeOf(modifiedBy === 'text' ? lineEndRule(outcome).modeFrom : outcome.decided.get(modifiedBy));
  const causes = {
    filter: `it was stored without the filter of ${place}`,
    [ENCODING]: `git cannot convert it as ${place} says`,
    text: `${place} makes git convert the line ends that are stored`,
    ident: `${place} takes the stored value out of its $Id$`,
  };
  return `modified in a fresh checkout, because ${causes[modifiedBy]}`;
}

function binaryPhrase({ outcome, file, settings, placeOf }: Situation, { diff, merge }: Treatment): string | undefined {
  const driver = diffDriverOf(outcome);
  const by = (name: string): string =>
    outcome.decided.has(name) ? `by ${placeOf(outcome.decided.get(name))}` : 'because merge.default is binary';
  if (diff === 'text') {
    if (merge !== 'binary') return undefined;
    return `binary to merge, ${file.facts.isBinaryForDiff ? 'because it has a NUL' : by('merge')}`;
  }
  const start = `binary to diff${merge === 'binary' ? ' and merge' : ''}`;
  if (driver === undefined) return `${start}, ${by('diff')}`;
  if (settings.binaryDiffs.get(driver)) return `${start}, because diff.${show(driver)}.binary is true`;
  return `${start}, because it ${file.facts.isBinaryForDiff ? 'has a NUL' : 'is larger than core.bigFileThreshold'}`;
}

function mergePhrase(situation: Situation, { merge }: Treatment): string | undefined {
  const isByRule = valueIn(situation.outcome, 'merge') !== null;
  const by = `by ${isByRule ? ruleOf(situation, 'merge') : 'merge.default'}`;
  if (merge === 'union') return `a merge keeps the lines of both sides and reports no conflict, ${by}`;
  return merge === 'driver' ? `merged by a program that the configuration names, ${by}` : undefined;
}

/** Where the content is kept comes first, then line ends, then whatever else is out of the ordinary. */
export function summarise(situation: Situation, treatment: Treatment): string[] {
  const { outcome, file } = situation;
  const encoding = encodingOf(outcome);
  return [
    filterPhrase(situation),
    lineEndPhrase(situation),
    ...unknownValuePhrases(situation),
    encoding &&
      `encoded as ${show(encoding)} on disk and as UTF-8 in the repository, by ${ruleOf(situation, ENCODING)}`,
    file.facts.hasId &&
      valueIn(outcome, 'ident') === true &&
      `its $Id$ gets the blob's id on disk, by ${ruleOf(situation, 'ident')}`,
    modifiedPhrase(situation, treatment),
    binaryPhrase(situation, treatment),
    mergePhrase(situation, treatment),
  ].flatMap((phrase) => phrase || []);
}
