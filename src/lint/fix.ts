import { differingNames } from '../attributes/decide.js';
import { RuleFile } from '../attributes/rule-file.js';
import { type ByteString, UTF8_MARK } from '../base/bytes.js';
import { getOrCreate, memoiseByPair } from '../base/collections.js';
import { type LintFile, withRules } from './files.js';
import type { Linter } from './linter.js';
import type { Group } from './project.js';
import { isFixable } from './report.js';
import type { Fix } from './rule.js';

/** One fix can uncover another on the same line, but never for long. */
const MOST_ROUNDS = 32;

export interface Edit {
  readonly path: ByteString;
  readonly before: ByteString;
  readonly after: ByteString;
}

export interface FixPlan {
  readonly edits: readonly Edit[];
  /** The attribute files as they will be. */
  readonly files: readonly LintFile[];
  readonly fixes: number;
  /** How many tracked paths get other attributes. */
  readonly changedPaths: number;
}

/** Applies the fixes that do not touch each other. Returns the new content, and how many those were. */
function applyFixes(content: ByteString, fixes: readonly Fix[]): [ByteString, number] {
  const byLine = new Map<number, readonly ByteString[]>();
  for (const fix of fixes) {
    if ('content' in fix) return [fix.content, 1];
    if (!byLine.has(fix.line)) byLine.set(fix.line, fix.lines);
  }
  const usualEnd = content.includes('\r\n') ? '\r\n' : '\n';
  const lines = content.split(/(?<=\n)/).map((line, i) => {
    const replacement = byLine.get(i + 1);
    if (!replacement) return line;
    const end = /\r?\n$/.exec(line)?.[0] ?? '';
    // The parser skipped a byte-order mark. Whether that goes is another rule's business.
    const mark = i === 0 && line.startsWith(UTF8_MARK) ? UTF8_MARK : '';
    return mark + (replacement.length > 0 ? replacement.join(end || usualEnd) + end : '');
  });
  return [lines.join(''), byLine.size];
}

/** Works out, in memory, what fixing until nothing fixable is left would do. `isWritable` names the files that may change. */
export async function planFixes(linter: Linter, isWritable: (file: LintFile) => boolean): Promise<FixPlan> {
  const writable = new Set(linter.files.filter(isWritable).map(({ path }) => path));
  const first = await linter.run(linter.files, { readsContent: false });
  let [run, files, fixes] = [first, linter.files, 0];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const byFile = new Map<ByteString, Fix[]>();
    for (const { fix, place } of run.found.filter(isFixable)) {
      if (fix && place && writable.has(place.file.path))
        getOrCreate(byFile, place.file.path, (): Fix[] => []).push(fix);
    }
    if (byFile.size === 0) break;
    files = files.map((each) => {
      const own = byFile.get(each.path);
      if (!own || !each.file) return each;
      const [content, applied] = applyFixes(each.file.content, own);
      fixes += applied;
      return withRules(each, new RuleFile(content, each.file.options));
    });
    run = await linter.run(files, { readsContent: false });
  }
  const differs = memoiseByPair((a: Group, b: Group) => differingNames(a.outcome, b.outcome).length > 0);
  const edits = files.map(({ path, file }, i) => ({
    path,
    before: linter.files[i].file?.content ?? '',
    after: file?.content ?? '',
  }));
  return {
    edits: edits.filter(({ before, after }) => before !== after),
    files,
    fixes,
    changedPaths: first.project.groupOfEntry.filter((group, at) => differs(group, run.project.groupOfEntry[at])).length,
  };
}
