import { structuredPatch } from 'diff';
import type { ByteString } from '../base/bytes.js';
import { quotePath } from '../base/quoting.js';
import type { RuleChange } from './summary.js';

/** Finding the shortest patch takes time that grows with the square of its length. Past this, all is replaced. */
const MOST_CHANGED_LINES = 2000;

interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  readonly lines: readonly string[];
}

function replaceAll({ before = '', after }: RuleChange): Hunk {
  const [old, added] = [before, after].map((text) => text.split(/(?<=\n)/).filter(Boolean));
  const marked =
    (sign: string) =>
    (line: string): string =>
      sign + (line.endsWith('\n') ? line.slice(0, -1) : `${line}\n\\ No newline at end of file`);
  return {
    oldStart: 1,
    oldLines: old.length,
    newStart: 1,
    newLines: added.length,
    lines: [...old.map(marked('-')), ...added.map(marked('+'))],
  };
}

const hunksOf = (change: RuleChange, context: number): readonly Hunk[] =>
  structuredPatch('', '', change.before ?? '', change.after, undefined, undefined, {
    context,
    maxEditLength: MOST_CHANGED_LINES,
  })?.hunks ?? [replaceAll(change)];

/** The lines that go and come, each after its sign. */
export const changedLines = (change: RuleChange): ByteString[] =>
  hunksOf(change, 0).flatMap(({ lines }) => lines.filter((line) => /^[-+]/.test(line)));

/** The lines of a patch that `git apply` takes. */
export function patchLines(change: RuleChange): ByteString[] {
  const [a, b] = ['a', 'b'].map((side) => quotePath(`${side}/${change.path}`, { escapeHighBytes: true }));
  const hunks = hunksOf(change, 3).flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldLines === 0 ? 0 : oldStart},${oldLines} +${newLines === 0 ? 0 : newStart},${newLines} @@`,
    ...lines,
  ]);
  const from = change.before === undefined ? ['new file mode 100644', '--- /dev/null'] : [`--- ${a}`];
  return [`diff --git ${a} ${b}`, ...from, `+++ ${b}`, ...hunks];
}
