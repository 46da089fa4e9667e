// The forms that one file takes on its way between the disk and its blob, as far as we can foretell them.

import { valueIn } from '../attributes/decide.js';
import { type ByteString, fromArray, UTF8_BOM } from '../base/bytes.js';
import type { BlobFacts } from '../effects/blob-facts.js';
import { BlobScanner } from '../effects/blob-scanner.js';
import {
  type Conversion,
  factsOf,
  toStored,
  toWorkTree,
  unlessMisencoded,
  withoutEncoding,
} from '../effects/convert.js';
import { CIPHERTEXT_OVERHEAD, CIPHERTEXT_START, filterOf, kindStoredBy } from '../effects/filters.js';
import { formatLfsPointer, passesLfsClean } from '../effects/lfs-pointer.js';
import { lineEndRule } from '../effects/line-ends.js';
import { fromUtf8, toUtf8 } from '../effects/reencode.js';
import { ENCODING, encodingFailure, encodingOf, hasWideEncoding } from '../effects/working-tree-encoding.js';
import { needsExactBytes } from '../lint/judge/conversion.js';
import { toBuffer } from '../system/buffers.js';
import { digest } from '../system/hashing.js';

/** Why a step cannot be taken, or would do harm. */
export class Obstacle {
  constructor(
    /** Follows the name of a file. */
    readonly reason: string,
  ) {}
}

export const isSame = (a: Uint8Array | undefined, b: Uint8Array | undefined): boolean =>
  a !== undefined && b !== undefined && Buffer.compare(a, b) === 0;

export const isCiphertext = (bytes: Uint8Array): boolean =>
  fromArray(bytes.subarray(0, CIPHERTEXT_START.length)) === CIPHERTEXT_START;

export const pointerTo = (content: Uint8Array): Uint8Array =>
  passesLfsClean(content) ? content : formatLfsPointer({ oid: digest('sha256', '', content), size: content.length });

/** What checkout writes where no filter runs. Where the encoding fails, git complains and goes on without it. */
export const checkedOut = (blob: Uint8Array, conversion: Conversion, id: string): Uint8Array =>
  unlessMisencoded(() => toWorkTree(blob, conversion, id)) ?? toWorkTree(blob, withoutEncoding(conversion), id);

/** Equal for paths that git converts alike. */
export function conversionKey({ outcome }: Pick<Conversion, 'outcome'>): string {
  const { mode, eol } = lineEndRule(outcome);
  return [mode, eol, filterOf(outcome), valueIn(outcome, ENCODING), valueIn(outcome, 'ident') === true].join(' ');
}

/** The filter that git would run here. */
export function activeFilter({ outcome, settings }: Conversion): ByteString | undefined {
  const filter = filterOf(outcome);
  return filter !== undefined && settings.filters.has(filter) ? filter : undefined;
}

/** Why we cannot foretell what the path's filter stores here, if we cannot. */
export function filterObstacle(conversion: Conversion): Obstacle | undefined {
  const kind = kindStoredBy(filterOf(conversion.outcome));
  if (activeFilter(conversion) !== undefined)
    return kind ? undefined : new Obstacle('has a filter whose result cannot be foretold; add it again yourself');
  if (kind === 'lfs-pointer') return new Obstacle('needs Git LFS, which is not set up here; run `git lfs install`');
  return kind && new Obstacle('needs git-crypt, which is locked here; run `git-crypt unlock`');
}

export const isExact = (facts: BlobFacts, path: ByteString): boolean => facts.isBinary || needsExactBytes(facts, path);

export interface Addition {
  /** The file for git to add. */
  readonly given: Uint8Array;
  /** The blob that git will make of it. For ciphertext it is a stand-in of the right kind and size. */
  readonly stored: Uint8Array;
}

/** Checkout would write this BOM after the one of the encoding. */
export const hasSpareBom = (blob: Uint8Array, { outcome }: Conversion): boolean =>
  hasWideEncoding(outcome) && fromArray(blob.subarray(0, UTF8_BOM.length)) === UTF8_BOM;

function isAlreadyUtf8(content: Uint8Array, encoding: ByteString): boolean {
  const scanner = new BlobScanner(encoding);
  scanner.add(content);
  const facts = scanner.facts();
  return !facts.hasNul && encodingFailure(encoding, facts) === undefined;
}

function filtered(content: Uint8Array, conversion: Conversion): Addition | Obstacle {
  const { outcome } = conversion;
  const isLfs = filterOf(outcome) === 'lfs';
  // Git converts what the filter gives, and not the file.
  if (encodingOf(outcome) !== undefined || (!isLfs && lineEndRule(outcome).mode === 'always'))
    return new Obstacle('would have the output of its filter converted');
  if (isLfs) return { given: content, stored: pointerTo(content) };
  if (isCiphertext(content)) return new Obstacle('would be encrypted twice');
  return { given: content, stored: Buffer.concat([toBuffer(CIPHERTEXT_START)], CIPHERTEXT_OVERHEAD + content.length) };
}

/**
 * What adding `origin` again comes to. It may be in the stored encoding or in the work tree's, and is converted at
 * most once. Only text may lose anything on the way, and then only CRs, a spare BOM and the values of `$Id$`.
 */
export function addition(origin: Uint8Array, path: ByteString, conversion: Conversion): Addition | Obstacle {
  if (activeFilter(conversion) !== undefined) return filtered(origin, conversion);
  const content = hasSpareBom(origin, conversion) ? origin.subarray(UTF8_BOM.length) : origin;
  const { outcome, iconv } = conversion;
  const encoding = content.length > 0 ? encodingOf(outcome) : undefined;
  const isDecoded = encoding === undefined || isAlreadyUtf8(content, encoding);
  const given = encoding && isDecoded ? unlessMisencoded(() => fromUtf8(content, encoding, iconv)) : content;
  const text = encoding && given ? unlessMisencoded(() => toUtf8(given, encoding, iconv)) : given;
  const stored = given && unlessMisencoded(() => toStored(given, conversion));
  if (!given || !text || !stored || (isDecoded && !isSame(text, content)))
    return new Obstacle('cannot be converted from and to its encoding without loss');
  if (!isSame(stored, text) && isExact(factsOf(text), path))
    return new Obstacle('is no plain text, and would lose bytes');
  return { given, stored };
}
