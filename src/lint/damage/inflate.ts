import type { Budget } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { MIB } from '../../base/limits.js';
import { zlib } from '../../system/zlib.js';

const MOST_INFLATED = 16 * MIB;
const BYTES_FOR_EACH_STEP = 64;

export function inflate(bytes: ByteString, framing: 'raw' | 'zlib', budget: Budget): Buffer | 'invalid' | 'too-large' {
  const { inflateRawSync, inflateSync } = zlib();
  // A failure does not tell how far it got, so this bounds that work by the size of the input.
  const maxOutputLength = Math.min(MOST_INFLATED, 4096 + 64 * bytes.length);
  budget.spend(maxOutputLength / BYTES_FOR_EACH_STEP);
  try {
    return (framing === 'raw' ? inflateRawSync : inflateSync)(Buffer.from(bytes, 'latin1'), { maxOutputLength });
  } catch (error) {
    return error instanceof RangeError ? 'too-large' : 'invalid';
  }
}
