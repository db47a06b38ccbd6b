/** The few things that Python and numpy have for lists, and JavaScript lacks. */

/** @param {number} length */
export function range(length) {
  const all = [];
  for (let i = 0; i < length; i++) all.push(i);
  return all;
}

/** @param {number} length @returns {number[]} */
export const filled = (length, value = 0) => new Array(length).fill(value);

/** @template T @param {Iterable<T>} items @param {(item: T) => number} value */
export function sum(items, value = Number) {
  let total = 0;
  for (const item of items) total += value(item);
  return total;
}

/** The greatest, and at least `floor`. @param {Iterable<number>} values */
export function greatest(values, floor = 0) {
  for (const value of values) if (value > floor) floor = value;
  return floor;
}

/** The first of those with the least key. @template T @param {Iterable<T>} items @param {(item: T) => number} key */
export function leastBy(items, key) {
  let best;
  let least = Infinity;
  for (const item of items) {
    const value = key(item);
    if (best === undefined || value < least) [best, least] = [item, value];
  }
  return best;
}

/** @template T @param {Iterable<T>} items @param {(item: T) => number} key */
export const sortedBy = (items, key) => [...items].sort((a, b) => key(a) - key(b) || 0);

/** The value under a key, made if it is not there. @template K, V
 * @param {{get(key: K): V | undefined, set(key: K, value: V): unknown}} map @param {K} key @param {() => V} make */
export function entry(map, key, make) {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Add to a count. @template K @param {Map<K, number>} counts @param {K} key @param {number} more */
export const count = (counts, key, more) => counts.set(key, (counts.get(key) ?? 0) + more);

/** The key with the highest count. @template K @param {Map<K, number>} [counts] */
export const commonest = (counts) => leastBy(counts ?? [], ([, n]) => -n)?.[0];

/** A function that is worked out once for each object. @template {object} K @template V
 * @param {(key: K) => V} make @returns {(key: K) => V} */
export function cached(make) {
  /** @type {WeakMap<K, V>} */
  const known = new WeakMap();
  return (key) => entry(known, key, () => make(key));
}
