import split from 'split2';
import type { ByteString } from '../../../base/bytes.js';
import { LIMITS } from '../../../base/limits.js';

/** Stands for a line that was skipped for its length. */
export const TOO_LONG = Symbol('too long');

export type Line = ByteString | typeof TOO_LONG;

const SKIP_LONG_LINES = { maxLength: LIMITS.batchRequestBytes, skipOverflow: true };

/** Cuts input into lines, in bounded memory. */
export class LineSplitter {
  private readonly complete: ByteString[] = [];
  // split2 sets `overflow` while it skips a line, and says nothing else about it.
  private readonly splitter: ReturnType<typeof split> & { overflow?: boolean } = split(
    '\n',
    (line: ByteString): undefined => void this.complete.push(line),
    SKIP_LONG_LINES,
  );

  /** The lines that `chunk` completes. An empty chunk is the end of the input. */
  async take(chunk: Buffer): Promise<Line[]> {
    const { splitter } = this;
    const wasSkipping = splitter.overflow;
    // It decodes UTF-8 with replacement, so each byte goes in as one character, to be checked later.
    if (chunk.length > 0) await new Promise((resolve) => splitter.write(chunk.toString('latin1'), resolve));
    else if (!wasSkipping) await new Promise((resolve) => splitter.end(resolve));
    const lines = this.complete
      .splice(0)
      .map((line): Line => (line.length > LIMITS.batchRequestBytes ? TOO_LONG : line));
    if (splitter.overflow && !wasSkipping) lines.push(TOO_LONG);
    return lines;
  }
}
