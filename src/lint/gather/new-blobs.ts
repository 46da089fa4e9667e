import { ATTRIBUTE_FILE } from '../../attributes/layer.js';
import { type ByteString, compareBytes } from '../../base/bytes.js';
import type { TrackedDirectory } from '../../sources/directories.js';
import { checkListedDepth } from '../../sources/tree-listing.js';
import type { Side } from './side.js';
import { Collector, type Snapshot } from './snapshot.js';

/** The paths at which a side has a blob that none of the `others` has there, and the attribute files above them: its own, or those of `rules`. */
export async function takeNewBlobs(side: Side, others: readonly TrackedDirectory[], rules?: Side): Promise<Snapshot> {
  const collector = new Collector(side);
  const visit = async (
    path: ByteString,
    depth: number,
    own: TrackedDirectory,
    old: readonly TrackedDirectory[],
  ): Promise<void> => {
    if (old.some(({ tree }) => tree === own.tree)) return;
    checkListedDepth(depth);
    const listing = collector.list(own);
    const listings = old.map((directory) => collector.list(directory));
    // Waiting here also keeps a deep tree off the call stack.
    const file = await (rules
      ? rules.fileIn(path, rules.leafAt(path + ATTRIBUTE_FILE))
      : side.fileIn(path, listing.leaves.get(ATTRIBUTE_FILE)));
    if (file) collector.files.push(file);
    const names = [...listing.leaves.keys(), ...Array.from(listing.directories.keys(), (name) => `${name}/`)];
    for (const name of names.sort(compareBytes)) {
      const [leaf, inner] = [listing.leaves.get(name), listing.directories.get(name.slice(0, -1))];
      if (
        leaf &&
        !listings.some(({ leaves }) => leaves.get(name)?.id === leaf.id && leaves.get(name)?.mode === leaf.mode)
      )
        collector.add(path, name, listing);
      if (!leaf && inner)
        await visit(
          path + name,
          depth + 1,
          inner,
          listings.flatMap(({ directories }) => directories.get(name.slice(0, -1)) ?? []),
        );
    }
  };
  await visit('', 0, side.top, others);
  return collector.finish([]);
}
