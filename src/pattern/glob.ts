import { STEPS } from '../base/budget.js';
import { type ByteString, lowerAscii, SLASH } from '../base/bytes.js';
import { finish, type Pacer, type Task } from '../base/pacer.js';
import { EVERY_BYTE, readBracket } from './bracket.js';
import { COST } from './costs.js';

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
const NONE = -1;
const STEPS_BETWEEN_PAYMENTS = 4096;

/** One of `*?[\]`. */
export const isSpecial = (byte: number): boolean => byte === 0x2a || byte === 0x3f || (byte >= 0x5b && byte <= 0x5d);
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
      const bracket = readBracket(pattern, at, ignoreCase, subject === 'text');
      if (!bracket) return { tokens: [IMPOSSIBLE], ignoreCase };
      tokens.push(bracket.members);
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

/** The most that compiling a pattern can cost. */
export function stepsToCompile(pattern: ByteString): number {
  let steps = STEPS.item + COST.patternByte * pattern.length;
  for (let at = pattern.indexOf('['); at >= 0; at = pattern.indexOf('[', at + 1)) steps += COST.bracket;
  return steps;
}

export const accepts = (token: ByteString, byte: ByteString): boolean =>
  token.length === 1 ? token === byte : token === EVERY_BYTE_BUT_SLASH ? byte !== '/' : token.includes(byte);

/**
 * The plain matcher. After a mismatch it lets the latest `*` take one more byte, or failing that the latest `**`.
 * An earlier wildcard never needs to take more, so this takes at most about tokens × bytes steps.
 */
export function* matchGlob({ tokens, ignoreCase }: Glob, subject: ByteString, pacer?: Pacer): Task<boolean> {
  const text = ignoreCase ? lowerAscii(subject) : subject;
  let next = 0;
  let at = 0;
  let afterStar = NONE;
  let starEnd = 0;
  let afterWide = NONE;
  let wideEnd = 0;
  let steps = 0;
  while (next < tokens.length || at < text.length) {
    if (++steps === STEPS_BETWEEN_PAYMENTS) {
      pacer?.budget.spend(steps);
      steps = 0;
      if (pacer?.due()) yield;
    }
    const token = next < tokens.length ? tokens[next++] : IMPOSSIBLE;
    if (token === STAR) {
      afterStar = next;
      starEnd = at;
    } else if (typeof token !== 'string') {
      afterStar = NONE;
      afterWide = next;
      wideEnd = at;
    } else if (at < text.length && accepts(token, text[at])) {
      at++;
    } else if (afterStar !== NONE && starEnd < text.length && text.charCodeAt(starEnd) !== SLASH) {
      next = afterStar;
      at = ++starEnd;
    } else {
      const canGrow = afterWide !== NONE && wideEnd < text.length;
      wideEnd = !canGrow ? 0 : 1 + (tokens[afterWide - 1] === ANYTHING ? wideEnd : text.indexOf('/', wideEnd));
      if (wideEnd === 0) {
        pacer?.budget.spend(steps);
        return false;
      }
      afterStar = NONE;
      next = afterWide;
      at = wideEnd;
    }
  }
  pacer?.budget.spend(steps);
  return true;
}

export const matchesGlob = (glob: Glob, subject: ByteString, pacer?: Pacer): boolean =>
  finish(matchGlob(glob, subject, pacer));
