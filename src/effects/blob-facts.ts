import type { WideEncoding } from '../attributes/encoding.js';

/** What the first bytes of a blob show it to be. */
export type BlobKind =
  | 'lfs-pointer'
  /** Of git-crypt. */
  | 'ciphertext'
  /** A format that counts its own bytes, such as PDF, and can still look like text. */
  | 'exact-format'
  /** A PNG whose signature has lost or gained a CR, which is what the signature is there to show. */
  | 'converted-png'
  | 'zip'
  | 'shell-script'
  | 'script';

/** All about a blob that bears on what git does with it. */
export interface BlobFacts {
  readonly isEmpty: boolean;
  /** An LF with no CR before it. */
  readonly hasLf: boolean;
  readonly hasCrlf: boolean;
  readonly hasNul: boolean;
  /** A NUL, or more than one control character in 128. */
  readonly hasControls: boolean;
  /** By git's test for conversion, which `git ls-files --eol` shows: `hasControls`, or a CR with no LF after it. */
  readonly isBinary: boolean;
  /** By git's test for diff and merge: a NUL in the first 8,000 bytes. */
  readonly isBinaryForDiff: boolean;
  /** A `$Format:…$` for `export-subst`. */
  readonly hasPlaceholder: boolean;
  /** An `$Id$`, with a value or without. */
  readonly hasId: boolean;
  /** An `$Id: …$`, which `ident` would store without its value. */
  readonly hasExpandedId: boolean;
  readonly kind: BlobKind | undefined;
  /** For a pointer, whether Git LFS would write it otherwise. */
  readonly isOddPointer: boolean;
  /** For a script, whether its `#!` line ends in CRLF. */
  readonly hasCrlfShebang: boolean;
  /** The encoding that its byte-order mark names. */
  readonly bom: WideEncoding | 'UTF-8' | undefined;
  /** Whether it starts as UTF-16 or UTF-32 text does, with a BOM or without. */
  readonly hasWideText: boolean;
  /** Why it cannot be written in the encoding that it was scanned for, if there was one. */
  readonly encodingFault: 'not-utf-8' | 'lacks-character' | undefined;
}

/** What stands in where there is no blob, so that the rules alone decide. */
export const PLAIN_TEXT: BlobFacts = {
  isEmpty: false,
  hasLf: true,
  hasCrlf: false,
  hasNul: false,
  hasControls: false,
  isBinary: false,
  isBinaryForDiff: false,
  hasPlaceholder: false,
  hasId: false,
  hasExpandedId: false,
  kind: undefined,
  isOddPointer: false,
  hasCrlfShebang: false,
  bom: undefined,
  hasWideText: false,
  encodingFault: undefined,
};
