import type { ByteString } from '../../base/bytes.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import { treeDirectory } from '../../sources/directories.js';
import { PathFinder } from '../../sources/path-finder.js';
import { NewestFirst } from './newest-first.js';
import type { Push } from './push.js';

const MOST_REVERTS = 100;
const MOST_TIPS = 200;
const MOST_COMMITS = 2000;
const MOST_LOOKUPS = 50_000;

/** The existing trees in which to look for a mistake that comes back by a revert, a rebase or a cherry-pick. */
export class Precedents {
  /** Without a budget, since `MOST_LOOKUPS` bounds its work and a push is not refused for the server's history. */
  private readonly finder = new PathFinder();
  private lookups = 0;
  private reverted: Promise<ObjectId[]> | undefined;
  private own: ObjectId[] | undefined;
  private others: ObjectId[] | undefined;

  constructor(
    private readonly push: Push,
    private readonly pacer: Pacer,
  ) {}

  /**
   * The trees that have a file at this path, each with its id, the likeliest first. Other branches are searched only
   * if the server has `blob`. Once a push has asked too much, only the first few of each kind are searched.
   */
  async *withFile(path: ByteString, blob: ObjectId): AsyncGenerator<{ tree: ObjectId; id: ObjectId }> {
    this.own ??= [...(await this.beforeReverted()), ...(await this.recent([...this.push.bases]))];
    yield* this.among(this.own, path);
    if (!this.push.existing.mayHave(blob)) return;
    if (!this.others) {
      const tips = (await this.push.existing.allTips()).slice(0, MOST_COMMITS);
      const newest = tips.slice(0, MOST_TIPS).map((tip) => this.push.treeOf(tip));
      this.others = [...new Set([...newest, ...(await this.recent(tips))])];
    }
    yield* this.among(this.others, path);
  }

  /** Whether an existing tree has this blob at this path. */
  async has(path: ByteString, blob: ObjectId): Promise<boolean> {
    if (!this.push.existing.mayHave(blob)) return false;
    for await (const { id } of this.withFile(path, blob)) if (id === blob) return true;
    return false;
  }

  private async *among(trees: readonly ObjectId[], path: ByteString): AsyncGenerator<{ tree: ObjectId; id: ObjectId }> {
    for (const [i, tree] of trees.entries()) {
      if (++this.lookups > MOST_LOOKUPS && i >= MOST_TIPS) return;
      if (this.pacer.due()) await this.pacer.rest();
      const id = this.finder.leafAt(treeDirectory(this.push.repository, tree), path)?.id;
      if (id) yield { tree, id };
    }
  }

  /** The trees that `git revert` goes back to. It names the commit that it undoes, which may be too old for any search. */
  beforeReverted(): Promise<ObjectId[]> {
    this.reverted ??= this.findReverted();
    return this.reverted;
  }

  private async findReverted(): Promise<ObjectId[]> {
    const { arrivals, history, existing, repository } = this.push;
    const named = new RegExp(`(?<=This reverts commit )[0-9a-f]{${2 * repository.hash.bytes}}`, 'g');
    const reverted = [...arrivals.values()].flatMap(({ kind, id }) =>
      kind === 'commit' ? (history.readCommit(id).message.match(named) ?? []) : [],
    );
    const trees: ObjectId[] = [];
    for (const id of reverted.slice(-MOST_REVERTS)) {
      if (repository.objects.info(id)?.type === 'commit' && (await existing.has(id)))
        trees.push(...history.parents(id).map((parent) => this.push.treeOf(parent)));
    }
    return trees;
  }

  private async recent(starts: readonly ObjectId[]): Promise<ObjectId[]> {
    const walk = new NewestFirst(this.push.history);
    for (const id of starts) walk.start(id);
    const trees: ObjectId[] = [];
    for (let next = walk.next(); next && trees.length < MOST_COMMITS; next = walk.next()) {
      if (this.pacer.due()) await this.pacer.rest();
      trees.push(this.push.treeOf(next.id));
    }
    return trees;
  }
}
