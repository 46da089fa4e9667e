// For a file that is known to be damaged, and that was moved, copied or reverted since: any version of its name will do.
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import { nameOf } from '../../base/paths.js';
import type { ObjectId } from '../../git/hash.js';
import { isRegularFile } from '../../git/modes.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { treeDirectory } from '../../sources/directories.js';
import { walk } from '../../sources/walk.js';
import { damageOf } from './damage.js';
import { conversionOf, readVersion, type SoundVersion } from './history.js';

/** An id in a set. */
const SEEN_BYTES = 100;

/** For each of the names, the blobs that it has had, each with the oldest commit that brought it. */
async function versionsOf(
  names: ReadonlySet<ByteString>,
  start: ObjectId,
  repository: Repository,
  pacer: Pacer,
): Promise<Map<ByteString, Map<ObjectId, ObjectId>>> {
  const history = new History(repository, pacer);
  const versions = new Map<ByteString, Map<ObjectId, ObjectId>>();
  const commits = new Set([start]);
  for (const id of commits) {
    const parents = history.parents(id);
    pacer.budget.spend(STEPS.read);
    pacer.budget.hold(SEEN_BYTES);
    for (const parent of parents) commits.add(parent);
    const tops = [id, ...parents].map((each) => treeDirectory(repository, history.readCommit(each).tree));
    await walk<void>(tops, pacer, {
      paths: 'first',
      enter() {},
      leaf(name, [own, ...others]) {
        if (own && names.has(name) && isRegularFile(own.mode) && others.every((other) => other?.id !== own.id))
          getOrCreate(versions, name, () => new Map<ObjectId, ObjectId>()).set(own.id, id);
      },
    });
  }
  return versions;
}

/** Reads all of history, so it is for the few files whose own structure shows the damage. */
export async function findSoundNamesakes(
  repository: Repository,
  start: ObjectId,
  damagedBlobs: ReadonlyMap<ByteString, ObjectId>,
  pacer: Pacer,
): Promise<Pick<SoundVersion, 'path' | 'sound' | 'commit'>[]> {
  const versions = await versionsOf(new Set(Array.from(damagedBlobs.keys(), nameOf)), start, repository, pacer);
  return [...damagedBlobs].flatMap(([path, damaged]) => {
    const [own, today] = [versions.get(nameOf(path)), readVersion(repository, damaged, pacer)];
    const commit = own?.get(damaged);
    const sound = [...(own?.keys() ?? [])].find((id) => {
      const before = readVersion(repository, id, pacer);
      return before !== undefined && conversionOf(before, today) && !damageOf(before, pacer.budget);
    });
    return sound && commit ? { path, sound, commit } : [];
  });
}
