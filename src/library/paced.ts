import type { Pacer } from '../base/pacer.js';
import { badRequest } from './arguments.js';

function iteratorOf<Item>(items: AsyncIterable<Item> | Iterable<Item>): AsyncIterator<Item> | Iterator<Item> {
  const isObject = typeof items === 'object' && items !== null && !ArrayBuffer.isView(items);
  if (isObject && Symbol.asyncIterator in items) return items[Symbol.asyncIterator]();
  if (isObject && Symbol.iterator in items) return items[Symbol.iterator]();
  throw badRequest('paths must be an iterable or an async iterable');
}

/** The caller's items, with turns for the event loop between them. It stops when told to, even while it waits for one. */
export async function* paced<Item>(items: AsyncIterable<Item> | Iterable<Item>, pacer: Pacer): AsyncGenerator<Item> {
  const iterator = iteratorOf(items);
  try {
    for (;;) {
      const next = iterator.next();
      const { done, value } = 'then' in next ? await pacer.waitFor(next) : next;
      if (done) return;
      if (pacer.due()) await pacer.rest();
      pacer.throwIfStopped();
      yield value;
    }
  } finally {
    // Not awaited: a generator that is stuck in a wait of its own would never answer.
    Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

/** Like `map`, with turns for the event loop. */
export async function mapPaced<Item, Result>(
  items: readonly Item[],
  pacer: Pacer,
  change: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    if (pacer.due()) await pacer.rest();
    results.push(change(item));
  }
  return results;
}
