import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import { hasCode } from '../../base/errors.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { treeDirectory } from '../../sources/directories.js';
import { PathFinder } from '../../sources/path-finder.js';

const MOST_COMMITS_SEARCHED = 2000;
const MOST_LOOKUPS = 50_000;

/**
 * What the server holds: the commits that its refs reach. Being among its objects is not enough, since a push can
 * bring objects that no ref names, which nothing has judged.
 */
export class Held {
  private readonly history: History;
  private readonly reached = new Set<ObjectId>();
  /** Those of them whose parents are still to come, with the newest last. */
  private readonly frontier: { readonly id: ObjectId; readonly time: number }[] = [];
  /** Without a budget, since `MOST_LOOKUPS` bounds its work and a push is not refused for the server's history. */
  private readonly finder = new PathFinder();
  private lookups = 0;
  private tipList: ObjectId[] | undefined;

  /** `before` are the objects from before the push, where git keeps the push's own apart. */
  constructor(
    private readonly repository: Repository,
    private readonly before: Objects | undefined,
    private readonly pacer: Pacer,
    /** The present values of the refs that the push moves. */
    private readonly known: ReadonlySet<ObjectId>,
  ) {
    this.history = new History(repository, pacer);
  }

  async has(commit: ObjectId): Promise<boolean> {
    if (this.known.has(commit) || this.reached.has(commit)) return true;
    if (this.before && !this.before.info(commit)) return false;
    await this.tips();
    // Newest first, so that a commit is found after no more than those that came after it.
    this.walkUntil(() => this.reached.has(commit));
    return this.reached.has(commit);
  }

  /** The tree of a recent commit that has this blob at this path. It gives up once a push has asked too much. */
  async treeWith(path: ByteString, blob: ObjectId): Promise<ObjectId | undefined> {
    if (this.before && !this.before.info(blob)) return undefined;
    await this.tips();
    this.walkUntil(() => this.reached.size >= MOST_COMMITS_SEARCHED);
    let searched = 0;
    for (const commit of this.reached) {
      if (++searched > MOST_COMMITS_SEARCHED || ++this.lookups > MOST_LOOKUPS) break;
      const { tree } = this.history.readCommit(commit);
      if (this.finder.leafAt(treeDirectory(this.repository, tree), path)?.id === blob) return tree;
    }
    return undefined;
  }

  /** The commits that the refs name, the newest first. */
  async tips(): Promise<readonly ObjectId[]> {
    if (this.tipList) return this.tipList;
    const { refs } = this.repository;
    for (const id of new Set([...refs.list('refs/').values(), refs.resolve('HEAD').id])) {
      try {
        const peeled = id && (await this.history.peelTags(id));
        if (peeled && peeled.type === 'commit') this.reach(peeled.id);
      } catch (error) {
        // A broken ref holds nothing, and is no fault of this push.
        if (!hasCode(error, 'MISSING_OBJECT', 'CORRUPT')) throw error;
      }
    }
    this.tipList = this.frontier.map(({ id }) => id).reverse();
    return this.tipList;
  }

  private walkUntil(isDone: () => boolean): void {
    for (let next = this.frontier.at(-1); next && !isDone(); next = this.frontier.at(-1)) {
      this.frontier.pop();
      for (const parent of this.history.parents(next.id)) this.reach(parent);
    }
  }

  private reach(id: ObjectId): void {
    if (this.reached.has(id)) return;
    // The server's own history is no stranger's, so its length earns its cost.
    this.pacer.budget.allowPaths(2);
    this.pacer.budget.spend(STEPS.record);
    const { time } = this.history.readCommit(id);
    this.reached.add(id);
    this.frontier.splice(
      lowerBound(this.frontier.length, (i) => this.frontier[i].time < time),
      0,
      { id, time },
    );
  }
}
