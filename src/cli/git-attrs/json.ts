import { encodeText, hasEscapedBytes } from '../../base/bytes.js';
import { HIDDEN_CHARACTERS, printable } from '../../base/quoting.js';
import { toBuffer } from '../../system/buffers.js';

/** Prose stays a string whatever it quotes. */
const PROSE_KEYS = new Set(['message', 'reason']);
// JSON allows these raw, but a terminal obeys or hides them, and some readers split lines at them.
const RISKY = new RegExp(`[${HIDDEN_CHARACTERS}]`, 'gu');
const BEYOND_PLAIN_ASCII = /[\x7f-\uffff]/;

function withBytesAsBase64(key: string, value: unknown): unknown {
  if (typeof value !== 'string' || !hasEscapedBytes(value)) return value;
  return PROSE_KEYS.has(key) ? printable(value) : { base64: toBuffer(encodeText(value)).toString('base64') };
}

const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const escapeRisky = (json: string): string =>
  BEYOND_PLAIN_ASCII.test(json) ? json.replace(RISKY, (character) => character.replace(/./gs, escapeUnit)) : json;

/** One line of JSON. Text that stands for bytes that are not UTF-8 becomes `{"base64": …}`. */
export function toJson(value: unknown): string {
  const plain = JSON.stringify(value);
  // A replacer makes this several times slower, and `stringify` shows when one is needed.
  return escapeRisky(plain.includes('\\udc') ? JSON.stringify(value, withBytesAsBase64) : plain);
}
