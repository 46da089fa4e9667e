import { type Outcome, valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import type { BlobFacts } from './blob-facts.js';
import { bypassedFilter, filterOf, isOpaque, kindStoredBy } from './filters.js';
import { getsCrlf, isConvertedOnAdd, lineEndRule, losesCrlf } from './line-ends.js';
import type { Settings } from './settings.js';
import { ENCODING, encodingFailure, encodingOf } from './working-tree-encoding.js';

/** A file as git stores it. */
export interface StoredFile {
  readonly facts: BlobFacts;
  /** Whether it is larger than `core.bigFileThreshold`. */
  readonly isBig?: boolean;
  /** Of the file that the next add would take, where that is not the blob's checkout. */
  readonly onDisk?: BlobFacts | undefined;
}

/** What git does with the content of one regular file on one machine. */
export interface Treatment {
  readonly checkout: 'as-stored' | 'crlf';
  /** What the next add does with any CRLF in the file. */
  readonly add: 'as-is' | 'lf';
  /** The attribute that makes adding the fresh checkout store other bytes, or fail. */
  readonly modifiedBy: 'filter' | typeof ENCODING | 'text' | 'ident' | undefined;
  readonly diff: 'text' | 'binary';
  readonly merge: 'text' | 'binary' | 'union' | 'driver';
}

export const isLeftOutOfArchive = (outcome: Outcome): boolean => valueIn(outcome, 'export-ignore') === true;

/** The name under which `diff.NAME.binary` is looked up; nothing if the attribute itself decides. */
export function diffDriverOf(outcome: Outcome): ByteString | undefined {
  const value = valueIn(outcome, 'diff');
  return typeof value === 'boolean' ? undefined : (value ?? 'default');
}

function diffOf(outcome: Outcome, { facts, isBig }: StoredFile, { binaryDiffs }: Settings): Treatment['diff'] {
  const driver = diffDriverOf(outcome);
  const told = driver === undefined ? !valueIn(outcome, 'diff') : binaryDiffs.get(driver);
  return (told ?? (isBig || facts.isBinaryForDiff)) ? 'binary' : 'text';
}

function mergeOf(outcome: Outcome, facts: BlobFacts, { mergeDrivers, defaultMerge }: Settings): Treatment['merge'] {
  const driver = valueIn(outcome, 'merge') ?? defaultMerge;
  if (typeof driver === 'string' && mergeDrivers.has(driver)) return 'driver';
  // Not even `merge` makes git merge the lines of a binary file.
  if (driver === false || driver === 'binary' || facts.isBinaryForDiff) return 'binary';
  return driver === 'union' ? 'union' : 'text';
}

export function treatmentOf(outcome: Outcome, file: StoredFile, settings: Settings): Treatment {
  const { facts } = file;
  const rule = lineEndRule(outcome);
  const filter = filterOf(outcome);
  const isFiltered = filter !== undefined && settings.filters.has(filter);
  const isCrlf = getsCrlf(rule, facts, settings);
  // Git converts what such a filter stores, and so never touches the line ends of the content.
  const hidesContent = isFiltered && kindStoredBy(filter) !== undefined;
  const causes = [
    isFiltered && (bypassedFilter(filter, facts) || (filter === 'lfs' && facts.isOddPointer)) && 'filter',
    (valueIn(outcome, ENCODING) === true || encodingFailure(encodingOf(outcome), facts)) && ENCODING,
    // Line ends are converted before the filter decrypts, which then yields other text.
    (losesCrlf(rule, facts) || (isFiltered && isCrlf && facts.kind === 'ciphertext')) && 'text',
    valueIn(outcome, 'ident') === true && facts.hasExpandedId && 'ident',
  ] as const;
  return {
    checkout: isCrlf && !(hidesContent && facts.kind === 'lfs-pointer') ? 'crlf' : 'as-stored',
    add: !hidesContent && isConvertedOnAdd(rule, file.onDisk ?? facts, facts, settings) ? 'lf' : 'as-is',
    modifiedBy: causes.find(Boolean) || undefined,
    diff: diffOf(outcome, file, settings),
    merge: mergeOf(outcome, facts, settings),
  };
}

/** The settings of which another value, by itself, would change `checkout`, `modifiedBy` or `diff`. */
export function settingsThatMatter(outcome: Outcome, file: StoredFile, settings: Settings): ByteString[] {
  const gist = (changes: Partial<Settings>, given = file): string => {
    const { checkout, modifiedBy, diff } = treatmentOf(outcome, given, { ...settings, ...changes });
    return `${checkout} ${modifiedBy !== undefined} ${diff}`;
  };
  const [filter = '', driver = ''] = [filterOf(outcome), diffDriverOf(outcome)];
  // Any file's diff could be changed by a driver or by the threshold, so these two count only where they are at work.
  const others: [ByteString, string[]][] = [
    ['core.autocrlf', ([true, false, 'input'] as const).map((autocrlf) => gist({ autocrlf }))],
    ['core.eol', (['lf', 'crlf'] as const).map((eol) => gist({ eol }))],
    [`filter.${filter}.clean`, [[], [filter]].map((names) => gist({ filters: new Set(names) }))],
    [`diff.${driver}.binary`, [gist({ binaryDiffs: new Map() })]],
    ['core.bigFileThreshold', [gist({}, { ...file, isBig: false })]],
  ];
  const present = gist({});
  const names = others.filter(([, gists]) => gists.some((each) => each !== present)).map(([name]) => name);
  return isOpaque(filterOf(outcome)) ? [...names, `filter.${filter}.clean`] : names;
}
