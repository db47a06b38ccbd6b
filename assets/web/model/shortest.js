/** Dijkstra's algorithm on arrays of arcs. As sten/shortest.py. */

import { filled } from "./lists.js";

/** A binary heap of vertices, the least key first. */
export class Heap {
  /** @type {number[]} */ keys = [];
  /** @type {number[]} */ items = [];

  /** @param {number} key @param {number} item */
  push(key, item) {
    const { keys, items } = this;
    let i = keys.length;
    for (let up; i && keys[(up = (i - 1) >> 1)] > key; i = up) {
      keys[i] = keys[up];
      items[i] = items[up];
    }
    keys[i] = key;
    items[i] = item;
  }

  pop() {
    const { keys, items } = this;
    const top = items[0];
    const last = keys.length - 1;
    let i = 0;
    for (let down; (down = 2 * i + 1) < last; i = down) {
      if (down + 1 < last && keys[down + 1] < keys[down]) down++;
      if (keys[down] >= keys[last]) break;
      keys[i] = keys[down];
      items[i] = items[down];
    }
    keys[i] = keys[last];
    items[i] = items[last];
    keys.pop();
    items.pop();
    return top;
  }
}

/** The arcs at each vertex, in order: those of v are `arcs[first[v]]` up to `arcs[first[v + 1]]`.
 * @param {number} size @param {ArrayLike<number>} at each arc's vertex @returns {Star} */
export function starOf(size, at) {
  const first = new Int32Array(size + 1);
  const arcs = new Int32Array(at.length);
  for (let arc = 0; arc < at.length; arc++) first[at[arc]]++;
  for (let v = 0; v < size; v++) first[v + 1] += first[v];
  for (let arc = at.length - 1; arc >= 0; arc--) arcs[--first[at[arc]]] = arc;
  return { first, arcs };
}

/** @param {Star} star @param {number} v */
export const arcsAt = ({ first, arcs }, v) => [...arcs.subarray(first[v], first[v + 1])];

/** The least label at each vertex.
 * @param {Star} star @param {ArrayLike<number>} far each arc's other end
 * @param {number[][]} sources each a vertex and its label
 * @param {(arc: number, label: number) => number} beyond the label past an arc; Infinity bars it */
export function dijkstra({ first, arcs }, far, sources, beyond) {
  const size = first.length - 1;
  const heap = new Heap();
  const label = new Float64Array(size).fill(Infinity);
  const done = new Uint8Array(size);
  for (const [v, start] of sources) if (start < label[v]) heap.push((label[v] = start), v);
  while (heap.keys.length) {
    const v = heap.pop();
    if (done[v]) continue;
    done[v] = 1;
    for (let i = first[v]; i < first[v + 1]; i++) {
      const arc = arcs[i];
      const w = far[arc];
      const next = done[w] ? Infinity : beyond(arc, label[v]);
      if (next < label[w]) heap.push((label[w] = next), w);
    }
  }
  return label;
}

/** The cheapest ways to the nearest root: each vertex's cost, and the arc to take first, or -1.
 * Of equal arcs it is the one whose head is nearest, then numbered highest, and then the widest.
 * @param {Star} into @param {number[]} tail @param {number[]} head
 * @param {number[]} costs Infinity bars an arc, and no circle may be free
 * @param {number[]} roots @param {(arc: number) => number} width */
export function tree(into, tail, head, costs, roots, width = () => 0) {
  const cost = dijkstra(
    into,
    tail,
    roots.map((v) => [v, 0]),
    (arc, label) => label + costs[arc],
  );
  const first = filled(cost.length, -1);
  for (let arc = 0; arc < costs.length; arc++) {
    const v = tail[arc];
    const w = head[arc];
    const rival = first[v];
    if (cost[v] === Infinity || costs[arc] + cost[w] !== cost[v]) continue;
    if (rival < 0 || (cost[head[rival]] - cost[w] || w - head[rival] || width(arc) - width(rival)) > 0) first[v] = arc;
  }
  for (const v of roots) first[v] = -1;
  /** The arcs from a vertex to its root; null if it has no way. @param {number} v */
  const route = (v) => {
    const arcs = [];
    for (; first[v] >= 0; v = head[first[v]]) arcs.push(first[v]);
    return cost[v] === 0 ? arcs : null;
  };
  return { cost, first, route };
}
