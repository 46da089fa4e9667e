// The usual edits of a cure.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { Line } from '../../attributes/parse.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoryOf } from '../../base/paths.js';
import { spellPattern, withoutCr, withText } from '../../diagnose/rewrite.js';
import { escapeGlob } from '../../pattern/glob.js';
import type { Edit } from '../cure.js';
import type { LintFile } from '../gather/files.js';
import type { Project, Written } from '../gather/project.js';

/** A line of an attribute file. */
export interface LineAt {
  readonly file: Pick<LintFile, 'path'>;
  readonly line: Line;
}

/** These lines, or none, in the place of one. */
export const replace = ({ file, line }: LineAt, lines: readonly ByteString[]): Edit =>
  lines.length > 0
    ? { kind: 'replace', file: file.path, line: line.number, lines }
    : { kind: 'delete', file: file.path, line: line.number };

/** `unless` ends the sentence of the advice. */
export const remove = ({ file, line }: LineAt, unless?: string): Edit => ({
  kind: 'delete',
  file: file.path,
  line: line.number,
  unless,
});

/** The line with `word` in the place of its last mention of `name`, or else at its end. */
export function withWord(line: Line, name: string, word: ByteString): ByteString {
  const old = line.words.findLast((each) => each.name === name);
  return old ? withText(line, old, word) : `${withoutCr(line).replace(/[ \t]+$/, '')} ${word}`;
}

export const extensionOf = (path: ByteString): ByteString => /[^/](\.[^./]+)$/.exec(path)?.[1] ?? '';

/** How wide a new line's pattern may be. */
export interface Width {
  /** Whether a tracked path that the line is not for may be matched too. By default none may. */
  readonly isHarmless?: (position: number) => boolean;
  /** Whether an extension is worth a wildcard even for one path. By default any is. */
  readonly isKind?: (pattern: ByteString) => boolean;
  /** Whether to name each path even where a wildcard would do. */
  readonly isLiteral?: boolean;
}

/** Patterns for a file in `directory` that match the paths at `positions`, as wide as they may be. */
export function patternsFor(
  project: Project,
  directory: ByteString,
  positions: readonly number[],
  { isHarmless = () => false, isKind = () => true, isLiteral }: Width,
): ByteString[] {
  const { paths } = project;
  const wideOnes = (at: number): ByteString[] => {
    const [extension, below] = [extensionOf(paths.at(at)), directoryOf(paths.at(at).slice(directory.length))];
    const name = paths.nameAt(at);
    // A name such as `gradlew` says what a file is, as an extension does.
    const kinds = extension ? [`*${escapeGlob(extension)}`] : /^[\w-]+$/.test(name) ? [name] : [];
    return [...kinds, ...(below ? [`${escapeGlob(below)}*`] : [])];
  };
  const own = new Set(positions);
  const counts = new Map<ByteString, number>();
  // With only a part of the repository at hand, it cannot be known what else a wildcard would match.
  if (!isLiteral && project.hasAllOf(directory)) {
    for (const at of positions) for (const pattern of wideOnes(at)) counts.set(pattern, 1 + (counts.get(pattern) ?? 0));
    for (const at of project.positionsBelow(directory)) {
      if (own.has(at)) continue;
      for (const pattern of wideOnes(at)) if (counts.has(pattern) && !isHarmless(at)) counts.delete(pattern);
    }
  }
  const isWorthIt = (pattern: ByteString): boolean =>
    (counts.get(pattern) ?? 0) > (pattern.startsWith('*') && isKind(pattern) ? 0 : 1);
  const literal = (at: number): ByteString => `/${escapeGlob(paths.at(at).slice(directory.length))}`;
  return [...new Set(positions.map((at) => wideOnes(at).find(isWorthIt) ?? literal(at)))];
}

/** New lines that give `words` to some paths, in the file that must have them to win: by default the top one. */
export function insert(
  project: Project,
  file: Pick<LintFile, 'path' | 'directory'> | undefined,
  positions: readonly number[],
  words: ByteString,
  width: Width = {},
): Edit {
  const { path, directory } = file ?? { path: ATTRIBUTE_FILE, directory: '' };
  let lines: ByteString[] | undefined;
  return {
    kind: 'insert',
    file: path,
    // It takes a pass over the paths, which most problems of a long list never need.
    get lines(): ByteString[] {
      lines ??= patternsFor(project, directory, positions, width).map((each) => `${spellPattern(each)} ${words}`);
      return lines;
    },
  };
}

/** Whether a pattern takes in every kind of file, in one place or in all. */
export const isCatchAll = ({ head }: Line): boolean => /(?:^|\/)\*+(?:\.\*)?$/.test(head);

/** Gives a word to some paths: in the line at fault if all that it matches may have it, and else in new lines. */
export function amend(
  project: Project,
  place: Written,
  positions: readonly number[],
  word: ByteString,
  width: Width = {},
): Edit {
  const { file, line } = place;
  const own = new Set(positions);
  const mayHaveIt = (at: number): boolean => own.has(at) || width.isHarmless?.(at) === true;
  const isForAll =
    !isCatchAll(line) &&
    project.hasAllOf(file.directory) &&
    project.groupsOf(file, line).every((group) => group.positions.every(mayHaveIt));
  const name = word.replace(/^[-!]|=.*/g, '');
  return isForAll ? replace(place, [withWord(line, name, word)]) : insert(project, file, positions, word, width);
}

/** Like `insert`, for paths that need the lines in different files. */
export function insertWhereNeeded(
  project: Project,
  positions: readonly number[],
  fileFor: (position: number) => LintFile | undefined,
  words: ByteString,
  width?: Width,
): Edit[] {
  const byFile = new Map<LintFile | undefined, number[]>();
  for (const at of positions) getOrCreate(byFile, fileFor(at), (): number[] => []).push(at);
  return Array.from(byFile, ([file, own]) => insert(project, file, own, words, width));
}
