import type { ByteString } from '../base/bytes.js';
import { KIB } from '../base/limits.js';
import { STDOUT, writeAll } from '../system/descriptors.js';

/** Half of what a pipe holds, so that the reader can drain one half while we fill the other. */
const BUFFER_BYTES = 32 * KIB;
/** `copy` moves whole words, so it can run this far past the end on both sides. */
export const COPY_SLACK = 8;

export const viewOf = (buffer: Buffer): DataView => new DataView(buffer.buffer, buffer.byteOffset, buffer.length);

function copyWords(target: DataView, at: number, source: DataView, start: number, length: number): void {
  for (let i = 0; i < length; i += COPY_SLACK) {
    target.setInt32(at + i, source.getInt32(start + i, true), true);
    target.setInt32(at + i + 4, source.getInt32(start + i + 4, true), true);
  }
}

/** Buffered standard output. */
export class Output {
  private buffer = Buffer.allocUnsafe(BUFFER_BYTES + COPY_SLACK);
  private view = viewOf(this.buffer);
  private filled = 0;

  write(bytes: ByteString): void {
    this.reserve(bytes.length);
    this.filled += this.buffer.write(bytes, this.filled, 'latin1');
  }

  writeText(text: string): void {
    this.reserve(3 * text.length);
    this.filled += this.buffer.write(text, this.filled);
  }

  /** For short runs this loop beats `Buffer.copy` several times over. `source` needs `COPY_SLACK` after the run. */
  copy(source: DataView, start: number, length: number): void {
    if (this.filled + length + COPY_SLACK > this.buffer.length) this.reserve(length);
    copyWords(this.view, this.filled, source, start, length);
    this.filled += length;
  }

  flush(): void {
    const length = this.filled;
    this.filled = 0;
    writeAll(STDOUT, this.buffer, length);
  }

  private reserve(length: number): void {
    if (this.filled + length + COPY_SLACK <= this.buffer.length) return;
    this.flush();
    if (length + COPY_SLACK <= this.buffer.length) return;
    this.buffer = Buffer.allocUnsafe(length + COPY_SLACK);
    this.view = viewOf(this.buffer);
  }
}
