import { type ByteString, decodeText, encodeText } from './bytes.js';

const ESCAPE_LETTERS = 'abtnvfr"\\';
const ESCAPED_BYTES = '\x07\b\t\n\v\f\r"\\';
const UNSAFE_ASCII = /[\0-\x1f"\\\x7f]/g;
const UNSAFE_OR_HIGH = /[\0-\x1f"\\\x7f-\xff]/g;

function escapeByte(byte: string): string {
  return `\\${ESCAPE_LETTERS[ESCAPED_BYTES.indexOf(byte)] ?? byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
}

export interface QuoteStyle {
  /** Git's `core.quotePath`. */
  readonly escapeHighBytes: boolean;
}

/** Quotes a path in C's style, as git does, when it holds a byte that needs it. */
export function quotePath(path: ByteString, { escapeHighBytes }: QuoteStyle): ByteString {
  const escaped = path.replace(escapeHighBytes ? UNSAFE_OR_HIGH : UNSAFE_ASCII, escapeByte);
  return escaped.length === path.length ? path : `"${escaped}"`;
}

/** Reads the C-quoted string whose opening quote is at `start`. Returns nothing if it is badly quoted. */
export function unquote(text: ByteString, start = 0): { value: ByteString; end: number } | undefined {
  let value = '';
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '"') return { value, end: at + 1 };
    if (text[at] !== '\\') {
      value += text[at];
      continue;
    }
    const octal = text.slice(at + 1, at + 4);
    if (/^[0-3][0-7]{2}$/.test(octal)) {
      value += String.fromCharCode(Number.parseInt(octal, 8));
      at += 3;
      continue;
    }
    const letter = ++at < text.length ? ESCAPE_LETTERS.indexOf(text[at]) : -1;
    if (letter < 0) return undefined;
    value += ESCAPED_BYTES[letter];
  }
  return undefined;
}

/** For a character class: controls, and all that Unicode lists as invisible, as formatting or as ending a line. */
export const HIDDEN_CHARACTERS = '\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}\\p{Default_Ignorable_Code_Point}';

/** Hidden characters, stray bytes and the starts of CI runners' commands. It is slow to build, so that waits for a use. */
let unprintable: RegExp | undefined;

/** Makes decoded text safe to show: nothing in the result can move a cursor, end a line, hide or give an order. */
export function printable(text: string): string {
  unprintable ??= new RegExp(`[${HIDDEN_CHARACTERS}\\p{Cs}]|:(?=:)(?<=^\\s*:)|#(?=#(?:vso)?\\[)`, 'gu');
  return text.replace(unprintable, (character) => [...encodeText(character)].map(escapeByte).join(''));
}

/** Bytes as a person should see them. */
export const show = (bytes: ByteString): string => printable(decodeText(bytes));
