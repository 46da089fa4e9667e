import { structuredPatch } from 'diff';
import type { ByteString } from '../../base/bytes.js';
import { quotePath } from '../../base/quoting.js';
import type { FileChange } from './plan.js';

/** Finding the shortest patch takes time that grows with the square of its length. Past this, all is replaced. */
const MOST_CHANGED_LINES = 2000;

interface Hunk {
  readonly oldStart: number;
  readonly oldLines: number;
  readonly newStart: number;
  readonly newLines: number;
  readonly lines: readonly string[];
}

function replaceAll({ before, after }: FileChange): Hunk {
  const [old, added] = [before, after].map((text) => text.split(/(?<=\n)/));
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

/** The lines of a patch that `git apply` takes. */
export function patchLines(edit: FileChange): ByteString[] {
  const patch = structuredPatch('', '', edit.before, edit.after, undefined, undefined, {
    context: 3,
    maxEditLength: MOST_CHANGED_LINES,
  });
  const name = (side: string): ByteString => quotePath(`${side}/${edit.path}`, { escapeHighBytes: true });
  const hunks = (patch?.hunks ?? [replaceAll(edit)]).flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines,
  ]);
  return [`diff --git ${name('a')} ${name('b')}`, `--- ${name('a')}`, `+++ ${name('b')}`, ...hunks];
}
