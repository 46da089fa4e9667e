// What `init` adds to a repair: the rules that are missing, and a comment for each group of them.

import { diffArrays } from 'diff';
import { ATTRIBUTE_FILE } from '../attributes/layer.js';
import type { ByteString } from '../base/bytes.js';
import { mayBeExactData } from '../diagnose/vocabulary.js';
import type { Step } from '../lint/cure.js';
import type { RuleId } from '../lint/findings.js';
import type { Diagnostic } from '../lint/judge/diagnostic.js';
import { isAlarm } from '../lint/judge/levels.js';
import { isForEveryFile } from '../lint/judge/missing.js';
import { STAGES } from '../lint/rules/index.js';
import { largeAnywhere, largeOutsideLfs } from '../lint/rules/large-outside-lfs.js';
import { stepsOfDefault } from './default-rule.js';
import type { Draft } from './draft.js';
import type { Policy } from './plan.js';
import type { RepairRequest } from './repair.js';

/** Those whose lines must win over `* text=auto`, in the order in which their lines are written. */
const SPECIFIC: readonly RuleId[] = ['editorconfig-eol', 'utf16-source', 'crlf-script', 'lf-batch-file'];

const HEADINGS: readonly [words: RegExp, comment: string][] = [
  [/^\* text=auto eol=lf$/, 'Text has LF on every machine, as .editorconfig asks. Binary files are left alone.'],
  [/^\* text=auto$/, "Text is stored with LF, and checked out with each machine's line end."],
  [/ filter=lfs/, 'Large binary files are stored in Git LFS.'],
  [/ working-tree-encoding=/, 'UTF-16 text is stored as UTF-8, so that git can diff and merge it.'],
  [/ eol=lf$/, 'These need LF on every machine.'],
  [/ eol=crlf$/, 'These need CRLF on every machine.'],
  [/\/\*\*\S* -text$/, 'Test data keeps every byte.'],
  [/ -text$/, 'These must keep every byte.'],
  [/ text=auto$/, 'These are stored with LF.'],
];

/** Test data and vendored files are none of our business unless they are at risk, and never get other bytes. */
function stepsOfMissingLine(diagnostic: Diagnostic): Step[] {
  const { cure, place, paths } = diagnostic;
  // Git LFS gives back every byte.
  const own =
    isAlarm(diagnostic) || diagnostic.rule.id === largeOutsideLfs.id
      ? paths
      : paths.filter((path) => !mayBeExactData(path));
  const changesOldLine = cure?.steps.some(({ kind }) => kind === 'replace' || kind === 'delete');
  const overrulesOldLine = place?.line !== undefined && !isForEveryFile(place.line.head);
  if (!cure || own.length === 0 || changesOldLine || overrulesOldLine) return [];
  return cure.steps.map((step) => (step.kind === 'add-again' ? { ...step, paths: own } : step));
}

/** Puts a comment above each run of new lines of one kind, and leaves out those that a later one repeats. */
function withHeadings(before: ByteString, after: ByteString): ByteString {
  const end = after.includes('\r\n') ? '\r\n' : '\n';
  const [old, lines] = [before, after].map((text) => text.split(/\r?\n/));
  const parts = diffArrays(old, lines);
  const written = after.split(/(?<=\n)/);
  const result: ByteString[] = [];
  let [next, heading] = [0, ''];
  for (const [i, { added, removed, value }] of parts.entries()) {
    const isNew = added && !parts[i - 1]?.removed;
    const wide = isNew ? value.flatMap((line, at) => (line.startsWith('*.') ? { line, at } : [])) : [];
    for (const [at, line] of (removed ? [] : value).entries()) {
      const text = written[next++] ?? '';
      if (wide.some((other) => other.at > at && line.endsWith(other.line.slice(1)))) continue;
      const own = (isNew && HEADINGS.find(([words]) => words.test(line))?.[1]) || '';
      const needsGap = own !== heading && line !== '' && result.length > 0 && result.at(-1)?.trim() !== '';
      result.push(...(needsGap ? [end] : []), ...(own && own !== heading ? [`# ${own}${end}`] : []), text);
      heading = own;
    }
  }
  return result.join('');
}

export function initialising({ usesLfs }: { readonly usesLfs: boolean }): Pick<RepairRequest, 'stages' | 'around'> {
  const specific = [...(usesLfs ? [largeOutsideLfs.id] : []), ...SPECIFIC];
  return {
    stages: usesLfs
      ? STAGES.map((rules) => rules.map((rule) => (rule === largeOutsideLfs ? largeAnywhere : rule)))
      : STAGES,
    async around(planner, policy) {
      const writing = (wanted: RuleId | undefined): Policy => ({
        ...policy,
        stepsFor(diagnostic, isRaised) {
          const { id } = diagnostic.rule;
          if (id === wanted || (isRaised && (specific.includes(id) || id === 'exact-format')))
            return stepsOfMissingLine(diagnostic);
          return isRaised ? policy.stepsFor(diagnostic, isRaised) : [];
        },
      });
      // A file that has been added again may call for a line that it did not before.
      for (let before: Draft | undefined; before !== planner.state.draft; ) {
        before = planner.state.draft;
        for (const id of specific) await planner.cure(writing(id));
        if (!planner.workTree.obstacleToEditing(ATTRIBUTE_FILE))
          await planner.take(stepsOfDefault(planner.state.run), writing(undefined));
        await planner.cure(writing('exact-format'));
        await planner.cure(writing('mixed-line-ends'));
        await planner.cure(policy);
      }
      const { draft } = planner.state;
      const originals = new Map(planner.workTree.project.files.map(({ path, file }) => [path, file?.content]));
      const texts = Array.from(
        draft.texts,
        ([path, text]) => [path, withHeadings(originals.get(path) ?? '', text)] as const,
      );
      if (texts.length > 0) await planner.adopt({ ...draft, texts: new Map(texts) });
    },
  };
}
