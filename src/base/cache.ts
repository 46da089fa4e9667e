import { LRUCache } from 'lru-cache';

/** What a key and the bookkeeping of one entry cost. */
const ENTRY_BYTES = 256;

/** One kind of value in a `Cache`. */
export interface Shelf<Value extends object> {
  get(key: string): Value | undefined;
  set(key: string, value: Value, bytes: number): void;
}

/** Keeps what never changes (objects, parsed files) under one byte budget, dropping the least recently used. */
export class Cache {
  private readonly entries: LRUCache<string, object>;
  private shelves = 0;

  constructor(budgetBytes: number) {
    this.entries = new LRUCache({ maxSize: Math.max(1, Math.floor(budgetBytes)) });
  }

  shelf<Value extends object>(): Shelf<Value> {
    const prefix = `${this.shelves++}:`;
    return {
      get: (key) => this.entries.get(prefix + key) as Value | undefined,
      set: (key, value, bytes) => {
        const fullKey = prefix + key;
        // Setting a value that is already there would keep its old size.
        if (this.entries.peek(fullKey) === value) this.entries.delete(fullKey);
        this.entries.set(fullKey, value, { size: bytes + key.length + ENTRY_BYTES });
      },
    };
  }

  clear(): void {
    this.entries.clear();
  }
}

/** A shelf outside any budget that keeps at most `count` values, at a fraction of the cost. */
export function recentOnly<Value extends object>(count: number): Shelf<Value> {
  let values = new Map<string, Value>();
  return {
    get: (key) => values.get(key),
    set: (key, value) => {
      if (values.size >= count) values = new Map();
      values.set(key, value);
    },
  };
}
