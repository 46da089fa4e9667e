// Git compares bytes, so the same name in another Unicode form or code page is another name.
import type { Rule } from '../attributes/parse.js';
import { type ByteString, decodeText, encodeText, hasEscapedBytes, isAscii, toArray } from '../base/bytes.js';
import type { PathSet } from './path-set.js';
import { withoutCr } from './rewrite.js';
import { code, repatterned, type Suggestion } from './suggestion.js';

const CODE_PAGES = ['windows-1252', 'windows-1251', 'windows-1250', 'shift_jis', 'gbk', 'euc-kr', 'big5'];
const MOST_NAMES_TRIED = 100;

const isUtf8 = (bytes: ByteString): boolean => !hasEscapedBytes(decodeText(bytes));

/** `undefined` if the bytes are not in that code page, or this platform lacks it. */
function toUtf8(bytes: ByteString, page: string): ByteString | undefined {
  try {
    return encodeText(new TextDecoder(page, { fatal: true }).decode(toArray(bytes)));
  } catch {
    return undefined;
  }
}

/** The tracked names that are not UTF-8, from their first byte beyond ASCII to their extension. */
export function legacyNames(paths: PathSet): ByteString[] {
  const names = paths.where(/[^\0-\x7f]/).flatMap((at) => paths.pathAt(at).match(/[\x80-\xff][^/.]*/g) ?? []);
  return [...new Set(names)].filter((name) => !isUtf8(name)).slice(0, MOST_NAMES_TRIED);
}

export function encodingSuggestions(rule: Rule, isUsed: boolean, names: () => readonly ByteString[]): Suggestion[] {
  const { head } = rule;
  if (isAscii(head)) return [];
  const suggestions = (
    patterns: readonly (ByteString | undefined)[],
    what: string,
    confidence: Suggestion['confidence'],
  ): Suggestion[] =>
    [...new Set(patterns)].flatMap((pattern) => {
      if (pattern === undefined || pattern === head) return [];
      const reason = `${code(head)} is in another ${what} than the path, and git compares bytes.`;
      const suggestion = repatterned(rule, [pattern], { kind: 'encoding', reason, confidence });
      return isUsed ? { ...suggestion, lines: [withoutCr(rule), ...suggestion.lines] } : suggestion;
    });
  if (!isUtf8(head))
    return suggestions(
      CODE_PAGES.map((page) => toUtf8(head, page)),
      'code page',
      'guess',
    );
  const inPage = (page: string): ByteString =>
    names().reduce((pattern, name) => pattern.split(toUtf8(name, page) ?? '\0').join(name), head);
  return [
    ...suggestions(
      ['NFC', 'NFD'].map((form) => encodeText(decodeText(head).normalize(form))),
      'Unicode form',
      'proven',
    ),
    ...suggestions(isUsed ? [] : CODE_PAGES.map(inPage), 'code page', 'guess'),
  ];
}
