import { type ByteString, UTF8_BOM } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import { type Edit, isEdit, type Step } from '../cure.js';
import { type LintFile, readAs, withContent } from '../gather/files.js';
import { type Diagnostic, isFixable } from '../judge/diagnostic.js';
import { isAlarm } from '../judge/levels.js';
import { subtract } from '../judge/since.js';
import type { LintRun } from '../linter.js';

/** One fix can uncover another on the same line, but never for long. */
const MOST_ROUNDS = 32;

export interface FileChange {
  readonly path: ByteString;
  readonly before: ByteString;
  readonly after: ByteString;
}

export interface FixPlan {
  readonly edits: readonly FileChange[];
  readonly fixed: readonly Diagnostic[];
  /** The files that have something to mend and must be left alone, each with the reason. */
  readonly skipped: ReadonlyMap<ByteString, string>;
  /** How many tracked paths get other attributes, in the work tree or in a commit. */
  readonly changedPaths: number;
  /** What `lint` finds afterwards, and of that what it did not find before. */
  readonly after: LintRun;
  readonly woken: readonly Diagnostic[];
}

/** Applies the fixes that do not touch each other. Returns the new content, and those fixes. */
function applyFixes(content: ByteString, fixes: readonly Edit[]): [ByteString, Edit[]] {
  const byLine = new Map<number, Edit>();
  for (const fix of fixes) {
    if (fix.kind === 'overwrite') return [fix.content, [fix]];
    if ('line' in fix && !byLine.has(fix.line)) byLine.set(fix.line, fix);
  }
  const usualEnd = content.includes('\r\n') ? '\r\n' : '\n';
  const lines = content.split(/(?<=\n)/).map((line, i) => {
    const fix = byLine.get(i + 1);
    if (!fix) return line;
    const replacement = fix.kind === 'replace' ? fix.lines : [];
    const end = /\r?\n$/.exec(line)?.[0] ?? '';
    // The parser skipped a byte-order mark. Whether that goes is another rule's business.
    const mark = i === 0 && line.startsWith(UTF8_BOM) ? UTF8_BOM : '';
    return mark + (replacement.length > 0 ? replacement.join(end || usualEnd) + end : '');
  });
  return [lines.join(''), [...byLine.values()]];
}

async function countChangedPaths({ project }: LintRun, files: readonly LintFile[]): Promise<number> {
  const changed = new Set(await project.pathsThatDiffer('', project.files, files));
  // Git skips a byte-order mark on disk, and not in a blob.
  const [before, after] = [project.files, files].map((each) => readAs(each, { medium: 'blob' }));
  for (const path of await project.pathsThatDiffer('', before, after)) changed.add(path);
  return changed.size;
}

/** Works out, in memory, what fixing until nothing fixable is left would do. */
export async function planFixes(
  first: LintRun,
  { budget }: Pacer,
  runWith: (files: readonly LintFile[]) => Promise<LintRun>,
  whyUnwritable: (file: LintFile) => string | undefined,
): Promise<FixPlan> {
  const held = budget.bytes;
  const skipped = new Map<ByteString, string>();
  let [run, files] = [first, first.project.files];
  let fixed: Diagnostic[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const byFile = new Map<ByteString, Edit[]>();
    for (const edit of run.diagnostics.filter(isFixable).flatMap(({ cure }) => cure?.steps.filter(isEdit) ?? []))
      getOrCreate(byFile, edit.file, (): Edit[] => []).push(edit);
    const made = new Set<Step>();
    files = files.map((each) => {
      const own = byFile.get(each.path);
      if (!own || !each.file) return each;
      const obstacle = whyUnwritable(each);
      if (obstacle) skipped.set(each.path, obstacle);
      if (obstacle) return each;
      const [content, applied] = applyFixes(each.file.content, own);
      for (const edit of applied) made.add(edit);
      return withContent(each, content);
    });
    if (made.size === 0) break;
    fixed = fixed.concat(run.diagnostics.filter(({ cure }) => cure?.steps.some((step) => made.has(step))));
    budget.release(budget.bytes - held);
    run = await runWith(files);
  }
  const edits = files
    .map(({ path, file }, i) => ({
      path,
      before: first.project.files[i].file?.content ?? '',
      after: file?.content ?? '',
    }))
    .filter(({ before, after }) => before !== after);
  return {
    edits,
    fixed,
    skipped,
    changedPaths: edits.length > 0 ? await countChangedPaths(first, files) : 0,
    after: run,
    woken: subtract(run, first).filter(isAlarm),
  };
}
