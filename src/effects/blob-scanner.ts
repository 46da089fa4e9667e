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

/** 1 for each byte that needs a look. Backspace, tab, form feed and escape count as printable. */
const IS_NOTABLE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number((byte < 0x20 && ![0x08, 0x09, 0x0c, 0x1b].includes(byte)) || byte === 0x7f || byte === DOLLAR),
);

/** The first bytes of everything that has a kind or a mark, but for a pointer with blanks before it. */
const TELLING_STARTS = new Set(Array.from('\0\x89\xef\xfe\xff#%!PWve \t\r\n', (character) => character.charCodeAt(0)));

const SIGNATURES: readonly [BlobKind, RegExp][] = [
  ['ciphertext', /^\0GITCRYPT\0/],
  ['converted-png', /^\x89PNG\n\x1a\n/],
  [
    'exact-format',
    /^(?:(?:\xef\xbb\xbf)?[\t-\r ]*%[PF]DF-\d|!<arch>\n|P[4-6]\s+(?:#.*\s+)?\d+\s+\d+\s|WARC\/\d|# v\d git bundle\n)/,
  ],
  ['shell-script', /^#![ \t]*\/(?:\S*\/)?(?:env[ \t]+(?:-\S+[ \t]+)*)?(?:ba|da|k|z|a|c|tc|fi)?sh\s/],
  ['script', /^#![ \t]*\//],
];

function markOf(head: ByteString): BlobFacts['mark'] {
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
      mark: markOf(head),
      hasWideText: firstNul >= 0 && detectWideEncoding(head) !== undefined,
      encodingFault: this.encodingFault,
    };
  }

  private count(piece: Uint8Array): void {
    if (this.openKeyword) this.findKeywords(this.openKeyword + fromArray(piece.subarray(0, KEYWORD_BYTES)));
    let keywordsEnd = 0;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (IS_NOTABLE[byte] === 0) continue;
      if (byte === LF) {
        this.lfs++;
        if ((at > 0 ? piece[at - 1] : this.lastByte) === CR) this.crlfs++;
      } else if (byte === CR) {
        this.crs++;
      } else if (byte !== DOLLAR) {
        this.controls++;
        if (byte === NUL && this.firstNul < 0) this.firstNul = this.size + at;
      } else if (at >= keywordsEnd && mayStartKeyword(piece, at)) {
        keywordsEnd = at + KEYWORD_BYTES;
        this.findKeywords(fromArray(piece.subarray(at, keywordsEnd + KEYWORD_BYTES)));
      }
    }
    const tail = piece.subarray(-KEYWORD_BYTES);
    const last = tail.lastIndexOf(DOLLAR);
    if (last >= 0) this.openKeyword = mayStartKeyword(tail, last) ? fromArray(tail.subarray(last)) : '';
    else if (this.openKeyword) this.openKeyword = (this.openKeyword + fromArray(tail)).slice(-KEYWORD_BYTES);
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
