/**
 * Bytes held in a string, one character for each byte. Paths, patterns and values have this form everywhere
 * inside, because git gives them no encoding, and strings compare, slice and serve as keys at no cost.
 */
export type ByteString = string;

export const SLASH = 0x2f;
export const UTF8_BOM: ByteString = '\xef\xbb\xbf';

const BEYOND_ASCII = /[\x80-\uffff]/;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const ESCAPE_BASE = 0xdc00;

export const isAscii = (text: string): boolean => !BEYOND_ASCII.test(text);

/** How many bytes one call may be given as arguments. */
const MOST_ARGUMENTS = 8192;

/** For the pure layers. Where Node is at hand, `fromBuffer` is quicker. */
export function fromArray(array: Uint8Array): ByteString {
  let bytes = '';
  for (let at = 0; at < array.length; at += MOST_ARGUMENTS)
    bytes += Reflect.apply(String.fromCharCode, undefined, array.subarray(at, at + MOST_ARGUMENTS));
  return bytes;
}

export function toArray(bytes: ByteString): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  return array;
}

export const toHex = (array: Uint8Array): string =>
  Array.from(array, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** A copy that does not keep alive the large string that `bytes` may be a slice of. Slicing a join forces one. */
export const detach = (bytes: ByteString): ByteString => `.${bytes}`.slice(1);

/** Git folds ASCII letters only; `toLowerCase` would also change bytes such as 0xC0. */
export function lowerAscii(bytes: ByteString): ByteString {
  return isAscii(bytes) ? bytes.toLowerCase() : bytes.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase());
}

/** What C sees of `bytes`. */
export function beforeNul(bytes: ByteString): ByteString {
  const end = bytes.indexOf('\0');
  return end < 0 ? bytes : bytes.slice(0, end);
}

export const compareBytes = (a: ByteString, b: ByteString): number => (a < b ? -1 : a > b ? 1 : 0);

// A well-formed UTF-8 sequence, or else one stray byte.
const SEQUENCE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

function decodeSequence(run: ByteString): string {
  if (run.length === 1) return String.fromCharCode(ESCAPE_BASE + run.charCodeAt(0));
  let point = run.charCodeAt(0) & (0xff >> (run.length + 1));
  for (let at = 1; at < run.length; at++) point = (point << 6) | (run.charCodeAt(at) & 0x3f);
  return String.fromCodePoint(point);
}

/** Decodes UTF-8 without loss: a byte that is not UTF-8 becomes the lone surrogate U+DC00 + byte. */
export const decodeText = (bytes: ByteString): string =>
  isAscii(bytes) ? bytes : bytes.replace(SEQUENCE_OR_STRAY, decodeSequence);

/** The inverse of `decodeText`. */
export function encodeText(text: string): ByteString {
  if (isAscii(text)) return text;
  return text
    .split(ESCAPED_BYTE)
    .map((part, i) =>
      i % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE) : fromArray(new TextEncoder().encode(part)),
    )
    .join('');
}

/** Whether `decodeText` had to escape a byte to make `text`. */
export const hasEscapedBytes = (text: string): boolean => ESCAPED_BYTE.test(text);
