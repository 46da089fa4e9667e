import { type ByteString, lowerAscii } from '../base/bytes.js';
import { EVERY_BYTE, readBracket } from './bracket.js';

/** Any run of bytes without a slash. */
export const STAR = 0;
/** Any run of bytes. */
export const ANYTHING = 1;
/** Nothing, or any run of bytes that ends in a slash. */
export const DIRECTORIES = 2;

export type Wildcard = typeof STAR | typeof ANYTHING | typeof DIRECTORIES;
/** A string stands for one byte, and lists the bytes that will do. */
export type Token = Wildcard | ByteString;

export interface Glob {
  readonly tokens: readonly Token[];
  readonly ignoreCase: boolean;
}

export interface GlobOptions {
  readonly ignoreCase: boolean;
  /**
   * `path`: only `**` as a whole component crosses a slash. `name`: nothing does. `text`: a slash is an ordinary
   * byte, as in a pathspec without the `glob` magic.
   */
  readonly subject: 'path' | 'name' | 'text';
}

/** The token that no byte satisfies: what a malformed glob compiles to. */
export const IMPOSSIBLE: Token = '';
const EVERY_BYTE_BUT_SLASH = EVERY_BYTE.replace('/', '');

export const hasWildcard = (pattern: ByteString): boolean => /[*?[\\]/.test(pattern);
export const escapeGlob = (literal: ByteString): ByteString => literal.replace(/[*?[\\]/g, '\\$&');

function readStars(pattern: ByteString, start: number, subject: GlobOptions['subject']): [Wildcard, number] {
  let end = start;
  while (pattern[end] === '*') end++;
  if (subject === 'text') return [ANYTHING, end];
  const startsComponent = start === 0 || pattern[start - 1] === '/';
  if (subject === 'name' || end - start < 2 || !startsComponent) return [STAR, end];
  if (pattern[end] === '/') return [DIRECTORIES, end + 1];
  return [end === pattern.length || pattern.startsWith('\\/', end) ? ANYTHING : STAR, end];
}

export function compileGlob(pattern: ByteString, { ignoreCase, subject }: GlobOptions): Glob {
  const folded = ignoreCase ? lowerAscii(pattern) : pattern;
  const tokens: Token[] = [];
  for (let at = 0; at < pattern.length; ) {
    const byte = folded[at];
    if (byte === '*') {
      const [wildcard, end] = readStars(pattern, at, subject);
      tokens.push(wildcard);
      at = end;
    } else if (byte === '[') {
      const bracket = readBracket(pattern, at, ignoreCase);
      if (!bracket) return { tokens: [IMPOSSIBLE], ignoreCase };
      tokens.push(subject === 'text' ? bracket.members : bracket.members.replaceAll('/', ''));
      at = bracket.end;
    } else if (byte === '\\') {
      // Git does not fold an escaped letter. A final backslash gives the impossible token.
      tokens.push(pattern.charAt(at + 1));
      at += 2;
    } else {
      tokens.push(byte !== '?' ? byte : subject === 'text' ? EVERY_BYTE : EVERY_BYTE_BUT_SLASH);
      at++;
    }
  }
  return { tokens, ignoreCase };
}

/**
 * The plain matcher, which every faster one is tested against. It keeps the set of positions in the text that the
 * tokens so far can reach, so it takes at most tokens × bytes steps.
 */
export function matchesGlob({ tokens, ignoreCase }: Glob, subject: ByteString): boolean {
  const text = ignoreCase ? lowerAscii(subject) : subject;
  let reached = [0];
  for (const token of tokens) {
    const next: number[] = [];
    if (typeof token === 'string') {
      for (const at of reached) if (at < text.length && token.includes(text[at])) next.push(at + 1);
    } else {
      let unvisited = 0;
      let running = false;
      for (let at = reached[0]; at <= text.length; at++) {
        const afterSlash = text[at - 1] === '/';
        if (token === STAR && afterSlash) running = false;
        const startsHere = reached[unvisited] === at;
        if (startsHere) unvisited++;
        if (startsHere || (running && (token !== DIRECTORIES || afterSlash))) next.push(at);
        running ||= startsHere;
      }
    }
    if (next.length === 0) return false;
    reached = next;
  }
  return reached[reached.length - 1] === text.length;
}
