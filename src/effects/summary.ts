// What happens to a file in plain words, each time with the rule or setting that causes it.
import { type Mention, type Outcome, valueIn } from '../attributes/decide.js';
import { show } from '../base/quoting.js';
import { filterOf } from './filters.js';
import { getsCrlf, lineEndRule } from './line-ends.js';
import type { Settings } from './settings.js';
import { diffDriverOf, type StoredFile, type Treatment } from './treatment.js';
import { ENCODING, encodingOf } from './working-tree-encoding.js';

export interface Situation {
  readonly outcome: Outcome;
  readonly file: StoredFile;
  readonly settings: Settings;
  /** `file:line` of a mention's rule. */
  placeOf(mention: Mention | undefined): string;
}

function checkoutPhrase({ outcome, file: { facts }, settings, placeOf }: Situation): string {
  const rule = lineEndRule(outcome);
  const asStored = 'checked out as stored';
  if (getsCrlf(rule, facts, settings)) {
    if (rule.eol) return `checked out with CRLF on every machine, by ${placeOf(rule.eolFrom)}`;
    const cause = settings.autocrlf ? 'core.autocrlf is true' : `core.eol is ${settings.eol}`;
    return `checked out with CRLF here, because ${cause}${rule.modeFrom ? ` and ${placeOf(rule.modeFrom)} takes it for text` : ''}`;
  }
  if (getsCrlf(rule, facts, { ...settings, autocrlf: true }))
    return `${asStored} here, and with CRLF where core.autocrlf is true${rule.modeFrom ? ' or core.eol is crlf, as it is by default on Windows' : ''}`;
  const everywhere = `${asStored}${facts.hasCrlf && !facts.isBinary ? ', with CRLF,' : ''} on every machine`;
  if (rule.mode === 'never') return `${everywhere}, by ${placeOf(rule.modeFrom)}`;
  if (rule.mode !== 'always' && facts.isBinary) return `${everywhere}, because git takes it for binary`;
  if (rule.mode === 'auto' && facts.hasCrlf)
    return `${everywhere}, because text=auto at ${placeOf(rule.modeFrom)} leaves a stored CRLF alone`;
  return rule.eol === 'lf' ? `${everywhere}, by ${placeOf(rule.eolFrom)}` : everywhere;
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

/** Line ends always have a phrase. The rest have one only where something out of the ordinary happens. */
export function summarise(situation: Situation, treatment: Treatment): string[] {
  const { outcome, file, settings, placeOf } = situation;
  const [filter, encoding] = [filterOf(outcome), encodingOf(outcome)];
  return [
    checkoutPhrase(situation),
    encoding && `converted to ${show(encoding)} in the work tree, by ${placeOf(outcome.decided.get(ENCODING))}`,
    filter &&
      `given to the filter ${show(filter)} by ${placeOf(outcome.decided.get('filter'))}${settings.filters.has(filter) ? '' : ', but that is not set up here'}`,
    file.facts.hasId &&
      valueIn(outcome, 'ident') === true &&
      `given the blob's id in its $Id$ by ${placeOf(outcome.decided.get('ident'))}`,
    modifiedPhrase(situation, treatment),
    binaryPhrase(situation, treatment),
  ].flatMap((phrase) => phrase || []);
}
