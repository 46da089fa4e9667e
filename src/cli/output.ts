import type { ByteString } from '../base/bytes.js';
import { KIB } from '../base/limits.js';
import { STDOUT, writeAll } from '../system/descriptors.js';

/** Half of what a pipe holds, so that the reader can drain one half while we fill the other. */
const BUFFER_BYTES = 32 * KIB;
/** `copyLines` moves whole words, so it can run this far past the end on both sides. */
export const COPY_SLACK = 8;

export const viewOf = (buffer: Buffer): DataView => new DataView(buffer.buffer, buffer.byteOffset, buffer.length);

/** Buffered standard output. */
export class Output {
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES + COPY_SLACK);
  private view = viewOf(this.buffer);
  private capacity = BUFFER_BYTES;
  private filled = 0;

  write(bytes: ByteString): void {
    this.reserve(bytes.length);
    this.filled += this.buffer.write(bytes, this.filled, 'latin1');
  }

  writeText(text: string): void {
    this.reserve(3 * text.length);
    this.filled += this.buffer.write(text, this.filled);
  }

  /**
   * Writes lines that each start with the same run of `input`, and end with the next of `tails`. For short runs these
   * loops beat `Buffer.copy` several times over. Both sources need `COPY_SLACK` after their ends.
   */
  copyLines(input: DataView, start: number, length: number, tails: DataView, tailLengths: readonly number[]): void {
    for (let line = 0, tail = 0; line < tailLengths.length; line++) {
      const tailLength = tailLengths[line];
      if (this.filled + length + tailLength > this.capacity) this.reserve(length + tailLength);
      const { view, filled } = this;
      for (let i = 0; i < length; i += COPY_SLACK) {
        view.setInt32(filled + i, input.getInt32(start + i, true), true);
        view.setInt32(filled + i + 4, input.getInt32(start + i + 4, true), true);
      }
      const at = filled + length;
      for (let i = 0; i < tailLength; i += COPY_SLACK) {
        view.setInt32(at + i, tails.getInt32(tail + i, true), true);
        view.setInt32(at + i + 4, tails.getInt32(tail + i + 4, true), true);
      }
      this.filled = at + tailLength;
      tail += tailLength;
    }
  }

  flush(): void {
    const length = this.filled;
    this.filled = 0;
    writeAll(STDOUT, this.buffer, length);
  }

  private reserve(length: number): void {
    if (this.filled + length <= this.capacity) return;
    this.flush();
    if (length <= this.capacity) return;
    this.capacity = length;
    this.buffer = Buffer.allocUnsafe(length + COPY_SLACK);
    this.view = viewOf(this.buffer);
  }
}
