import type { ByteString } from '../base/bytes.js';
import type { BlobReader } from '../git/objects/stream.js';

/** What the checks need to know of a blob. One too large to read has only `isEmpty` and `isPointer`. */
export interface BlobFacts {
  readonly isEmpty: boolean;
  /** Whether it is a Git LFS pointer. */
  readonly isPointer: boolean;
  readonly isBinary?: boolean;
  readonly hasCrlf?: boolean;
  /** Whether it has a `$Format:…$` for `export-subst`. */
  readonly hasPlaceholder?: boolean;
}

export const LARGEST_POINTER = 1023;
const POINTER =
  /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:[0-9a-f]{64}\r?\nsize \d+\s*$/;
const PLACEHOLDER = /\$Format:[^$]+\$/;
const PLACEHOLDER_START = Buffer.from('$Format:');
const CRLF = Buffer.from('\r\n');
/** How much of one piece is kept, for what goes on in the next. */
const OVERLAP = 4096;

export class FactFinder implements BlobReader {
  private size = 0;
  private tail: Buffer | undefined;
  private isBinary = false;
  private hasCrlf = false;
  private hasPlaceholder = false;

  add(piece: Buffer): void {
    const bytes = this.tail ? Buffer.concat([this.tail, piece]) : piece;
    this.size += piece.length;
    // Git's other signs of a binary file, such as a lone CR, would also condemn much honest text.
    this.isBinary ||= piece.includes(0);
    this.hasCrlf ||= bytes.includes(CRLF);
    this.hasPlaceholder ||= bytes.includes(PLACEHOLDER_START) && PLACEHOLDER.test(bytes.toString('latin1'));
    this.tail = bytes.length > OVERLAP ? bytes.subarray(-OVERLAP) : bytes;
  }

  facts(): BlobFacts {
    const { size, tail, isBinary, hasCrlf, hasPlaceholder } = this;
    const small: ByteString = size <= LARGEST_POINTER && tail ? tail.toString('latin1') : '';
    return { isEmpty: size === 0, isPointer: POINTER.test(small), isBinary, hasCrlf, hasPlaceholder };
  }
}
