import type { ByteString } from '../base/bytes.js';
import { type CheckAttrError, corrupt } from '../base/errors.js';

/** Reads binary fields in order, and calls the input corrupt where one runs past its end. */
export class ByteReader {
  constructor(
    private readonly bytes: Buffer,
    private readonly what: ByteString,
    public position = 0,
    private readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.position >= this.end;
  }

  corrupt(problem: string): CheckAttrError {
    return corrupt(this.what, problem);
  }

  /** Passes `length` bytes, and returns where they start. */
  skip(length: number): number {
    if (length > this.end - this.position) throw this.corrupt('it ends too early');
    this.position += length;
    return this.position - length;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  /** A big-endian integer of up to eight bytes. */
  integer(length: number): number {
    let value = 0;
    for (let i = 0; i < length; i++) value = value * 256 + this.byte();
    return value;
  }

  text(length: number, encoding: 'latin1' | 'hex' = 'latin1'): string {
    return this.bytes.toString(encoding, this.skip(length), this.position);
  }

  /** Seven bits a byte, the lowest first, as sizes are in packs. */
  sizeVarint(): number {
    let value = 0;
    for (let scale = 1; scale <= Number.MAX_SAFE_INTEGER; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw this.corrupt('a number is too large');
  }

  /** Seven bits a byte, the highest first, with one added at each further byte. Packs, indexes and reftables share it. */
  offsetVarint(): number {
    for (let value = -1; value < Number.MAX_SAFE_INTEGER / 128; ) {
      const byte = this.byte();
      value = (value + 1) * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.corrupt('a number is too large');
  }
}
