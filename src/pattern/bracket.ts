import { type ByteString, SLASH } from '../base/bytes.js';

// The first and last byte of each range. Git's classes are ASCII only, and its `space` has no form feed or vertical tab.
const CLASSES = new Map<string, ByteString>([
  ['alnum', '09AZaz'],
  ['alpha', 'AZaz'],
  ['blank', '  \t\t'],
  ['cntrl', '\0\x1f\x7f\x7f'],
  ['digit', '09'],
  ['graph', '!~'],
  ['lower', 'az'],
  ['print', ' ~'],
  ['punct', '!/:@[`{~'],
  ['space', '  \t\n\r\r'],
  ['upper', 'AZ'],
  ['xdigit', '09AFaf'],
]);

export const EVERY_BYTE: ByteString = String.fromCharCode(...new Uint8Array(256).keys());

const isListed = new Uint8Array(256);

function listRange(first: number, last: number, withLowered: boolean): void {
  isListed.fill(1, first, last + 1);
  if (withLowered) isListed.fill(1, Math.max(first, 0x41) + 0x20, Math.min(last, 0x5a) + 0x21);
}

/** The bytes whose mark in `isListed` is `mark`. */
function bytesMarked(mark: number): ByteString {
  let bytes = '';
  for (let start = isListed.indexOf(mark); start >= 0; ) {
    const end = isListed.indexOf(1 - mark, start);
    bytes += EVERY_BYTE.slice(start, end < 0 ? undefined : end);
    start = end < 0 ? end : isListed.indexOf(mark, end);
  }
  return bytes;
}

/**
 * Reads the bracket expression that opens at `start`, and lists the bytes that it accepts. Returns nothing for an
 * unclosed bracket or an unknown class, with which git matches nothing.
 *
 * With `ignoreCase` the text is lowered before it is tested. Ranges and classes allow for that; as in git, a
 * capital that stands alone does not, and so can never match.
 */
export function readBracket(
  pattern: ByteString,
  start: number,
  ignoreCase: boolean,
  acceptsSlash: boolean,
): { members: ByteString; end: number } | undefined {
  const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const first = start + (negated ? 2 : 1);
  isListed.fill(0);
  let rangeStart: number | undefined;
  let at = first;
  for (; pattern[at] !== ']' || at === first; at++) {
    if (at >= pattern.length) return undefined;
    if (pattern[at] === '-' && rangeStart !== undefined && at + 1 < pattern.length && pattern[at + 1] !== ']') {
      at += pattern[at + 1] === '\\' ? 2 : 1;
      listRange(rangeStart, pattern.charCodeAt(at), ignoreCase);
      rangeStart = undefined;
      continue;
    }
    const close = pattern.startsWith('[:', at) ? pattern.indexOf(']', at + 2) : -1;
    if (close > at + 2 && pattern[close - 1] === ':') {
      const named = CLASSES.get(pattern.slice(at + 2, close - 1));
      if (named === undefined) return undefined;
      for (let i = 0; i < named.length; i += 2) listRange(named.charCodeAt(i), named.charCodeAt(i + 1), ignoreCase);
      rangeStart = undefined;
      at = close;
      continue;
    }
    if (pattern[at] === '\\') at++;
    rangeStart = pattern.charCodeAt(at);
    isListed[rangeStart] = 1;
  }
  if (!acceptsSlash) isListed[SLASH] = Number(negated);
  return { members: bytesMarked(Number(!negated)), end: at + 1 };
}
