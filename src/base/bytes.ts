import { isUtf8 } from 'node:buffer';

/**
 * Bytes held in a string, one character for each byte. Paths, patterns and values have this form everywhere
 * inside, because git gives them no encoding, and strings compare, slice and serve as keys at no cost.
 */
export type ByteString = string;

export const SLASH = 0x2f;
export const UTF8_MARK: ByteString = '\xef\xbb\xbf';

const BEYOND_ASCII = /[\x80-\uffff]/;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;
const ESCAPE_BASE = 0xdc00;

export const isAscii = (text: string): boolean => !BEYOND_ASCII.test(text);
export const toBuffer = (bytes: ByteString): Buffer => Buffer.from(bytes, 'latin1');

export function fromBuffer(bytes: Uint8Array): ByteString {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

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

/** Decodes UTF-8 without loss: a byte that is not UTF-8 becomes the lone surrogate U+DC00 + byte. */
export function decodeText(bytes: ByteString): string {
  if (isAscii(bytes)) return bytes;
  const buffer = toBuffer(bytes);
  if (isUtf8(buffer)) return buffer.toString();
  return bytes.replace(
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
    (run) => {
      const sequence = toBuffer(run);
      return isUtf8(sequence) ? sequence.toString() : String.fromCharCode(...[...sequence].map((b) => ESCAPE_BASE + b));
    },
  );
}

/** The inverse of `decodeText`. */
export function encodeText(text: string): ByteString {
  if (isAscii(text)) return text;
  return text
    .split(ESCAPED_BYTE)
    .map((part, i) => (i % 2 ? String.fromCharCode(part.charCodeAt(0) - ESCAPE_BASE) : fromBuffer(Buffer.from(part))))
    .join('');
}

/** Whether `decodeText` had to escape a byte to make `text`. */
export const hasEscapedBytes = (text: string): boolean => ESCAPED_BYTE.test(text);
