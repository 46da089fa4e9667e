import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import type { Objects } from '../../git/objects/objects.js';
import type { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { Held } from './held.js';
import type { Update } from './updates.js';

/** A commit that a push brings, or a tree that one of its refs names directly. */
export interface Arrival {
  readonly id: ObjectId;
  readonly kind: 'commit' | 'tree';
  readonly tree: ObjectId;
  readonly parents: readonly ObjectId[];
  /** The updates that end here, or else one that leads here. */
  readonly updates: readonly Update[];
  readonly isTip: boolean;
}

/** A stored commit pays for as much work as this many stored paths. */
const COMMIT_WORTH = 100;
const ARRIVAL_BYTES = 500;

/** What a push brings that the server does not hold. */
export class Push {
  /** Each after its parents. */
  readonly arrivals = new Map<ObjectId, Arrival>();
  private readonly history: History;

  static async open(
    repository: Repository,
    before: Objects | undefined,
    updates: readonly Update[],
    pacer: Pacer,
  ): Promise<Push> {
    // Git passes on what the client says a ref was, so the server's own word is taken.
    const checked = updates.map((update) => ({
      ...update,
      from: update.from && repository.refs.resolve(update.ref).id,
    }));
    const known = new Set(checked.flatMap(({ from }) => from ?? []));
    const push = new Push(repository, new Held(repository, before, pacer, known), pacer);
    await push.walk(checked);
    return push;
  }

  private constructor(
    readonly repository: Repository,
    readonly held: Held,
    private readonly pacer: Pacer,
  ) {
    this.history = new History(repository, pacer);
  }

  treeOf(commit: ObjectId): ObjectId {
    return this.arrivals.get(commit)?.tree ?? this.history.readCommit(commit).tree;
  }

  /** The trees against which a tip's mistakes are new: what its refs were, and where its line of new commits starts. */
  async baselinesOf({ kind, parents, updates }: Arrival): Promise<ObjectId[]> {
    const trees = new Set<ObjectId>();
    const earlier = updates.flatMap(({ from }) => from ?? []);
    for (const id of new Set(kind === 'tree' ? [...earlier, this.repository.refs.resolve('HEAD').id] : earlier)) {
      const peeled = id && (await this.history.peel(id, 'tree'));
      if (peeled && peeled.type === 'tree') trees.add(peeled.id);
    }
    const pending = new Set(parents);
    for (const id of pending) {
      this.pacer.budget.spend(STEPS.record);
      const arrival = this.arrivals.get(id);
      // Another tip of this push answers for its own mistakes.
      if (!arrival || arrival.isTip) trees.add(this.treeOf(id));
      else for (const parent of arrival.parents) pending.add(parent);
    }
    return [...trees];
  }

  private async walk(updates: readonly Update[]): Promise<void> {
    const { history, arrivals, pacer } = this;
    const byTarget = new Map<ObjectId, Update[]>();
    for (const update of updates) getOrCreate(byTarget, update.to, (): Update[] => []).push(update);
    const tips = new Map<ObjectId, Update[]>();
    for (const [target, own] of byTarget) {
      const { id, type } = await history.peelTags(target);
      if (type === 'commit' || type === 'tree') tips.set(id, (tips.get(id) ?? []).concat(own));
    }
    const seen = new Set<ObjectId>();
    for (const [tip, own] of tips) {
      if (history.typeOf(tip) === 'tree') {
        arrivals.set(tip, { id: tip, kind: 'tree', tree: tip, parents: [], updates: own, isTip: true });
        continue;
      }
      const stack: (ObjectId | Arrival)[] = [tip];
      for (let next = stack.pop(); next; next = stack.pop()) {
        if (typeof next !== 'string') arrivals.set(next.id, next);
        if (typeof next !== 'string' || seen.has(next)) continue;
        seen.add(next);
        if (await this.held.has(next)) continue;
        pacer.budget.allowPaths(COMMIT_WORTH);
        pacer.budget.hold(ARRIVAL_BYTES);
        const parents = [...new Set(history.parents(next))];
        pacer.budget.spend(STEPS.read + STEPS.record * parents.length);
        stack.push({
          id: next,
          kind: 'commit',
          tree: history.readCommit(next).tree,
          parents,
          updates: tips.get(next) ?? own,
          isTip: tips.has(next),
        });
        for (const parent of parents) stack.push(parent);
      }
    }
  }
}

export const refsOf = ({ updates }: Arrival): ByteString[] => updates.map(({ ref }) => ref);
