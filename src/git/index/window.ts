import { LIMITS } from '../../base/limits.js';
import { createHasher, type Hasher } from '../../system/hashing.js';
import type { RandomAccess } from '../file-pool.js';
import type { HashFormat } from '../hash.js';

/** More than the longest entry, so that one always lies whole in the window. */
const LOOKAHEAD = LIMITS.indexPathBytes + 1024;
const WINDOW_BYTES = 4 * LOOKAHEAD;

/**
 * Slides over the first `length` bytes of a file, and hashes them on the way if given a `hash`. Using one small buffer again and again
 * is ten times quicker than reading a large index whole, and takes no memory.
 */
export class Window {
  readonly bytes: Buffer;
  /** The unread part of `bytes`. */
  at = 0;
  end = 0;
  private position = 0;
  private readonly hasher: Hasher | undefined;

  constructor(
    private readonly file: RandomAccess,
    private length: number,
    hash: HashFormat | undefined,
  ) {
    this.bytes = Buffer.allocUnsafe(Math.min(length, WINDOW_BYTES));
    this.hasher = hash && createHasher(hash.name);
  }

  get remaining(): number {
    return this.length - this.position + this.end - this.at;
  }

  /** Where in the file the unread part starts. */
  get offset(): number {
    return this.length - this.remaining;
  }

  /** Makes sure that the next entry is in view, as far as the file has it. */
  slide(): void {
    if (this.end - this.at >= LOOKAHEAD || this.position === this.length) return;
    this.bytes.copyWithin(0, this.at, this.end);
    this.end -= this.at;
    this.at = 0;
    const room = this.bytes.subarray(this.end, this.end + this.length - this.position);
    const count = this.file.readInto(room, this.position);
    this.hasher?.update(room.subarray(0, count));
    this.end += count;
    this.position += count;
    // The file has shrunk under us.
    if (count < room.length) this.length = this.position;
  }

  /** Passes `count` bytes, or as many as remain. Returns the offset in the file at which they started. */
  skip(count: number): number {
    const start = this.offset;
    for (let left = count; left > 0 && this.remaining > 0; this.slide()) {
      const step = Math.min(left, this.end - this.at);
      this.at += step;
      left -= step;
    }
    return start;
  }

  /** The hash of all, once all has been passed. */
  digest(): string | undefined {
    return this.hasher?.digest('hex');
  }
}
