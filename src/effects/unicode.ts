// UTF-8, UTF-16 and UTF-32, strictly: input that is not well formed gives `undefined`, never U+FFFD.
import type { WideEncoding } from '../attributes/encoding.js';

const CHUNK = 8192;

function decodeStrictly(label: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

export const decodeUtf8 = (bytes: Uint8Array): string | undefined => decodeStrictly('utf-8', bytes);

/** A BOM is kept, as U+FEFF. */
export function decodeWide(bytes: Uint8Array, encoding: WideEncoding): string | undefined {
  if (encoding.startsWith('UTF-16')) return decodeStrictly(encoding, bytes);
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Uint32Array.from({ length: bytes.length / 4 }, (_, i) =>
    view.getUint32(4 * i, encoding === 'UTF-32LE'),
  );
  if (points.some((point) => point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))) return undefined;
  let text = '';
  for (let at = 0; at < points.length; at += CHUNK) text += String.fromCodePoint(...points.subarray(at, at + CHUNK));
  return text;
}

export function encodeWide(text: string, encoding: WideEncoding): Uint8Array {
  const isLittle = encoding.endsWith('LE');
  const width = encoding.startsWith('UTF-16') ? 2 : 4;
  const view = new DataView(new ArrayBuffer(width * text.length));
  let end = 0;
  if (width === 2) for (; end < view.byteLength; end += 2) view.setUint16(end, text.charCodeAt(end / 2), isLittle);
  else {
    for (const character of text) {
      view.setUint32(end, character.codePointAt(0) ?? 0, isLittle);
      end += 4;
    }
  }
  return new Uint8Array(view.buffer, 0, end);
}
