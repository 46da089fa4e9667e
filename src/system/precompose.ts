import { type ByteString, decodeText, encodeText, hasEscapedBytes, isAscii } from '../base/bytes.js';

/** Apple's form of Unicode leaves these alone: symbols, and the ideographs that have a double. */
const UNTOUCHED = '\\u2000-\\u2fff\\uf900-\\ufaff\\u{2f800}-\\u{2faff}';
/** A letter with its marks, or a Korean syllable in parts. A string, since compiling it takes time. */
const SEQUENCE = `[^\\p{M}${UNTOUCHED}][\\p{M}\\u1161-\\u11c2]+`;

/** Joins letters with their accents, as git on macOS does to what Finder and the shell give it. */
export function precompose(bytes: ByteString): ByteString {
  if (isAscii(bytes)) return bytes;
  const text = decodeText(bytes);
  if (hasEscapedBytes(text)) return bytes;
  return encodeText(
    text.replace(new RegExp(SEQUENCE, 'gu'), (sequence) => {
      const composed = sequence.normalize('NFC');
      return composed.length < sequence.length ? composed : sequence;
    }),
  );
}
