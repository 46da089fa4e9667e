// Advice has few forms, so that a reader learns them and a test can carry each out.
import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { Line } from '../../attributes/parse.js';
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { directoryOf } from '../../base/paths.js';
import { spellPattern, withoutCr, withText } from '../../diagnose/rewrite.js';
import { code } from '../../diagnose/suggestion.js';
import { escapeGlob } from '../../pattern/glob.js';
import type { LintFile } from '../gather/files.js';
import type { Project } from '../gather/project.js';
import { isWhole } from '../gather/snapshot.js';
import type { Phrases } from './rule.js';

export type Advice = (phrases: Phrases) => string;

/** These lines in the place of the one at fault. */
export const rewrite =
  (lines: readonly ByteString[]): Advice =>
  (say) =>
    lines.length > 0 ? `Write ${say.lines(lines)}.` : 'Delete this line.';

/** The line with `word` in the place of its last mention of `name`, or else at its end. */
export function withWord(line: Line, name: string, word: ByteString): ByteString {
  const old = line.words.findLast((each) => each.name === name);
  return old ? withText(line, old, word) : `${withoutCr(line).replace(/[ \t]+$/, '')} ${word}`;
}

export const extensionOf = (path: ByteString): ByteString => /[^/](\.[^./]+)$/.exec(path)?.[1] ?? '';

interface Width {
  /** Whether a tracked path that the advice is not for may be matched too. By default none may. */
  readonly isHarmless?: (position: number) => boolean;
  /** Whether an extension is worth a wildcard even for one path. By default any is. */
  readonly isKind?: (pattern: ByteString) => boolean;
  /** Whether to name each path even where a wildcard would do. */
  readonly isLiteral?: boolean;
}

/** Patterns for a file in `directory` that match the paths at `positions`, as wide as they may be. */
function patternsFor(
  project: Project,
  directory: ByteString,
  positions: readonly number[],
  { isHarmless = () => false, isKind = () => true, isLiteral }: Width,
): ByteString[] {
  const { paths } = project;
  const { start, end } = project.pathSet.from(directory);
  const wideOnes = (at: number): ByteString[] => {
    const [extension, below] = [extensionOf(paths.at(at)), directoryOf(paths.at(at).slice(directory.length))];
    return [...(extension ? [`*${escapeGlob(extension)}`] : []), ...(below ? [`${escapeGlob(below)}*`] : [])];
  };
  const own = new Set(positions);
  const counts = new Map<ByteString, number>();
  // With only a part of the repository at hand, it cannot be known what else a wildcard would match.
  const mayBeWide = !isLiteral && isWhole(project.snapshot, directory);
  for (const at of mayBeWide ? positions : [])
    for (const pattern of wideOnes(at)) counts.set(pattern, 1 + (counts.get(pattern) ?? 0));
  project.pacer.budget.spend(3 * STEPS.item * (end - start));
  for (let at = start; at < end; at++) {
    if (own.has(at)) continue;
    for (const pattern of wideOnes(at)) if (counts.has(pattern) && !isHarmless(at)) counts.delete(pattern);
  }
  const isWorthIt = (pattern: ByteString): boolean =>
    (counts.get(pattern) ?? 0) > (pattern.startsWith('*') && isKind(pattern) ? 0 : 1);
  return [
    ...new Set(
      positions.map((at) => wideOnes(at).find(isWorthIt) ?? `/${escapeGlob(paths.at(at).slice(directory.length))}`),
    ),
  ];
}

/** New lines that give `words` to some paths, at the end of the file that must have them to win: by default the top one. */
export function append(
  project: Project,
  file: Pick<LintFile, 'path' | 'directory'> | undefined,
  positions: readonly number[],
  words: ByteString,
  width: Width = {},
): Advice {
  const { path, directory } = file ?? { path: ATTRIBUTE_FILE, directory: '' };
  return (say) => {
    const lines = patternsFor(project, directory, positions, width).map(
      (pattern) => `${spellPattern(pattern)} ${words}`,
    );
    return `Add ${say.lines(lines)} at the end of ${code(path)}.`;
  };
}

/** Like `append`, for paths that need the lines in different files. */
export function appendWhereNeeded(
  project: Project,
  positions: readonly number[],
  fileFor: (position: number) => LintFile | undefined,
  words: ByteString,
  width?: Width,
): Advice {
  const byFile = new Map<LintFile | undefined, number[]>();
  for (const at of positions) getOrCreate(byFile, fileFor(at), (): number[] => []).push(at);
  return (say) =>
    Array.from(byFile, ([file, own]) => append(project, file, own, words, width)(say))
      .slice(0, 10)
      .join(' ');
}

export const addAgain: Advice = (say) => `Run ${say.addAgain()} and ${say.commit}.`;

export const inTurn =
  (...steps: (Advice | string | false | undefined)[]): Advice =>
  (say) =>
    steps.flatMap((step) => (typeof step === 'function' ? step(say) : step || [])).join(' ');

export const addAgainAsLf: Advice = inTurn(addAgain, 'Where the CRLF is meant, mark the file `-text` instead.');

/** Not for the clone of whoever added the files, whose copies may be the only sound ones. */
export const undoCheckout: Advice = (say) =>
  `In a clone that has only checked the files out, first run ${say.restore()} to undo the conversion.`;

export const unlock = 'In a clone that is locked, run `git-crypt unlock`, with the key file if you have one.';
