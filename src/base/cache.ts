import { LRUCache } from 'lru-cache';

/** What a key and the bookkeeping of one entry cost. */
const ENTRY_BYTES = 256;

/** One kind of value in a `Cache`. */
export interface CacheSection<Value extends object> {
  get(key: string): Value | undefined;
  set(key: string, value: Value, bytes: number): void;
}

/** Keeps what never changes (objects, parsed files) under one byte budget, dropping the least recently used. */
export class Cache {
  private readonly entries: LRUCache<string, object>;
  private sections = 0;

  constructor(budgetBytes: number) {
    this.entries = new LRUCache({ maxSize: Math.max(1, Math.floor(budgetBytes)) });
  }

  section<Value extends object>(): CacheSection<Value> {
    const prefix = `${this.sections++}:`;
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

/** A section outside any budget that keeps at most `count` values, at a fraction of the cost. */
export function recentOnly<Value extends object>(count: number): CacheSection<Value> {
  let values = new Map<string, Value>();
  return {
    get: (key) => values.get(key),
    set: (key, value) => {
      if (values.size >= count) values = new Map();
      values.set(key, value);
    },
  };
}
