import { detectWideEncoding } from '../attributes/encoding.js';
import { type ByteString, fromArray, UTF8_BOM } from '../base/bytes.js';
import type { BlobFacts, BlobKind } from './blob-facts.js';
import { isAsLfsWritesIt, isLfsPointer, LARGEST_POINTER } from './lfs-pointer.js';
import { type Repertoire, repertoireOf } from './repertoire.js';

const [NUL, LF, CR, END_OF_FILE, DOLLAR] = [0, 0x0a, 0x0d, 0x1a, 0x24];
const DIFF_SAMPLE_BYTES = 8000;
const PRINTABLE_FOR_EACH_CONTROL = 128;
/** The most that is looked at after a `$`. */
const KEYWORD_BYTES = 1024;

/** Backspace, tab, form feed and escape count as printable. */
const IS_CONTROL = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number((byte < 0x20 && ![0x08, 0x09, LF, 0x0c, CR, 0x1b].includes(byte)) || byte === 0x7f),
);

const WORD_BYTES = 4;
/** More than the LFs that a word can hold. */
const NOTABLE = 8;
let pairWeights: Uint8Array | undefined;

/**
 * For each two bytes, read as a little-endian number: how many are LFs, or at least `NOTABLE` if one is a CR or a
 * control, or if they may belong to a keyword. Wherever `$Id` or `$Fo` starts, one of its two pairs is at an even offset.
 */
function weighPairs(): Uint8Array {
  const single = IS_CONTROL.map((isControl, byte) => (isControl || byte === CR ? NOTABLE : Number(byte === LF)));
  const weights = new Uint8Array(256 * 256);
  for (let second = 0; second < 256; second++)
    weights.set(single[second] === 0 ? single : single.map((weight) => weight + single[second]), second << 8);
  for (const pair of ['$I', 'Id', '$F', 'Fo']) weights[pair.charCodeAt(0) | (pair.charCodeAt(1) << 8)] = NOTABLE;
  return weights;
}

/** The first bytes of everything that has a kind or a BOM, but for a pointer with blanks before it. */
const TELLING_STARTS = new Set(
  Array.from('\0\x89\xef\xfe\xff#%!(PWcve \t\r\n', (character) => character.charCodeAt(0)),
);

