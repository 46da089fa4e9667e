import { hasCode } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { type Dated, NewestFirst } from './newest-first.js';

/** Where the existing commits are. */
export interface ExistingRefs {
  /** What the refs name: those that most work starts from, and any others. */
  tips(): readonly [usual: readonly ObjectId[], others?: readonly ObjectId[]];
  /** Whether to look only among the ancestors of the usual refs, and so to miss some commits. */
  readonly isQuick?: boolean;
  /** The objects from before a push, where git keeps the push's own apart. */
  readonly before?: Objects | undefined;
}

/** Clocks can be wrong, so a search goes on for this many commits that seem too old. */
const SLOP = 100;

/**
 * The commits that were there before those that are judged: all that the server's refs reach, or the start of a range.
 * Being among the objects is not enough, since a push can bring objects that no ref names, which nothing has judged.
 */
export class ExistingCommits {
  /** Whether a quick look has denied a commit that may already exist. */
  isUnsure = false;
  private readonly history: History;
  private readonly walk: NewestFirst;
  private groups: ReturnType<ExistingRefs['tips']> | undefined;
  private named: ReadonlySet<ObjectId> | undefined;
  private groupsRead = 0;
  private readonly tips = new Set<Dated>();
  /** The times of the last commits that the walk has passed. */
  private readonly passed: number[] = [];

  constructor(
    private readonly repository: Repository,
    private readonly existingRefs: ExistingRefs,
    private readonly pacer: Pacer,
  ) {
    this.history = new History(repository, pacer);
    this.walk = new NewestFirst(this.history);
  }

  mayHave(id: ObjectId): boolean {
    return (this.existingRefs.before ?? this.repository.objects).info(id) !== undefined;
  }

  async has(commit: ObjectId): Promise<boolean> {
    const { reached } = this.walk;
    if (reached.has(commit)) return true;
    if (!this.mayHave(commit)) return false;
    this.groups ??= this.existingRefs.tips();
    this.named ??= new Set(this.groups.flatMap((group) => group ?? []));
    if (this.named.has(commit)) return true;
    const { time } = this.history.readCommit(commit);
    if (this.groupsRead === 0) await this.readGroup();
    await this.search(commit, time);
    if (reached.has(commit)) return true;
    this.isUnsure = this.existingRefs.isQuick === true;
    if (this.isUnsure) return false;
    if (await this.readGroup()) await this.search(commit, time);
    // An object from before the push is nearly always reachable, so here no clock is trusted.
    if (this.existingRefs.before) await this.search(commit, Number.NEGATIVE_INFINITY);
    return reached.has(commit);
  }

  /** The commits that the refs name, the newest first. */
  async allTips(): Promise<ObjectId[]> {
    while (await this.readGroup());
    return [...this.tips].sort((a, b) => b.time - a.time).map(({ id }) => id);
  }

  /**
   * Walks until it meets the commit, or is well past `time`. It goes on from what is nearest in time, so a tag from
   * soon after an old commit spares it all the years since.
   */
  private async search(commit: ObjectId, time: number): Promise<void> {
    const { walk, passed, pacer } = this;
    for (let newest = walk.peek(); newest && !walk.reached.has(commit); newest = walk.peek()) {
      if (newest.time < time && passed.length === SLOP && passed.every((each) => each < time)) return;
      if (pacer.due()) await pacer.rest();
      if (passed.push((walk.next(time) ?? newest).time) > SLOP) passed.shift();
    }
    // What it has skipped on the way says nothing about the next search.
    passed.length = 0;
  }

  /** Returns false if none is left. */
  private async readGroup(): Promise<boolean> {
    this.groups ??= this.existingRefs.tips();
    const group = this.groups[this.groupsRead++];
    // In the order of their ids, they take each page of a pack's index only once.
    for (const id of group?.toSorted() ?? []) {
      if (this.pacer.due()) await this.pacer.rest();
      try {
        const peeled = await this.history.peelTags(id);
        if (peeled.type === 'commit') this.tips.add(this.walk.start(peeled.id));
      } catch (error) {
        // A broken ref reaches nothing, and is no fault of these commits.
        if (!hasCode(error, 'MISSING_OBJECT', 'CORRUPT')) throw error;
      }
    }
    return group !== undefined;
  }
}
