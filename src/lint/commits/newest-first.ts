import { detach } from '../../base/bytes.js';
import { lowerBound } from '../../base/collections.js';
import type { ObjectId } from '../../git/hash.js';
import type { History } from '../../git/revisions/history.js';

/** All that a walk keeps of a commit. */
export interface Dated {
  readonly id: ObjectId;
  readonly time: number;
  readonly parents: readonly ObjectId[];
}

/** A walk from some commits through their ancestors, in the order of `git log`. */
export class NewestFirst {
  readonly reached = new Map<ObjectId, Dated>();
  /** The commits whose parents are still to come, with the newest last. */
  private readonly queue: Dated[] = [];
  private isSorted = true;

  constructor(private readonly history: History) {}

  start(id: ObjectId): Dated {
    const known = this.reached.get(id);
    if (known) return known;
    const dated = this.reach(id);
    this.queue.push(dated);
    this.isSorted = false;
    return dated;
  }

  /** The newest commit that is still to come. */
  peek(): Dated | undefined {
    if (!this.isSorted) this.queue.sort((a, b) => a.time - b.time);
    this.isSorted = true;
    return this.queue.at(-1);
  }

  /** With `goal`, the oldest commit that is no older than that time goes first, if there is one. */
  next(goal = Number.POSITIVE_INFINITY): Dated | undefined {
    if (!this.peek()) return undefined;
    const { queue } = this;
    const [taken] = queue.splice(Math.min(this.countOlder(goal), queue.length - 1), 1);
    for (const id of taken.parents) {
      if (this.reached.has(id)) continue;
      const parent = this.reach(id);
      queue.splice(this.countOlder(parent.time), 0, parent);
    }
    return taken;
  }

  private countOlder(time: number): number {
    return lowerBound(this.queue.length, (i) => this.queue[i].time < time);
  }

  private reach(id: ObjectId): Dated {
    const { commit, parents } = this.history.visit(id);
    // An id is a slice of the commit's text, and would keep all of that in memory.
    const dated = { id, time: commit.time, parents: parents.map(detach) };
    this.reached.set(id, dated);
    return dated;
  }
}
