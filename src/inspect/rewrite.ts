import type { Line } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { quotePath } from '../base/quoting.js';

/** A pattern as the first field of a line. */
export function spellPattern(pattern: ByteString): ByteString {
  if (!/[ \t\r\n]|^["#]/.test(pattern)) return pattern.replace(/^!/, '\\!');
  const quoted = quotePath(pattern, { escapeHighBytes: false });
  return quoted === pattern ? `"${pattern}"` : quoted;
}

/** The line with `pattern` in place of all before `restFrom`. Where the rest was lined up in a column, it stays there. */
export function withPattern(line: Line, pattern: ByteString, restFrom = line.headSpan.end): ByteString {
  const start = line.text.slice(0, line.headSpan.start) + spellPattern(pattern);
  const rest = line.text.slice(restFrom).replace(/\r$/, '');
  const gap = /^ */.exec(rest)?.[0].length ?? 0;
  if (gap < 2) return start + (/^\s|^$/.test(rest) ? '' : ' ') + rest;
  return `${start} `.padEnd(restFrom + gap) + rest.slice(gap);
}
