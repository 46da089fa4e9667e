import { type Line, parseLine, type Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { counted } from '../base/prose.js';
import { show } from '../base/quoting.js';
import { withPattern } from './rewrite.js';

export type NearMissKind =
  | 'dropped-line'
  | 'unread-file'
  | 'directory'
  | 'shallow'
  | 'shell-glob'
  | 'letter-case'
  | 'anchored'
  | 'impossible'
  | 'unquoted-space'
  | 'bare-extension'
  | 'encoding'
  | 'moved'
  | 'out-of-reach'
  | 'misspelt';

/**
 * How sure it is that a line is a mistake. `certain`: whatever paths there are. `proven`: if a path fits the suggestion.
 * `guess`: probably, if a path fits. `weak`: only to someone who asks about that very path.
 */
export type Confidence = 'certain' | 'proven' | 'guess' | 'weak';

/** One thing that the author of a line may have meant. */
export interface Suggestion {
  readonly kind: NearMissKind;
  /** What git does with the line as it is written. Safe to show. */
  readonly reason: string;
  /** The lines that would say what was meant; none if we cannot tell. */
  readonly lines: readonly ByteString[];
  /** Where there are no lines: a wide pattern for the paths that were probably meant. */
  readonly likeness?: ByteString;
  readonly confidence: Confidence;
  /** Whether the lines say no more and no less than was meant, so that a tool may write them. */
  readonly isExact: boolean;
  /** Whether the line may be a sentence, and no rule at all. */
  readonly mayBeProse?: boolean;
}

const LONGEST_QUOTE = 500;

export const code = (bytes: ByteString): string =>
  `\`${show(bytes.slice(0, LONGEST_QUOTE))}${bytes.length > LONGEST_QUOTE ? '...' : ''}\``;

/** A suggestion that changes only the pattern. */
export function repatterned(
  line: Line,
  patterns: readonly ByteString[],
  how: Omit<Suggestion, 'lines' | 'isExact'> & Partial<Suggestion>,
): Suggestion {
  return { lines: patterns.map((pattern) => withPattern(line, pattern)), isExact: false, ...how };
}

export function rulesOf({ lines }: Pick<Suggestion, 'lines'>): Rule[] {
  return lines.flatMap((text) => {
    const line = parseLine(text, 1, true);
    return line?.kind === 'rule' ? [line] : [];
  });
}

const MOST_LINES_QUOTED = 4;

/** Lines as a message quotes them, without the blanks that line them up. */
export function quoteLines(lines: readonly ByteString[], most = MOST_LINES_QUOTED): string {
  const quoted = lines
    .slice(0, most)
    .map((text) =>
      code(text.replace(/^[ \t]+|[ \t\r]+$/g, '').replace(/("(?:\\.|[^"\\])*")|[ \t]+/g, (_, name) => name ?? ' ')),
    );
  return (
    quoted.join(', then ') +
    (lines.length > most ? `, then ${counted(lines.length - most, 'more line')} of this kind` : '')
  );
}
