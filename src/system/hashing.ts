import { KIB } from '../base/limits.js';
import { onDemand } from './builtins.js';

const crypto = onDemand('node:crypto');

export type HashName = 'sha1' | 'sha256';

export interface Hasher {
  update(bytes: Uint8Array | string): Hasher;
  digest(encoding: 'hex'): string;
}

export const createHasher = (name: HashName): Hasher => crypto().createHash(name);

const scratch = Buffer.allocUnsafeSlow(16 * KIB);

/** The hash of an ASCII header followed by `bytes`, in hexadecimal. */
export function digest(name: HashName, header: string, bytes: Uint8Array): string {
  const { hash } = crypto();
  const length = header.length + bytes.length;
  // For a small input, making a hasher costs more than hashing. Node has had the way round it since 20.12.
  if (length > scratch.length || !hash) return createHasher(name).update(header).update(bytes).digest('hex');
  for (let i = 0; i < header.length; i++) scratch[i] = header.charCodeAt(i);
  scratch.set(bytes, header.length);
  return hash(name, new Uint8Array(scratch.buffer, 0, length));
}
