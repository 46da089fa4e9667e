// What the author of a line may have meant. `explain` tries these readings on one path, and `lint` on all.
import { type Line, parseLine, type Rule } from '../attributes/parse.js';
import type { ByteString } from '../base/bytes.js';
import { nameOf } from '../base/paths.js';
import { show } from '../base/quoting.js';
import { compileGlob, IMPOSSIBLE } from '../pattern/glob.js';
import type { NearMissKind } from './results.js';
import { withPattern } from './rewrite.js';
import { readShellGlob } from './shell-globs.js';

export interface Reading {
  readonly kind: NearMissKind;
  /** What git does with the line as it is written. Safe to show. */
  readonly reason: string;
  /** The lines that would say what was meant. */
  readonly lines: readonly ByteString[];
  /** Whether the line is wrong whatever paths there are. Otherwise only a path that the reading fits shows it. */
  readonly isCertain: boolean;
  /** Whether the lines say no more and no less than was meant, so that a tool may write them. */
  readonly isExact: boolean;
}

export const code = (bytes: ByteString): string => `\`${show(bytes)}\``;

export function rulesOf({ lines }: Pick<Reading, 'lines'>): Rule[] {
  return lines.flatMap((text) => {
    const line = parseLine(text, 1, true);
    return line?.kind === 'rule' ? [line] : [];
  });
}

function reading(
  kind: NearMissKind,
  rule: Line,
  patterns: readonly ByteString[],
  reason: string,
  how: Partial<Reading> = {},
): Reading {
  return {
    kind,
    reason,
    lines: patterns.map((pattern) => withPattern(rule, pattern)),
    isCertain: false,
    isExact: true,
    ...how,
  };
}

export function shellGlobReadings(rule: Rule): Reading[] {
  const glob = readShellGlob(rule.head);
  if (!glob) return [];
  const reason = `Git has no braces, lists or extended globs, so it takes those of ${code(rule.head)} as part of a file's name.`;
  return [reading('shell-glob', rule, glob.patterns, reason, { isCertain: true, isExact: glob.isExact })];
}

