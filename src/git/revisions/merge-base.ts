import { STEPS } from '../../base/budget.js';
import { lowerBound } from '../../base/collections.js';
import type { Pacer } from '../../base/pacer.js';
import type { ObjectId } from '../hash.js';
import type { History } from './history.js';

// What is known of a commit: which side reaches it, and whether it lies below a common ancestor.
const FROM_ONE = 1;
const FROM_OTHERS = 2;
const COMMON = FROM_ONE | FROM_OTHERS;
const BELOW_COMMON = 4;

/** A commit's node, its ids and its place in the map. */
const NODE_BYTES = 300;

interface Node {
  readonly id: ObjectId;
  readonly time: number;
  readonly parents: readonly ObjectId[];
  marks: number;
}

/** Marks ancestors, newest first, until all that is left lies below a common one. Returns the marks by commit. */
async function markAncestors(
  history: History,
  one: ObjectId,
  others: readonly ObjectId[],
  pacer: Pacer,
): Promise<Map<ObjectId, Node>> {
  const { budget } = pacer;
  const nodes = new Map<ObjectId, Node>();
  // The next to visit is last.
  const queue: Node[] = [];
  const mark = (id: ObjectId, marks: number): void => {
    let node = nodes.get(id);
    if (!node) {
      const { commit, parents } = history.visit(id);
      budget.hold(NODE_BYTES * (1 + parents.length));
      node = { id, time: commit.time, parents, marks: 0 };
      nodes.set(id, node);
    }
    budget.spend(STEPS.item + queue.length);
    if ((node.marks | marks) === node.marks) return;
    node.marks |= marks;
    const { time } = node;
    const place = lowerBound(queue.length, (i) => queue[i].time < time);
    queue.splice(place, 0, node);
  };
  mark(one, FROM_ONE);
  for (const id of others) mark(id, FROM_OTHERS);
  while (queue.some(({ marks }) => marks < BELOW_COMMON)) {
    budget.spend(queue.length);
    const { marks, parents } = queue.pop() as Node;
    for (const parent of parents) {
      if (pacer.due()) await pacer.rest();
      mark(parent, marks === COMMON ? COMMON | BELOW_COMMON : marks);
    }
  }
  return nodes;
}

/** The common ancestors of two commits that are no ancestors of another such, newest first. */
export async function mergeBases(history: History, a: ObjectId, b: ObjectId, pacer: Pacer): Promise<ObjectId[]> {
  const held = pacer.budget.bytes;
  const candidates = [...(await markAncestors(history, a, [b], pacer)).values()]
    .filter(({ marks }) => marks === COMMON)
    .sort((first, second) => second.time - first.time)
    .map(({ id }) => id);
  const bases: ObjectId[] = [];
  // Where clocks were wrong, the walk can end before it has seen that one candidate lies below another.
  for (const id of candidates) {
    const others = candidates.filter((other) => other !== id);
    const marks = others.length > 0 ? (await markAncestors(history, id, others, pacer)).get(id)?.marks : FROM_ONE;
    if (marks === FROM_ONE) bases.push(id);
  }
  pacer.budget.release(pacer.budget.bytes - held);
  return bases;
}
