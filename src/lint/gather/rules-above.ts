import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { directoriesAbove } from '../../base/paths.js';
import { Project } from './project.js';
import type { Side } from './side.js';
import { SnapshotBuilder } from './snapshot.js';

/** A project without paths, whose `groupOf` is right for these. They need not be tracked. */
export async function rulesAbove(side: Side, paths: Iterable<ByteString>): Promise<Project> {
  const { pacer } = side.query;
  const directories = new Set(['']);
  for (const path of paths) {
    pacer.budget.spend(path.length);
    for (const directory of directoriesAbove(path)) directories.add(directory);
  }
  const builder = new SnapshotBuilder(side);
  for (const directory of [...directories].sort()) {
    if (pacer.due()) await pacer.rest();
    builder.addFile(await side.fileIn(directory, side.leafAt(directory + ATTRIBUTE_FILE)));
  }
  return Project.resolve(builder.finish([]), pacer);
}
