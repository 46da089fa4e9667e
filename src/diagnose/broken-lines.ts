// Why git drops a line, or cannot mean by it what its author does, and how to fix it.
import { type DroppedLine, isAssignable, type Line, type ParsedLine, spellWord } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { describeLimit } from '../base/limits.js';
import { withoutCr, withPattern } from './rewrite.js';
import { code, type Suggestion } from './suggestion.js';
import { KNOWN_ATTRIBUTES } from './vocabulary.js';

// The no-break, typographic and ideographic spaces that come with text pasted from a page.
const WIDE_SPACE = /\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80/g;

export const isConflictMarker = ({ head }: Line): boolean => /^(?:<{7}|={7}|>{7}|\|{7})$/.test(head);

/** How a reason starts where a bad word costs the line. */
export const DROPPED = 'Git drops this whole line:';

function broken(reason: string, lines: readonly ByteString[] = [], isExact = false): Suggestion {
  return { kind: 'dropped-line', reason, lines, confidence: 'certain', isExact };
}

/** One line for the first pattern, and one for each of the next `count` fields. */
export function splitPatterns(line: Line, count: number): ByteString[] {
  const extra = line.words.slice(0, count);
  const patterns = [line.head, ...extra.map(({ start, end }) => line.text.slice(start, end))];
  return patterns.map((pattern) => withPattern(line, pattern.replace(/,$/, ''), extra[count - 1].end));
}

function fixInvalidName(line: DroppedLine): Suggestion {
  const { words, culprit, culpritSpan, headSpan } = line;
  const text = withoutCr(line);
  const field = text.slice(culpritSpan.start, culpritSpan.end);
  if (field.startsWith('#')) {
    const lines = [
      text.slice(0, headSpan.start) + text.slice(culpritSpan.start),
      text.slice(0, culpritSpan.start).replace(/[ \t]+$/, ''),
    ];
    // In `My #1.txt text`, the sign may be part of a name.
    const isExact = culpritSpan !== words[0] || words.length === 1 || field === '#';
    return broken(`${DROPPED} a comment must stand on a line of its own.`, lines, isExact);
  }
  if (field.startsWith('=') && culpritSpan !== words[0]) {
    const rest = text.slice(headSpan.end);
    // In `filter = diff=lfs`, what follows the sign may be its value or the next attribute.
    const values = Array.from(rest.matchAll(/[ \t]=[ \t]*([^ \t]*)/g), (match) => match[1]);
    const isExact = values.every(
      (value) => /^[^-!=#][^=]*$/.test(value) && (value === 'crlf' || !KNOWN_ATTRIBUTES.has(value)),
    );
    const closed = text.slice(0, headSpan.end) + rest.replace(/(?<=[^ \t])[ \t]+=[ \t]*/g, '=');
    return broken(`${DROPPED} there may be no space around \`=\`.`, [closed], isExact);
  }
  if (culprit.startsWith('builtin_'))
    return broken(`${DROPPED} names that start with \`builtin_\` are reserved. Choose another.`);
  const patterns = words.findLastIndex(({ name }) => !isAssignable(name)) + 1;
  const looksLikePatterns = words.slice(0, patterns).every(({ value }) => value === true) && /[*?/]/.test(field);
  if (looksLikePatterns && patterns > 0 && patterns < words.length) {
    return broken(`${DROPPED} a line has room for one pattern only.`, splitPatterns(line, patterns));
  }
  const advice = 'Names have only letters, digits, `-`, `_` and `.`, and spaces alone separate them.';
  const respaced =
    text.slice(0, headSpan.end) +
    text
      .slice(headSpan.end)
      .replace(/[,;](?=[ \t]|$)/g, '')
      .replace(/(?<=[ \t][\w-]+):(?=\w)/g, '=');
  const reason = `${DROPPED} ${code(field)} is no attribute name. ${advice}`;
  return { ...broken(reason, respaced === text ? [] : [respaced]), mayBeProse: true };
}

function fixNegation(line: DroppedLine): Suggestion {
  const unspecified = line.words.map(({ name }) => ` ${spellWord(name, null)}`).join('');
  return broken(
    'Git drops this line: attribute files have no negative patterns. An exception is a later rule that takes the attributes back.',
    line.head.length > 1 && unspecified ? [withPattern(line, line.head.slice(1), line.text.length) + unspecified] : [],
  );
}

/** What is wrong with a line whatever it matches, if anything is. */
export function fixLine(line: ParsedLine): Suggestion | undefined {
  if (isConflictMarker(line)) {
    return broken(
      'This is a marker of an unfinished merge, and git applies the rules of both sides. Resolve the conflict.',
    );
  }
  const spaced = withoutCr(line).replace(WIDE_SPACE, ' ');
  const hasWideSpace = spaced !== withoutCr(line);
  // Inside the pattern of a sound rule, such a space may be part of a name.
  const isAtEdge = line.words.length === 0 || /^ | $/.test(line.head.replace(WIDE_SPACE, ' '));
  const isAtFault =
    line.kind === 'dropped' ? line.culprit.search(WIDE_SPACE) >= 0 && !line.culprit.startsWith('#') : isAtEdge;
  if (hasWideSpace && isAtFault) {
    return broken(
      'This line has a no-break or other special space, which git does not take for a space, so the line has no effect.',
      [spaced],
    );
  }
  if (line.kind !== 'dropped') return undefined;
  if (/^(?:\/\/|;|--)/.test(line.head) && !line.words.some(({ name }) => KNOWN_ATTRIBUTES.has(name)))
    return broken('Git drops this line: only `#` starts a comment.', [`# ${withoutCr(line).replace(/^[\s/;-]+/, '')}`]);
  switch (line.reason) {
    case 'invalid-name':
      return fixInvalidName(line);
    case 'negative-pattern':
      return fixNegation(line);
    case 'nested-macro':
      return broken(
        'Git drops this line: macros cannot be defined in a subdirectory. Move it to the top `.gitattributes`.',
      );
    case 'long-line':
      return broken(
        `Git drops this line: it is ${describeLimit('attributeLineBytes')} or longer. Split it into several.`,
      );
  }
}
