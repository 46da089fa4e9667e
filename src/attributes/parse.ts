import { type ByteString, beforeNul, UTF8_BOM } from '../base/bytes.js';
import { LIMITS } from '../base/limits.js';
import { unquote } from '../base/quoting.js';
import { type PathPattern, parsePathPattern } from '../pattern/path-pattern.js';

/** Set, unset, a value, or unspecified. */
export type Value = boolean | ByteString | null;

/** Byte offsets in a line. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One mention of an attribute: `text`, `-text`, `!text` or `text=auto`. */
export interface Word extends Span {
  readonly name: string;
  readonly value: Value;
}

/** A line that is neither blank nor a comment. */
export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: ByteString;
  /** The first field, unquoted: a pattern, or `[attr]name`. */
  readonly head: ByteString;
  readonly headSpan: Span;
  readonly words: readonly Word[];
}

export interface Rule extends Line {
  readonly kind: 'rule';
  readonly pattern: PathPattern;
}

export interface Macro extends Line {
  readonly kind: 'macro';
  readonly name: string;
}

/** A line that git does not use. */
export interface DroppedLine extends Line {
  readonly kind: 'dropped';
  readonly reason: 'long-line' | 'nested-macro' | 'invalid-name' | 'negative-pattern';
  /** The text that git quotes in its warning. */
  readonly culprit: ByteString;
  readonly culpritSpan: Span;
}

export type ParsedLine = Rule | Macro | DroppedLine;

export interface ParseOptions {
  /** Git reads a file on disk and a blob in slightly different ways. */
  readonly medium: 'disk' | 'blob';
  readonly allowMacros: boolean;
}

const EQUALS = 0x3d;
export const MACRO_PREFIX = '[attr]';

export const isAttributeName = (name: string): boolean => /^[.\w][-.\w]*$/.test(name);
export const isAssignable = (name: string): boolean => isAttributeName(name) && !name.startsWith('builtin_');
const isBlank = (byte: number): boolean => byte === 0x20 || byte === 0x09 || byte === 0x0d || byte === 0x0a;

export function fieldFrom(text: ByteString, from: number): Span {
  let start = from;
  while (start < text.length && isBlank(text.charCodeAt(start))) start++;
  let end = start;
  while (end < text.length && !isBlank(text.charCodeAt(end))) end++;
  return { start, end };
}

/** Adds the words of a line's end to `words`, unparsed. */
export function splitWords(text: ByteString, words: ByteString[]): void {
  let start = 0;
  for (let at = 0; at <= text.length; at++) {
    if (at < text.length && !isBlank(text.charCodeAt(at))) continue;
    if (at > start) words.push(text.slice(start, at));
    start = at + 1;
  }
}

export function nameInWord(word: ByteString): string {
  const start = word[0] === '-' || word[0] === '!' ? 1 : 0;
  let end = start;
  while (end < word.length && word.charCodeAt(end) !== EQUALS) end++;
  return end - start === word.length ? word : word.slice(start, end);
}

export function valueInWord(word: ByteString, name: string): Value {
  if (word.length === name.length) return true;
  return word[0] === '-' ? false : word[0] === '!' ? null : word.slice(name.length + 1);
}

function readWords(text: ByteString, from: number): Word[] {
  const words: Word[] = [];
  for (let { start, end } = fieldFrom(text, from); start < end; { start, end } = fieldFrom(text, end)) {
    const word = text.slice(start, end);
    const name = nameInWord(word);
    words.push({ name, value: valueInWord(word, name), start, end });
  }
  // An array that has grown has room for seventeen more.
  return words.slice();
}

function dropped(
  { number, text, head, headSpan, words }: Line,
  reason: DroppedLine['reason'],
  culprit: ByteString,
  culpritSpan: Span,
): DroppedLine {
  return { kind: 'dropped', number, text, head, headSpan, words, reason, culprit, culpritSpan };
}

/** Parses one line, without its line end. Returns nothing for a blank line or a comment. */
export function parseLine(text: ByteString, number: number, allowMacros: boolean): ParsedLine | undefined {
  const field = fieldFrom(text, 0);
  if (field.start === field.end || text[field.start] === '#') return undefined;
  if (text.length >= LIMITS.attributeLineBytes) {
    return dropped(
      {
        number,
        text,
        head: text.slice(field.start, Math.min(field.end, LIMITS.attributeLineBytes)),
        headSpan: field,
        words: [],
      },
      'long-line',
      '',
      field,
    );
  }
  const quoted = text[field.start] === '"' ? unquote(text, field.start) : undefined;
  const headSpan = quoted ? { start: field.start, end: quoted.end } : field;
  const wholeHead = quoted ? quoted.value : text.slice(field.start, field.end);
  const head = beforeNul(wholeHead);
  const words = readWords(text, headSpan.end);
  const line: Line = { number, text, head, headSpan, words };

  let macroName: string | undefined;
  if (wholeHead.length > MACRO_PREFIX.length && head.startsWith(MACRO_PREFIX)) {
    if (!allowMacros) return dropped(line, 'nested-macro', quoted ? head : text.slice(field.start), headSpan);
    const { start, end } = fieldFrom(head, MACRO_PREFIX.length);
    macroName = head.slice(start, end);
    if (!isAssignable(macroName)) return dropped(line, 'invalid-name', macroName, headSpan);
  }
  const invalid = words.find((word) => !isAssignable(word.name));
  if (invalid) return dropped(line, 'invalid-name', invalid.name, invalid);
  if (macroName !== undefined) return { kind: 'macro', number, text, head, headSpan, words, name: macroName };
  if (head.startsWith('!')) return dropped(line, 'negative-pattern', head, headSpan);
  return { kind: 'rule', number, text, head, headSpan, words, pattern: parsePathPattern(head) };
}

/** The plain way, for small texts. A `RuleFile` gives the same lines. */
export function parseAttributes(content: ByteString, { medium, allowMacros }: ParseOptions): ParsedLine[] {
  const onDisk = medium === 'disk';
  const readable = onDisk ? content : beforeNul(content);
  const lines: ParsedLine[] = [];
  let start = onDisk && content.startsWith(UTF8_BOM) ? UTF8_BOM.length : 0;
  for (let number = 1; start < readable.length; number++) {
    const feed = readable.indexOf('\n', start);
    const end = feed < 0 ? readable.length : onDisk && feed > start && readable[feed - 1] === '\r' ? feed - 1 : feed;
    const line = end > start && parseLine(beforeNul(readable.slice(start, end)), number, allowMacros);
    if (line) lines.push(line);
    start = feed < 0 ? readable.length : feed + 1;
  }
  return lines;
}

/** A mention as it is written in an attribute file. */
export function spellWord(name: string, value: Value): string {
  return value === true ? name : value === false ? `-${name}` : value === null ? `!${name}` : `${name}=${value}`;
}
