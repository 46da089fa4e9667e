import { STEPS } from '../../base/budget.js';
import type { ByteString } from '../../base/bytes.js';
import { getOrCreate } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../../git/hash.js';
import { withVariables } from '../../git/host.js';
import { Repository } from '../../git/repository.js';
import { History } from '../../git/revisions/history.js';
import { ExistingCommits, type ExistingRefs } from './existing.js';
import type { Update } from './updates.js';

/** A commit that a push brings, or a tree that one of its refs names directly. */
export interface Arrival {
  readonly id: ObjectId;
  readonly kind: 'commit' | 'tree';
  readonly tree: ObjectId;
  readonly parents: readonly ObjectId[];
  /** Its own id if a ref ends here, or else that of a tip that leads here. */
  readonly tip: ObjectId;
  /** The updates that end at that tip. */
  readonly updates: readonly Update[];
}

export const isTip = ({ id, tip }: Arrival): boolean => id === tip;
export const refsOf = ({ updates }: Arrival): ByteString[] => updates.map(({ ref }) => ref);

/** A push sends the commits themselves, and a replace ref would show us others. */
export const withoutReplacements = ({ host, cache }: Repository): Repository =>
  new Repository({ ...host, env: withVariables(host.env, { GIT_NO_REPLACE_OBJECTS: '1' }) }, cache);

/** A stored commit pays for as much work as this many stored paths. */
const COMMIT_WORTH = 100;
const ARRIVAL_BYTES = 500;

/** What some updates of refs bring that is new: a real push, or a range of commits. */
export class Push {
  /** Each after its parents. */
  readonly arrivals = new Map<ObjectId, Arrival>();
  /** The existing commits from which the new ones start. */
  readonly bases = new Set<ObjectId>();
  readonly history: History;
  readonly existing: ExistingCommits;

  static async open(
    repository: Repository,
    existingRefs: ExistingRefs,
    updates: readonly Update[],
    pacer: Pacer,
  ): Promise<Push> {
    const push = new Push(repository, existingRefs, pacer);
    // Git passes on what the client says a ref was, so the server's own word is taken.
    await push.walk(
      updates.map((update) => ({ ...update, from: update.from && repository.refs.resolve(update.ref).id })),
    );
    return push;
  }

  private constructor(
    readonly repository: Repository,
    existingRefs: ExistingRefs,
    readonly pacer: Pacer,
  ) {
    this.history = new History(repository, pacer);
    this.existing = new ExistingCommits(repository, existingRefs, pacer);
  }

  treeOf(commit: ObjectId): ObjectId {
    return this.arrivals.get(commit)?.tree ?? this.history.readCommit(commit).tree;
  }

  /** The trees against which a tip's mistakes are new: where its line of new commits starts, and what its refs were. */
  async baselinesOf(tip: Arrival): Promise<ObjectId[]> {
    const trees = new Set<ObjectId>();
    const earlier = tip.updates.flatMap(({ from }) => from ?? []);
    for (const id of new Set(tip.kind === 'tree' ? [...earlier, this.repository.refs.resolve('HEAD').id] : earlier)) {
      const peeled = id && (await this.history.peel(id, 'tree'));
      if (peeled && peeled.type === 'tree') trees.add(peeled.id);
    }
    // Another tip of this push answers for its own mistakes.
    for (const id of this.startsOf(tip, isTip)) trees.add(this.treeOf(id));
    return [...trees];
  }

  /** The nearest ancestors that already exist, or at which to stop. */
  startsOf({ parents }: Arrival, stopsAt: (arrival: Arrival) => boolean = () => false): ObjectId[] {
    const starts: ObjectId[] = [];
    const pending = new Set(parents);
    for (const id of pending) {
      this.pacer.budget.spend(STEPS.record);
      const arrival = this.arrivals.get(id);
      if (!arrival || stopsAt(arrival)) starts.push(id);
      else for (const parent of arrival.parents) pending.add(parent);
    }
    return starts;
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
    // The usual push starts from what its ref was, which spares it the list of all refs.
    const known = new Set(updates.map(({ from }) => from));
    const seen = new Set<ObjectId>();
    for (const [tip, own] of tips) {
      if (history.typeOf(tip) === 'tree') {
        arrivals.set(tip, { id: tip, kind: 'tree', tree: tip, parents: [], tip, updates: own });
        continue;
      }
      const stack: (ObjectId | Arrival)[] = [tip];
      for (let next = stack.pop(); next; next = stack.pop()) {
        if (pacer.due()) await pacer.rest();
        if (typeof next !== 'string') arrivals.set(next.id, next);
        if (typeof next !== 'string' || seen.has(next)) continue;
        seen.add(next);
        if (known.has(next) || (await this.existing.has(next))) {
          this.bases.add(next);
          continue;
        }
        pacer.budget.allowPaths(COMMIT_WORTH);
        pacer.budget.allowCommit();
        pacer.budget.hold(ARRIVAL_BYTES);
        const parents = [...new Set(history.parents(next))];
        pacer.budget.spend(STEPS.read + STEPS.record * parents.length);
        stack.push({
          id: next,
          kind: 'commit',
          tree: history.readCommit(next).tree,
          parents,
          tip: tips.has(next) ? next : tip,
          updates: tips.get(next) ?? own,
        });
        for (const parent of parents) stack.push(parent);
      }
    }
  }
}