const SIGNATURES: readonly [BlobKind, RegExp][] = [
  ['ciphertext', /^\0GITCRYPT\0/],
  ['converted-png', /^\x89PNG(?:\n\x1a|\r\r?\n\x1a\r)\n/],
  ['zip', /^PK\x03\x04/],
  [
    'exact-format',
    /^(?:(?:\xef\xbb\xbf)?[\t-\r ]*%[PF]DF-\d|!<arch>\n|P[4-6]\s+(?:#.*\s+)?\d+\s+\d+\s|WARC\/\d|# v\d git bundle\n|\([dl]p[01]\n|ccopy_reg\n)/,
  ],
  ['shell-script', /^#![ \t]*\/(?:\S*\/)?(?:env[ \t]+(?:-\S+[ \t]+)*)?(?:ba|da|k|z|a|c|tc|fi)?sh\s/],
  ['script', /^#![ \t]*\//],
];

function bomOf(head: ByteString): BlobFacts['bom'] {
  if (head.startsWith(UTF8_BOM)) return 'UTF-8';
  return /^(?:\xff\xfe|\xfe\xff|\0\0\xfe\xff)/.test(head) ? detectWideEncoding(head) : undefined;
}

/** Finds the facts of a blob that comes in any number of pieces, in memory that does not grow with it. */
export class BlobScanner {
  private size = 0;
  private lastByte = -1;
  private head: ByteString = '';
  private crs = 0;
  private lfs = 0;
  private crlfs = 0;
  private controls = 0;
  private firstNul = -1;
  /** The end of the last piece, from a `$` whose keyword may go on in the next. */
  private openKeyword: ByteString = '';
  private hasPlaceholder = false;
  private hasId = false;
  private hasExpandedId = false;
  private encodingFault: BlobFacts['encodingFault'];
  private readonly decoder: InstanceType<typeof TextDecoder> | undefined;
  private readonly repertoire: Repertoire | undefined;

  /** With an encoding, it also finds whether git can check the blob out in that. */
  constructor(encoding?: string) {
    if (encoding === undefined) return;
    this.decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    this.repertoire = repertoireOf(encoding);
  }

  add(piece: Uint8Array): void {
    if (piece.length === 0) return;
    if (
      this.size === 0
        ? TELLING_STARTS.has(piece[0]) || piece[1] === NUL
        : this.head !== '' && this.size <= LARGEST_POINTER
    )
      this.head += fromArray(piece.subarray(0, LARGEST_POINTER + 1 - this.size));
    // Past a NUL and both kinds of line end, nothing more can change how git converts it.
    if (this.firstNul < 0 || this.crlfs === 0 || this.lfs === this.crlfs || this.size < DIFF_SAMPLE_BYTES)
      this.count(piece);
    this.decode(piece);
    this.size += piece.length;
    this.lastByte = piece[piece.length - 1];
  }

  facts(): BlobFacts {
    this.decode(undefined);
    const { size, head, crs, lfs, crlfs, firstNul } = this;
    const printable = size - crs - lfs - this.controls;
    // DOS ended a text with this byte, so git lets it pass there.
    const controls = this.controls - Number(this.lastByte === END_OF_FILE);
    const hasControls = firstNul >= 0 || Math.floor(printable / PRINTABLE_FOR_EACH_CONTROL) < controls;
    const isPointer = size <= LARGEST_POINTER && head.includes('oid ') && isLfsPointer(head);
    return {
      isEmpty: size === 0,
      hasLf: lfs > crlfs,
      hasCrlf: crlfs > 0,
      hasNul: firstNul >= 0,
      hasControls,
      isBinary: hasControls || crs > crlfs,
      isBinaryForDiff: firstNul >= 0 && firstNul < DIFF_SAMPLE_BYTES,
      hasPlaceholder: this.hasPlaceholder,
      hasId: this.hasId || this.hasExpandedId,
      hasExpandedId: this.hasExpandedId,
      kind: isPointer ? 'lfs-pointer' : head ? SIGNATURES.find(([, start]) => start.test(head))?.[0] : undefined,
      isOddPointer: isPointer && !isAsLfsWritesIt(head),
      hasCrlfShebang: /^#!.*\r\n/.test(head),
      bom: bomOf(head),
      hasWideText: firstNul >= 0 && detectWideEncoding(head) !== undefined,
      encodingFault: this.encodingFault,
    };
  }

  private count(piece: Uint8Array): void {
    if (this.openKeyword) this.findKeywords(this.openKeyword + fromArray(piece.subarray(0, KEYWORD_BYTES)));
    if (this.lastByte === CR && piece[0] === LF) this.crlfs++;
    let keywordsEnd = 0;
    const words = new DataView(piece.buffer, piece.byteOffset, piece.length);
    let at = 0;
    while (at < piece.length && this.firstNul < 0) {
      at = this.skipPlainWords(words, at);
      for (const end = Math.min(at + WORD_BYTES, piece.length); at < end; at++) {
        const byte = piece[at];
        if (byte === LF) {
          this.lfs++;
        } else if (byte === CR) {
          this.crs++;
          if (at + 1 < piece.length && piece[at + 1] === LF) this.crlfs++;
        } else if (IS_CONTROL[byte] === 1) {
          this.controls++;
          if (byte === NUL && this.firstNul < 0) this.firstNul = this.size + at;
        } else if (at > keywordsEnd && piece[at - 1] === DOLLAR && mayStartKeyword(piece, at - 1)) {
          keywordsEnd = at - 1 + KEYWORD_BYTES;
          this.findKeywords(fromArray(piece.subarray(at - 1, keywordsEnd + KEYWORD_BYTES)));
        }
      }
    }
    if (this.firstNul >= 0) this.countInBinary(piece, at);
    const tail = piece.subarray(-KEYWORD_BYTES);
    const last = tail.lastIndexOf(DOLLAR);
    if (last >= 0) this.openKeyword = mayStartKeyword(tail, last) ? fromArray(tail.subarray(last)) : '';
    else if (this.openKeyword) this.openKeyword = (this.openKeyword + fromArray(tail)).slice(-KEYWORD_BYTES);
  }

  /** After a NUL, which makes it binary, controls and lone CRs no longer count. */
  private countInBinary(piece: Uint8Array, start: number): void {
    let keywordsEnd = 0;
    // The last byte before may start a keyword, and a CR there has had its LF counted as one of a pair.
    for (let at = Math.max(0, start - 1); at < piece.length; at++) {
      const byte = piece[at];
      if (byte === LF && at >= start) {
        this.lfs++;
        if (at > start && piece[at - 1] === CR) this.crlfs++;
      } else if (byte === DOLLAR && at >= keywordsEnd && mayStartKeyword(piece, at)) {
        keywordsEnd = at + KEYWORD_BYTES;
        this.findKeywords(fromArray(piece.subarray(at, keywordsEnd + KEYWORD_BYTES)));
      }
    }
  }

  /** Counts the LFs in the words from `start` that hold nothing else of note. Returns where they end. */
  private skipPlainWords(words: DataView, start: number): number {
    pairWeights ??= weighPairs();
    const weights = pairWeights;
    const lastWord = words.byteLength - WORD_BYTES;
    let lfs = 0;
    let at = start;
    for (; at <= lastWord; at += WORD_BYTES) {
      const word = words.getInt32(at, true);
      const weight = weights[word & 0xffff] + weights[word >>> 16];
      if (weight >= NOTABLE) break;
      lfs += weight;
    }
    this.lfs += lfs;
    return at;
  }

  private findKeywords(text: ByteString): void {
    this.hasPlaceholder ||= /\$Format:[^$]+\$/.test(text);
    this.hasId ||= text.includes('$Id$');
    this.hasExpandedId ||= /\$Id:[^$\n]*\$/.test(text);
  }

  private decode(piece: Uint8Array | undefined): void {
    const { decoder, repertoire } = this;
    if (!decoder || this.encodingFault === 'not-utf-8') return;
    try {
      const text = decoder.decode(piece, { stream: piece !== undefined });
      if (repertoire && text.match(/[^\0-\x7f]/gu)?.every(repertoire) === false) this.encodingFault = 'lacks-character';
    } catch {
      this.encodingFault = 'not-utf-8';
    }
  }
}

/** Whether `$Fo` or `$Id` stands at `at`, or may once more bytes come. */
function mayStartKeyword(bytes: Uint8Array, at: number): boolean {
  if (at + 2 >= bytes.length) return true;
  return (bytes[at + 1] === 0x46 && bytes[at + 2] === 0x6f) || (bytes[at + 1] === 0x49 && bytes[at + 2] === 0x64);
}
