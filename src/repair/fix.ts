// `lint --fix`: the plan of a repair, as far as it edits attribute files. It starts no git and stages nothing.

import type { ByteString } from '../base/bytes.js';
import { failure, ioFailure } from '../base/errors.js';
import { isEdit } from '../lint/cure.js';
import { readAs } from '../lint/gather/files.js';
import { isCuredByEdits, isFixable } from '../lint/judge/diagnostic.js';
import { isAlarm } from '../lint/judge/levels.js';
import type { FullRun, Linter } from '../lint/linter.js';
import { lstat, readText } from '../system/files.js';
import { canReplace, replaceFile } from '../system/replace-file.js';
import { stampOf } from '../system/whole-files.js';
import { Obstacle } from './forms.js';
import { Planner } from './plan.js';
import type { RuleChange } from './summary.js';
import { WorkTree } from './work-tree.js';

function obstacleToWriting(path: ByteString, workTree: WorkTree): Obstacle | undefined {
  const known = workTree.project.files.find((each) => each.path === path);
  const stats = workTree.statsAt(path);
  if (known?.link) return new Obstacle('is staged as a symbolic link');
  if (known && known.file?.options.medium !== 'disk')
    return new Obstacle('is not in the work tree, being deleted or outside the sparse checkout');
  if (!workTree.isReachable(path) || (known ? !stats?.isFile() : stats))
    return new Obstacle('lies behind a symbolic link');
  return !known || canReplace(workTree.fullPath(path)) ? undefined : new Obstacle('is read-only, or its directory is');
}

export async function planFixes(linter: Linter, first: FullRun, isUnsafe: boolean): Promise<Planner> {
  const workTree = new WorkTree(linter.side.query.repository, first.project, undefined);
  const planner = await Planner.start(linter, first, workTree);
  await planner.cure({
    // An info is no reason for a guess.
    stepsFor: (each) =>
      isFixable(each) || (isUnsafe && isAlarm(each) && isCuredByEdits(each)) ? each.cure?.steps.filter(isEdit) : [],
    obstacleAt: (path) => workTree.conflictIn(path) ?? obstacleToWriting(path, workTree),
  });
  return planner;
}

/** How many tracked paths get other attributes, in the work tree or in a commit. */
export async function countChangedPaths({ workTree: { project }, state }: Planner): Promise<number> {
  const { files } = state.run.project;
  if (state.draft.texts.size === 0) return 0;
  const changed = new Set(await project.pathsThatDiffer('', project.files, files));
  // Git skips a BOM on disk, and not in a blob.
  const [before, after] = [project.files, files].map((each) => readAs(each, { medium: 'blob' }));
  for (const path of await project.pathsThatDiffer('', before, after)) changed.add(path);
  return changed.size;
}

export function writeChange({ path, before, after }: RuleChange, workTree: WorkTree): void {
  const full = workTree.fullPath(path);
  try {
    replaceFile(full, after, () => {
      if (stampOf(lstat(full)) !== stampOf(workTree.statsAt(path)) || readText(full, 'attributeFileBytes') !== before)
        throw failure('IO_ERROR', `'${path}' changed while it was being fixed, and was left alone`);
    });
  } catch (error) {
    throw ioFailure(`unable to write '${path}'`, error);
  }
}
