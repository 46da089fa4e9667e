import { type Outcome, valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import type { BlobFacts } from './blob-facts.js';

export const ENCODING = 'working-tree-encoding';

// Git can write UTF-16BE-BOM, but not read it back. No iconv knows any other name that ends in -BOM.
const UNICODE = /^utf-?(?:7|8(?:-mac)?|16(?:[lb]e|le-bom)?|32(?:[lb]e)?)$/i;
// Which names iconv knows depends on the system, so this accepts whole families.
const OTHER =
  /^(?:(?:us-)?ascii|ansi_|ucs|unicode|iso|latin-?\d|l\d|cp|ms[-\d_]|win(?:dows)?-|ibm|ebcdic|euc|s?jis|shift[-_]jis|koi|gb|big-?5|mac|tis|ks|uhc|johab|hz|viscii|tcvn|armscii|georgian|hp|cs|cyrillic|greek|hebrew|arabic|\d)/i;
// Likely spellings that neither glibc nor GNU libiconv knows.
const MISSPELT = /-bom$|^(?:(?:cp|win|gb)-\d|ucs-\d-|iso-8859-0|cp65001)/i;

/** Whether git can add a file with this encoding. */
export function isUsableEncoding(value: ByteString): boolean {
  const name = value.replace(/\/\/.*/, '');
  return name === '' || UNICODE.test(name) || (OTHER.test(name) && !MISSPELT.test(name));
}

/** The encoding that git converts a path to. Nothing for UTF-8, which is what it stores. */
export function encodingOf(outcome: Outcome): ByteString | undefined {
  const value = valueIn(outcome, ENCODING);
  return typeof value === 'string' && !/^(?:utf-?8)?$/i.test(value) ? value : undefined;
}

/** Whether checkout writes even ASCII as other bytes. */
export const hasWideEncoding = (outcome: Outcome): boolean =>
  /^(?:utf-?(?:16|32)|ucs)/i.test(encodingOf(outcome) ?? '');

/** Why a blob does not come back from checkout and add as it was. */
export type EncodingFailure = NonNullable<BlobFacts['encodingFault']> | 'unusable' | 'forbidden-bom';

/** `facts` must have been scanned for `encoding`. */
export function encodingFailure(encoding: ByteString | undefined, facts: BlobFacts): EncodingFailure | undefined {
  if (encoding === undefined || facts.isEmpty) return undefined;
  if (!isUsableEncoding(encoding)) return 'unusable';
  // Where the name gives the byte order, git refuses to add a file that starts with a BOM.
  const isBomForbidden = facts.bom === 'UTF-8' && /^utf-?(?:16|32)[lb]e$/i.test(encoding);
  return facts.encodingFault ?? (isBomForbidden ? 'forbidden-bom' : undefined);
}
