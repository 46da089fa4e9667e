import type { ByteString } from '../base/bytes.js';

export const toBuffer = (bytes: ByteString): Buffer => Buffer.from(bytes, 'latin1');

export function fromBuffer(bytes: Uint8Array): ByteString {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}
