import { type Mention, type Outcome, valueIn } from '../attributes/decide.js';
import type { BlobFacts } from './blob-facts.js';
import { type Eol, EVERY_MACHINE, type Settings } from './settings.js';

/** All that `text`, `crlf` and `eol` say about a path, before any setting has its say. */
export interface LineEndRule {
  /** `always` converts whatever the file holds, and `auto` only what looks like text. `unset` leaves it to `core.autocrlf`. */
  readonly mode: 'always' | 'auto' | 'never' | 'unset';
  readonly modeFrom: Mention | undefined;
  /** What checkout writes; nothing if the machine chooses. */
  readonly eol: Eol | undefined;
  readonly eolFrom: Mention | undefined;
}

const isUsable = (value: unknown): boolean => typeof value === 'boolean' || value === 'auto' || value === 'input';

export function lineEndRule(outcome: Outcome): LineEndRule {
  // The old `crlf` counts only where `text` says nothing that git knows.
  const name = ['text', 'crlf'].find((each) => isUsable(valueIn(outcome, each)));
  const value = name && valueIn(outcome, name);
  const modeFrom = name === undefined ? undefined : outcome.decided.get(name);
  if (value === false) return { mode: 'never', modeFrom, eol: undefined, eolFrom: undefined };
  const mode = value === 'auto' ? 'auto' : 'always';
  const eol = valueIn(outcome, 'eol');
  if (eol === 'lf' || eol === 'crlf') {
    const eolFrom = outcome.decided.get('eol');
    return { mode, modeFrom: modeFrom ?? eolFrom, eol, eolFrom };
  }
  if (value === 'input') return { mode, modeFrom, eol: 'lf', eolFrom: modeFrom };
  return { mode: modeFrom ? mode : 'unset', modeFrom, eol: undefined, eolFrom: undefined };
}

/** Whether git converts this blob at all. Left to guess, it spares a binary one and one that is stored with CRLF. */
export function isConverted({ mode }: LineEndRule, facts: BlobFacts, { autocrlf }: Settings): boolean {
  if (mode === 'always' || mode === 'never') return mode === 'always';
  return (mode === 'auto' || autocrlf !== false) && !facts.isBinary && !facts.hasCrlf;
}

/** Whether add takes the CRs out of `content`. Left to guess, it spares a binary file, and one that replaces text with CRLF. */
export function isConvertedOnAdd(
  rule: LineEndRule,
  content: BlobFacts,
  replaced: BlobFacts | undefined,
  settings: Settings,
): boolean {
  return isConverted(rule, { ...content, hasCrlf: replaced?.hasCrlf === true && !replaced.isBinary }, settings);
}

function machineEol({ autocrlf, eol, nativeEol }: Settings): Eol {
  if (autocrlf !== false) return autocrlf === true ? 'crlf' : 'lf';
  return eol === 'native' ? nativeEol : eol;
}

/** Whether checkout turns an LF of the blob into CRLF. It never takes a CR away. */
export const getsCrlf = (rule: LineEndRule, facts: BlobFacts, settings: Settings): boolean =>
  facts.hasLf && isConverted(rule, facts, settings) && (rule.eol ?? machineEol(settings)) === 'crlf';

export function machinesWithCrlf(rule: LineEndRule, facts: BlobFacts): 'all' | 'some' | 'none' {
  const count = EVERY_MACHINE.filter((settings) => getsCrlf(rule, facts, settings)).length;
  return count === 0 ? 'none' : count < EVERY_MACHINE.length ? 'some' : 'all';
}

/** Whether the next add takes CRs out of the blob, which no setting can bring about or prevent. */
export const losesCrlf = ({ mode }: LineEndRule, facts: BlobFacts): boolean => mode === 'always' && facts.hasCrlf;
