import { type ByteString, isAscii } from '../base/bytes.js';

export { isAscii as isAsciiBuffer, isUtf8 } from 'node:buffer';

export const toBuffer = (bytes: ByteString): Buffer => Buffer.from(bytes, 'latin1');

/** A path for Node's functions, which take a string faster than a buffer, but would encode its high bytes. */
export const systemPath = (path: ByteString): string | Buffer => (isAscii(path) ? path : toBuffer(path));

export function fromBuffer(bytes: Uint8Array): ByteString {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}
