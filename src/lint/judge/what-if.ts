import { differingNames } from '../../attributes/decide.js';
import type { ByteString } from '../../base/bytes.js';
import { memoiseByPair } from '../../base/collections.js';
import type { LintFile } from '../gather/files.js';
import { type Group, Project } from '../gather/project.js';

/** The paths below `directory` that get other attributes from the files `after` than from the files `before`. */
export async function pathsThatDiffer(
  project: Project,
  directory: ByteString,
  before: readonly LintFile[],
  after: readonly LintFile[],
): Promise<ByteString[]> {
  const { snapshot, pacer } = project;
  const { start, end } = project.pathSet.from(directory);
  const part = { ...snapshot, paths: snapshot.paths.slice(start, end) };
  const held = pacer.budget.bytes;
  const [a, b] = [
    await Project.resolve({ ...part, files: before }, pacer),
    await Project.resolve({ ...part, files: after }, pacer),
  ];
  const differs = memoiseByPair(
    (x: Group, y: Group) =>
      x.isBelowExportIgnore !== y.isBelowExportIgnore || differingNames(x.outcome, y.outcome).length > 0,
  );
  const paths = (await a.positionsWhere((at) => differs(a.groupAt[at], b.groupAt[at]))).map((at) => a.paths.at(at));
  pacer.budget.release(pacer.budget.bytes - held);
  return paths;
}
