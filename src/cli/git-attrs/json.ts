import { encodeText, hasEscapedBytes } from '../../base/bytes.js';
import { printable } from '../../base/quoting.js';
import { toBuffer } from '../../system/buffers.js';

/** Prose stays a string whatever it quotes. */
const PROSE_KEYS = new Set(['message', 'reason']);
// JSON allows these raw, but a terminal obeys some, and some readers split lines at others.
const RISKY = /[\x7f-\x9f\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

function withBytesAsBase64(key: string, value: unknown): unknown {
  if (typeof value !== 'string' || !hasEscapedBytes(value)) return value;
  return PROSE_KEYS.has(key) ? printable(value) : { base64: toBuffer(encodeText(value)).toString('base64') };
}

export const escapeRisky = (json: string): string =>
  json.replace(RISKY, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** One line of JSON. Text that stands for bytes that are not UTF-8 becomes `{"base64": …}`. */
export function toJson(value: unknown): string {
  const plain = JSON.stringify(value);
  // A replacer makes this several times slower, and `stringify` shows when one is needed.
  return escapeRisky(plain.includes('\\udc') ? JSON.stringify(value, withBytesAsBase64) : plain);
}
