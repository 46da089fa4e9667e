import type { ByteString } from '../base/bytes.js';

// Git's classes are ASCII only, and its `space` leaves out form feed and vertical tab.
const CLASSES = new Map<string, RegExp>([
  ['alnum', /[0-9A-Za-z]/],
  ['alpha', /[A-Za-z]/],
  ['blank', /[ \t]/],
  ['cntrl', /[\0-\x1f\x7f]/],
  ['digit', /[0-9]/],
  ['graph', /[!-~]/],
  ['lower', /[a-z]/],
  ['print', /[ -~]/],
  ['punct', /[!-/:-@[-`{-~]/],
  ['space', /[ \t\n\r]/],
  ['upper', /[A-Z]/],
  ['xdigit', /[0-9A-Fa-f]/],
]);

export const EVERY_BYTE: ByteString = String.fromCharCode(...Array.from({ length: 256 }, (_, byte) => byte));

const classMembers = new Map<string, ByteString>();

function membersOfClass(name: string): ByteString | undefined {
  const test = CLASSES.get(name);
  if (test && !classMembers.has(name)) classMembers.set(name, [...EVERY_BYTE].filter((b) => test.test(b)).join(''));
  return classMembers.get(name);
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
): { members: ByteString; end: number } | undefined {
  const withLowered = (bytes: ByteString): ByteString =>
    ignoreCase ? bytes + bytes.replace(/[^A-Z]/g, '').toLowerCase() : bytes;
  const negated = pattern[start + 1] === '!' || pattern[start + 1] === '^';
  const first = start + (negated ? 2 : 1);
  let members = '';
  let rangeStart: number | undefined;
  let at = first;
  for (; pattern[at] !== ']' || at === first; at++) {
    if (at >= pattern.length) return undefined;
    if (pattern[at] === '-' && rangeStart !== undefined && at + 1 < pattern.length && pattern[at + 1] !== ']') {
      at += pattern[at + 1] === '\\' ? 2 : 1;
      members += withLowered(EVERY_BYTE.slice(rangeStart, pattern.charCodeAt(at) + 1));
      rangeStart = undefined;
      continue;
    }
    const close = pattern.startsWith('[:', at) ? pattern.indexOf(']', at + 2) : -1;
    if (close > at + 2 && pattern[close - 1] === ':') {
      const named = membersOfClass(pattern.slice(at + 2, close - 1));
      if (named === undefined) return undefined;
      members += withLowered(named);
      rangeStart = undefined;
      at = close;
      continue;
    }
    if (pattern[at] === '\\') at++;
    members += pattern.charAt(at);
    rangeStart = pattern.charCodeAt(at);
  }
  if (negated) members = [...EVERY_BYTE].filter((byte) => !members.includes(byte)).join('');
  return { members, end: at + 1 };
}
