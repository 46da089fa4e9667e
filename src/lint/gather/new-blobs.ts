import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { isSameLeaf, type TrackedDirectory } from '../../sources/directories.js';
import { walk } from '../../sources/walk.js';
import type { Side } from './side.js';
import { type Snapshot, SnapshotBuilder } from './snapshot.js';

/**
 * The paths at which a side has a blob that none of the `others` has there, and the attribute files above them: its
 * own, or those of `rules`. `gone` gets the paths at which the first of the others has a blob that the side has not.
 */
export async function takeNewBlobs(
  side: Side,
  others: readonly TrackedDirectory[],
  { rules, gone }: { rules?: Side | undefined; gone?: SnapshotBuilder | undefined },
): Promise<Snapshot> {
  const builder = new SnapshotBuilder(side);
  if (others.some(({ tree }) => tree === side.top.tree)) return builder.finish([]);
  await walk<ByteString>([side.top, ...others], side.query.pacer, {
    paths: 'all',
    wants: (_path, [own, first]) => own !== undefined || (gone !== undefined && first !== undefined),
    async enter(path, [listing]) {
      const tracked = rules ? rules.leafAt(path + ATTRIBUTE_FILE) : listing?.get(ATTRIBUTE_FILE);
      builder.addFile(await (rules ?? side).fileIn(path, tracked));
      return path;
    },
    leaf(name, leaves, directory) {
      const [own, first] = leaves;
      if (first && first.id !== own?.id) gone?.addPath(directory, name, first);
      if (own && !leaves.some((other, i) => i > 0 && isSameLeaf(own, other))) builder.addPath(directory, name, own);
    },
  });
  return builder.finish([]);
}
