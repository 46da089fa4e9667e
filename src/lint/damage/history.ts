// History shows the damage to any format: an earlier version that a conversion turns into exactly today's blob.
import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import { LIMITS, MIB } from '../../base/limits.js';
import type { Pacer } from '../../base/pacer.js';
import { factsOf } from '../../effects/convert.js';
import type { ObjectId } from '../../git/hash.js';
import { isRegularFile } from '../../git/modes.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { ListingCache, type TrackedDirectory, treeDirectory } from '../../sources/directories.js';
import { PathFinder } from '../../sources/path-finder.js';
import { needsExactBytes } from '../judge/conversion.js';
import { type Damage, damageOf } from './damage.js';
import { withCrlf, withLf } from './line-ends.js';

export interface SoundVersion {
  readonly path: ByteString;
  /** The blob before the damage, and the one that it became. */
  readonly sound: ObjectId;
  readonly damaged: ObjectId;
  readonly damage: Damage;
  /** The commit that did it, and the first line of its message. */
  readonly commit: ObjectId;
  readonly subject: ByteString;
}

/** One path on its way back through the versions that differ only by conversions. */
interface Trail {
  readonly today: ObjectId;
  blob: ObjectId;
  found?: SoundVersion | undefined;
}

/** Paths that are followed into the same commit. */
type Trails = Map<ByteString, Trail>;

type Pair = readonly [TrackedDirectory | undefined, TrackedDirectory | undefined];

const BYTES_FOR_EACH_STEP = 4;
const CACHE_BYTES = 16 * MIB;

class Search {
  private readonly history: History;
  private readonly finder: PathFinder;
  private readonly listings = new ListingCache(CACHE_BYTES);
  /** For each directory on the way to a path, its next names. That of a directory ends in a slash. */
  private readonly keysIn = new Map<ByteString, Set<ByteString>>();
  private readonly pending = new Map<ObjectId, Trails>();

  constructor(
    private readonly repository: Repository,
    private readonly pacer: Pacer,
  ) {
    this.history = new History(repository, pacer);
    this.finder = new PathFinder(pacer.budget);
  }

  async run(start: ObjectId, paths: readonly ByteString[]): Promise<SoundVersion[]> {
    const all: Trails = new Map();
    for (const path of paths) {
      const blob = this.blobAt(start, path);
      if (!blob) continue;
      all.set(path, { today: blob, blob });
      let directory = '';
      for (const key of path.split(/(?<=\/)/)) {
        getOrCreate(this.keysIn, directory, () => new Set<ByteString>()).add(key);
        directory += key;
      }
    }
    this.follow(start, new Map(all));
    for (const [commit, trails] of this.pending) {
      if (this.pacer.due()) await this.pacer.rest();
      this.pacer.budget.spend(STEPS.read);
      this.pending.delete(commit);
      this.visit(commit, trails);
    }
    return [...all.values()].flatMap(({ found }) => found ?? []);
  }

  private visit(commit: ObjectId, trails: Trails): void {
    const parents = this.history.parents(commit);
    if (parents.length === 0) return;
    for (const path of this.changedPaths(trails, [this.topOf(commit), this.topOf(parents[0])])) {
      const trail = trails.get(path) as Trail;
      trails.delete(path);
      const blobs = parents.map((parent) => this.blobAt(parent, path));
      // As in `git log`, a merge that took a side's version did nothing to it.
      const same = blobs.indexOf(trail.blob);
      const next = same >= 0 ? same : blobs.findIndex((blob) => blob && this.stepBack(path, trail, blob, commit));
      if (next >= 0) this.follow(parents[next], new Map([[path, trail]]));
    }
    this.follow(parents[0], trails);
  }

  /** Moves the trail to `earlier` if `commit` did no more than convert that. */
  private stepBack(path: ByteString, trail: Trail, earlier: ObjectId, commit: ObjectId): boolean {
    const [before, after] = [this.read(earlier), this.read(trail.blob)];
    if (before === undefined || !conversionOf(before, after)) return false;
    const facts = factsOf(Buffer.from(before, 'latin1'));
    if (!facts.hasControls && !needsExactBytes(facts, path)) return false;
    trail.blob = earlier;
    // The oldest version counts. It is today's own where the later conversion was the repair.
    const damage = conversionOf(before, this.read(trail.today));
    const [subject] = this.history.readCommit(commit).message.split('\n', 1);
    trail.found =
      damage && !damageOf(before, this.pacer.budget)
        ? { path, sound: earlier, damaged: trail.today, damage, commit, subject }
        : undefined;
    return true;
  }

  private follow(commit: ObjectId, trails: Trails): void {
    if (trails.size === 0) return;
    const waiting = getOrCreate(this.pending, commit, () => trails);
    if (waiting !== trails) for (const [path, trail] of trails) waiting.set(path, trail);
  }

  /** The followed paths that are not the same in both trees. It enters only the directories that have one and differ. */
  private changedPaths(trails: Trails, tops: Pair): ByteString[] {
    const { budget } = this.pacer;
    const changed: ByteString[] = [];
    const open: [ByteString, Pair][] = [['', tops]];
    for (const [directory, [ours, theirs]] of open) {
      if (!ours || ours.tree === theirs?.tree) continue;
      const [a, b] = [this.listings.list(ours, budget), theirs && this.listings.list(theirs, budget)];
      for (const key of this.keysIn.get(directory) ?? []) {
        budget.spend(STEPS.item);
        const name = key.slice(0, -1);
        if (key.endsWith('/')) open.push([directory + key, [a.directory(name), b?.directory(name)]]);
        else if (trails.has(directory + key) && a.get(key)?.id !== b?.get(key)?.id) changed.push(directory + key);
      }
    }
    return changed;
  }

  private topOf(commit: ObjectId): TrackedDirectory {
    return treeDirectory(this.repository, this.history.readCommit(commit).tree);
  }

  private blobAt(commit: ObjectId, path: ByteString): ObjectId | undefined {
    const leaf = this.finder.leafAt(this.topOf(commit), path);
    return leaf && isRegularFile(leaf.mode) ? leaf.id : undefined;
  }

  private read(id: ObjectId): ByteString | undefined {
    return readVersion(this.repository, id, this.pacer);
  }
}

/** `undefined` for a blob that is too large, or that a partial clone lacks. */
export function readVersion({ objects }: Repository, id: ObjectId, { budget }: Pacer): ByteString | undefined {
  const size = objects.info(id)?.size ?? Number.POSITIVE_INFINITY;
  if (size > LIMITS.lintDeltaBytes) return undefined;
  budget.spend(STEPS.read + size / BYTES_FOR_EACH_STEP);
  return objects.read(id, 'blob').toString('latin1');
}

export function conversionOf(before: ByteString, after: ByteString | undefined): Damage | undefined {
  if (after === undefined || after.length === before.length) return undefined;
  if (after.length < before.length) return withLf(before) === after ? 'to-lf' : undefined;
  return withCrlf(before) === after ? 'to-crlf' : undefined;
}

/**
 * The sound versions of those binary files among `paths` whose last change, as seen from `commit`, only converted their
 * line ends. One walk serves all. It does not follow a rename.
 */
export const findSoundVersions = (
  repository: Repository,
  commit: ObjectId,
  paths: readonly ByteString[],
  pacer: Pacer,
): Promise<SoundVersion[]> => new Search(repository, pacer).run(commit, paths);
