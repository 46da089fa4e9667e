/** The value of `key`, made and stored first if there is none. */
export function getOrCreate<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}

/** The first of `count` sorted positions that is not before the target, or `count`. */
export function lowerBound(count: number, isBefore: (position: number) => boolean): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Computes a function once for each pair of objects, for as long as they live. */
export function memoiseByPair<Key extends object, Value>(
  compute: (a: Key, b: Key) => Value,
): (a: Key, b: Key) => Value {
  const results = new WeakMap<Key, WeakMap<Key, Value>>();
  return (a, b) =>
    getOrCreate(
      getOrCreate(results, a, () => new WeakMap<Key, Value>()),
      b,
      () => compute(a, b),
    );
}
