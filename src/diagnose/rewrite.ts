import type { Line, Span } from '../attributes/parse.js';
import { type ByteString, decodeText } from '../base/bytes.js';
import { printable, quotePath } from '../base/quoting.js';

/** Git, Git LFS and Linguist all read this class, while Linguist passes over a pattern in quotes. */
const withoutSpaces = (pattern: ByteString): ByteString =>
  pattern.replace(/\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\[]|\[(?!:\w+:\]))*\]|\\.| /g, (part) =>
    /^\\? $/.test(part) ? '[[:space:]]' : part,
  );

/** A pattern as the first field of a line. Bytes that would not survive being read and typed again go in octal. */
export function spellPattern(given: ByteString): ByteString {
  const pattern = given.includes(' ') ? withoutSpaces(given) : given;
  const text = decodeText(pattern);
  const escapeHighBytes = printable(text) !== text || text.normalize() !== text;
  const unnegated = pattern.replace(/^!/, '\\!');
  if (!escapeHighBytes && !/[ \t\r\n]|^["#]/.test(pattern)) return unnegated;
  const quoted = quotePath(unnegated, { escapeHighBytes });
  return quoted === unnegated ? `"${quoted}"` : quoted;
}

export const withoutCr = ({ text }: Line): ByteString => text.replace(/\r$/, '');

/** The line with `pattern` in place of all before `restFrom`. Where the rest was lined up in a column, it stays there. */
export function withPattern(line: Line, pattern: ByteString, restFrom = line.headSpan.end): ByteString {
  const start = line.text.slice(0, line.headSpan.start) + spellPattern(pattern);
  const rest = withoutCr(line).slice(restFrom);
  const gap = /^ */.exec(rest)?.[0].length ?? 0;
  if (gap < 2) return start + (/^\s|^$/.test(rest) ? '' : ' ') + rest;
  return `${start} `.padEnd(restFrom + gap) + rest.slice(gap);
}

export function withText(line: Line, { start, end }: Span, text: ByteString): ByteString {
  return line.text.slice(0, start) + text + withoutCr(line).slice(end);
}
