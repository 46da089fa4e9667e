// Git's two conversions. A filter is always the step next to the disk, and is the caller's to run:
//
//   add:       disk -> clean filter -> encoding -> line ends -> ident -> blob
//   checkout:  blob -> ident -> line ends -> encoding -> smudge filter -> disk
//
// Both return their input itself where they change nothing.
import { Outcome, valueIn } from '../attributes/decide.js';
import type { ByteString } from '../base/bytes.js';
import { failure, hasCode } from '../base/errors.js';
import { type BlobFacts, PLAIN_TEXT } from './blob-facts.js';
import { BlobScanner } from './blob-scanner.js';
import type { Iconv } from './code-pages.js';
import { filterOf } from './filters.js';
import { collapseIdent, expandIdent, expandIdentStreamed } from './ident.js';
import { getsCrlf, isConvertedOnAdd, lineEndRule } from './line-ends.js';
import { fromUtf8, toUtf8 } from './reencode.js';
import type { Settings } from './settings.js';
import { ENCODING, encodingOf } from './working-tree-encoding.js';

const [LF, CR] = [0x0a, 0x0d];

/** All that decides how one path is converted. */
export interface Conversion {
  readonly outcome: Outcome;
  readonly settings: Settings;
  /** Needed where `needsIconv` says so. */
  readonly iconv?: Iconv;
}

export function factsOf(content: Uint8Array): BlobFacts {
  const scanner = new BlobScanner();
  scanner.add(content);
  return scanner.facts();
}

function hasCrlf(bytes: Uint8Array): boolean {
  for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) if (bytes[at + 1] === LF) return true;
  return false;
}

export function withLf(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  let end = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== CR || bytes[at + 1] !== LF) result[end++] = bytes[at];
  return result.subarray(0, end);
}

export function withCrlf(bytes: Uint8Array): Uint8Array {
  let length = bytes.length;
  for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) if (bytes[at - 1] !== CR) length++;
  const result = new Uint8Array(length);
  for (let at = 0, end = 0; at < bytes.length; at++) {
    if (bytes[at] === LF && bytes[at - 1] !== CR) result[end++] = CR;
    result[end++] = bytes[at];
  }
  return result;
}

function encodingFor(content: Uint8Array, outcome: Outcome): ByteString | undefined {
  if (valueIn(outcome, ENCODING) === true) throw failure('BAD_ENCODING', `${ENCODING} is set without a value`);
  return content.length === 0 ? undefined : encodingOf(outcome);
}

/**
 * The blob that `git add` makes of what the clean filter gave, or of the file where there is no filter. `replaced` is
 * the blob that the index holds for the path. `git add --renormalize` does not look at that, so leave it out for it.
 */
export function toStored(cleaned: Uint8Array, conversion: Conversion, replaced?: BlobFacts): Uint8Array {
  const { outcome, settings, iconv } = conversion;
  const encoding = encodingFor(cleaned, outcome);
  let bytes = encoding ? toUtf8(cleaned, encoding, iconv) : cleaned;
  const converts = (facts: BlobFacts): boolean => isConvertedOnAdd(lineEndRule(outcome), facts, replaced, settings);
  // The first two tests spare most files the scan.
  if (converts(PLAIN_TEXT) && hasCrlf(bytes) && converts(factsOf(bytes))) bytes = withLf(bytes);
  return valueIn(outcome, 'ident') === true ? collapseIdent(bytes) : bytes;
}

/** Whether checkout streams the blob, which it does where no step needs to see all of it first. */
function isStreamed({ outcome, settings }: Conversion): boolean {
  const { mode, eol } = lineEndRule(outcome);
  const guesses = mode === 'auto' ? eol !== 'lf' : mode === 'unset' && settings.autocrlf === true;
  return !guesses && encodingOf(outcome) === undefined && !settings.filters.has(filterOf(outcome) ?? '');
}

/** What checkout gives to the smudge filter, or writes where there is no filter. `id` is the blob's, for `ident`. */
export function toWorkTree(blob: Uint8Array, conversion: Conversion, id: string): Uint8Array {
  const { outcome, settings, iconv } = conversion;
  const encoding = encodingFor(blob, outcome);
  let bytes = blob;
  if (valueIn(outcome, 'ident') === true)
    bytes = (isStreamed(conversion) ? expandIdentStreamed : expandIdent)(blob, id);
  const converts = (facts: BlobFacts): boolean => getsCrlf(lineEndRule(outcome), facts, settings);
  if (converts(PLAIN_TEXT) && converts(factsOf(bytes))) bytes = withCrlf(bytes);
  return encoding ? fromUtf8(bytes, encoding, iconv) : bytes;
}

/** `undefined` where git would fail to convert the encoding. */
export function unlessMisencoded(convert: () => Uint8Array): Uint8Array | undefined {
  try {
    return convert();
  } catch (error) {
    if (hasCode(error, 'BAD_ENCODING', 'UNSUPPORTED')) return undefined;
    throw error;
  }
}

export function withoutEncoding(conversion: Conversion): Conversion {
  const { outcome } = conversion;
  if (!outcome.values.has(ENCODING)) return conversion;
  const values = new Map([...outcome.values].filter(([name]) => name !== ENCODING));
  return { ...conversion, outcome: new Outcome(values, outcome) };
}