export function impossibleReadings(rule: Rule): Reading[] {
  const { head, pattern } = rule;
  const impossible = (patterns: ByteString[], why: string, isCertain = true): Reading[] => [
    reading('impossible', rule, patterns, `${code(head)} ${why}`, { isCertain, isExact: patterns.length > 0 }),
  ];
  if (/(?:^|\/)\.\.(?:\/|$)/.test(head)) {
    return impossible(
      [],
      'matches nothing: a pattern cannot leave the directory of its file. Move the rule to a file further up.',
    );
  }
  if (/^\.\/|\/\.\/|\/\//.test(head) && /[^./]/.test(head)) {
    return impossible(
      [head.replace(/^\.\//, '/').replace(/\/(?:\.?\/)+/g, '/')],
      'matches nothing: git compares it with paths that have no `./` or `//`.',
    );
  }
  if (/\\[^\\[\]!# ]/.test(head.replaceAll('\\\\', ''))) {
    const slashes = head.replace(/^\.\\/, '/').replaceAll('\\', '/');
    return impossible(
      [slashes],
      'has a backslash, which to git escapes the next character and never separates directories.',
      /\\\w/.test(head),
    );
  }
  if (!head.includes('['))
    return head.endsWith('\\') && isMalformed(pattern.body)
      ? impossible([], 'matches nothing: it ends in a backslash. Put a pattern with spaces in double quotes.')
      : [];
  const escaped = head.replace(/\\.|\[\[:\w+:\]\]|[[\]]/g, (piece) => (piece.length > 1 ? piece : `\\${piece}`));
  if (!isMalformed(pattern.body)) {
    return escaped === head
      ? []
      : impossible([escaped], 'has brackets, which to git stand for one of the characters between them.', false);
  }
  // `*.[ch` may lack a bracket or an escape. Only a path with a bracket in its name can tell.
  const why = 'matches nothing: a bracket is not closed, or names an unknown class.';
  return [
    ...impossible([escaped], why, false),
    ...impossible([], `${why} Close it, or write \`\\[\` for a literal one.`),
  ];
}

const isMalformed = (body: ByteString): boolean =>
  compileGlob(body, { ignoreCase: false, subject: 'text' }).tokens.includes(IMPOSSIBLE);

/** The nearer reading first. `git archive` does test directories, so `export-ignore` stays where it is. */
export function directoryReadings(rule: Rule): Reading[] {
  const { head, pattern, words, text } = rule;
  const forArchive = words.filter(({ name }) => name === 'export-ignore');
  if (forArchive.length === words.length || pattern.body === '' || /\*\*\/?$/.test(head)) return [];
  const directory = pattern.directoryOnly ? head.slice(0, -1) : head;
  const kept = forArchive.map(({ start, end }) => text.slice(0, words[0].start) + text.slice(start, end));
  const reason = `${code(head)} names a directory, and attributes do not pass from a directory to the files in it.`;
  const patterns = pattern.anchored ? [`${directory}/**`] : [`${directory}/**`, `**/${directory}/**`];
  return patterns.map((each, i) => ({
    kind: 'directory',
    reason,
    lines: [...kept, withPattern(rule, each)],
    isCertain: pattern.directoryOnly && i === 0,
    isExact: i === 0,
  }));
}

export function shallowReadings(rule: Rule): Reading[] {
  const { head, pattern } = rule;
  const name = nameOf(head);
  if (!pattern.body.includes('/') || !name.startsWith('*') || name.includes('**') || head.endsWith(`**/${name}`))
    return [];
  const deep = head.slice(0, -name.length) + (name === '*' ? '**' : `**/${name}`);
  return [
    reading('shallow', rule, [deep], `${code(head)} stops one level down, because \`*\` never matches a slash.`, {
      isExact: false,
    }),
  ];
}

/** The pattern with every letter of its last component, or of all with `whole`, in either case. */
export function anyCaseReading(rule: Rule, { whole }: { whole: boolean }): Reading {
  const start = whole ? 0 : rule.head.lastIndexOf('/') + 1;
  const eitherCase = (piece: string): string =>
    piece.length > 1 ? piece : `[${piece.toLowerCase()}${piece.toUpperCase()}]`;
  const pattern =
    rule.head.slice(0, start) + rule.head.slice(start).replace(/\\.|\[\[:\w+:\]\]|\[[^\]]+\]|[A-Za-z]/g, eitherCase);
  const reason = `${code(rule.head)} differs in letter case, so it matches only where core.ignoreCase is true, as it mostly is on Windows and macOS.`;
  return reading('letter-case', rule, [pattern], reason, { isExact: false });
}

/** `directory` is that of the rule's file. */
export function anchoredReadings(rule: Rule, directory: ByteString): Reading[] {
  const { head, pattern } = rule;
  if (!pattern.anchored || pattern.body.startsWith('**/') || /^\*+$/.test(pattern.body)) return [];
  const rest = head.replace(/^\//, '');
  const reason = `The slash in ${code(head)} ties it to ${directory ? code(directory) : 'the top directory'}, where its file is.`;
  const anywhere = pattern.body.includes('/') ? `**/${rest}` : rest;
  const fromHere = directory && rest.startsWith(directory) ? [`/${rest.slice(directory.length)}`] : [];
  return [...fromHere, anywhere].map((each) => reading('anchored', rule, [each], reason, { isExact: false }));
}

const MOST_SPACES = 8;

/** The first fields as one pattern, for each number of them that leaves an attribute. */
export function spaceReadings(line: Line): Reading[] {
  const { text, headSpan, words, head } = line;
  if (text[headSpan.start] === '"' || head.endsWith('*')) return [];
  return words.slice(0, Math.min(words.length - 1, MOST_SPACES)).map(({ end }) => {
    const pattern = text.slice(headSpan.start, end).replaceAll('\\ ', ' ');
    const reason = `A pattern ends at the first space, so git reads ${code(head)} as the pattern, and the rest of the name as attributes.`;
    return {
      kind: 'unquoted-space',
      reason,
      lines: [withPattern(line, pattern, end)],
      isCertain: false,
      isExact: true,
    };
  });
}
