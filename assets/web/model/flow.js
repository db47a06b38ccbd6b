/** An exact minimum-cost flow, by the primal-dual method.
 *
 * Each round finds every vertex's distance to a shortfall, moves the potentials by it, and sends all
 * that it can along the arcs whose reduced cost is then 0. Costs are whole numbers, never negative.
 */

import { filled, greatest, range } from "./lists.js";
import { Heap, starOf } from "./shortest.js";

/** The bounds of a network's own capacities. @param {Sten} sten @returns {Bounds} */
export const freeBounds = ({ arcs }) => ({ low: arcs.map(() => 0), high: arcs.map((arc) => arc.capacity) });

/** The residual network of the flow that fills each arc of negative reduced cost, and is otherwise `low`.
 * Edge 2i runs along the ith free arc, and 2i + 1 against it.
 * @param {Sten} sten @param {number[]} costs @param {Bounds} bounds @param {Float64Array} mu */
function residual({ arcs, supply }, costs, { low, high }, mu) {
  const free = range(arcs.length).filter((arc) => low[arc] < high[arc]);
  const edges = 2 * free.length;
  const tail = new Int32Array(edges);
  const head = new Int32Array(edges);
  const cost = new Float64Array(edges);
  const room = new Float64Array(edges);
  const excess = Float64Array.from(supply);
  const flow = arcs.map((arc, i) => (costs[i] < mu[arc.tail] - mu[arc.head] ? high[i] : low[i]));
  free.forEach((arc, i) => {
    tail[2 * i] = head[2 * i + 1] = arcs[arc].tail;
    head[2 * i] = tail[2 * i + 1] = arcs[arc].head;
    cost[2 * i] = costs[arc];
    cost[2 * i + 1] = -costs[arc];
    room[2 * i] = high[arc] - flow[arc];
    room[2 * i + 1] = flow[arc] - low[arc];
  });
  arcs.forEach((arc, i) => {
    excess[arc.tail] -= flow[i];
    excess[arc.head] += flow[i];
  });
  const tight = { first: new Int32Array(supply.length + 1), arcs: new Int32Array(edges) };
  return { free, tail, head, cost, room, excess, mu, out: starOf(supply.length, tail), tight };
}

/** Each vertex's reduced cost to the nearest shortfall, by Dijkstra's algorithm. Most of a solve is spent
 * here, so it has a loop of its own. @param {ReturnType<residual>} network @param {number[]} sinks */
function distancesTo({ head, cost, room, mu, out: { first, arcs: edges } }, sinks) {
  const label = new Float64Array(mu.length).fill(Infinity);
  const done = new Uint8Array(mu.length);
  const heap = new Heap();
  const level = [...sinks]; // those as near as the last, which need no sorting
  for (const v of sinks) label[v] = 0;
  while (level.length || heap.keys.length) {
    const w = level.pop() ?? heap.pop();
    if (done[w]) continue;
    done[w] = 1;
    for (let i = first[w]; i < first[w + 1]; i++) {
      const edge = edges[i] ^ 1;
      if (!room[edge]) continue;
      const v = head[edges[i]];
      const reduced = cost[edge] - mu[v] + mu[w];
      if (label[w] + reduced >= label[v]) continue;
      label[v] = label[w] + reduced;
      if (reduced) heap.push(label[v], v);
      else level.push(v);
    }
  }
  return label;
}

/** The edges of reduced cost 0, by vertex. They are written over the last round's.
 * @param {ReturnType<residual>} network */
function tightEdges({ head, cost, mu, out, tight }) {
  let count = 0;
  for (let v = 0; v < mu.length; v++) {
    for (let i = out.first[v]; i < out.first[v + 1]; i++) {
      const edge = out.arcs[i];
      if (cost[edge] === mu[v] - mu[head[edge]]) tight.arcs[count++] = edge;
    }
    tight.first[v + 1] = count;
  }
  return tight;
}

/** Dinic's maximum flow, from the excesses to the shortfalls, on the edges of reduced cost 0.
 * @param {ReturnType<residual>} network @param {number[]} sources @param {number[]} sinks */
function saturate(network, sources, sinks) {
  const { head, room, excess, mu } = network;
  const { first, arcs: edges } = tightEdges(network);
  const depth = new Int32Array(mu.length);
  const next = new Int32Array(first.length);

  /** @type {(v: number, most: number) => number} */
  const send = (v, most) => {
    let sent = depth[v] ? 0 : Math.min(most, -excess[v]);
    excess[v] += sent;
    for (; sent < most && next[v] < first[v + 1]; next[v]++) {
      const edge = edges[next[v]];
      const w = head[edge];
      if (!depth[v] || depth[w] !== depth[v] - 1 || !room[edge]) continue;
      const more = send(w, Math.min(most - sent, room[edge]));
      room[edge] -= more;
      room[edge ^ 1] += more;
      if ((sent += more) === most) break;
    }
    return sent;
  };

  for (;;) {
    const queue = sinks.filter((v) => excess[v] < 0);
    depth.fill(-1);
    for (const v of queue) depth[v] = 0;
    for (const w of queue) {
      for (let i = first[w]; i < first[w + 1]; i++) {
        const edge = edges[i] ^ 1;
        const v = head[edges[i]];
        if (depth[v] >= 0 || !room[edge]) continue;
        depth[v] = depth[w] + 1;
        queue.push(v);
      }
    }
    const reached = sources.filter((v) => excess[v] > 0 && depth[v] > 0);
    if (!reached.length) return;
    next.set(first);
    for (const v of reached) excess[v] -= send(v, excess[v]);
  }
}

/** The cheapest flow within the bounds, and its potentials; null if there is none.
 * Its `bounds` are narrowed to hold the optimal flows and no others, so a second cost can break ties.
 * @param {Sten} sten @param {(arc: Arc) => number} costOf @param {Bounds} bounds
 * @param {number[]} [guess] at the potentials. A good one saves rounds; none may overfill an unlimited arc.
 * @returns {Optimum | null} */
export function minimumCostFlow(sten, costOf, bounds, guess = filled(sten.supply.length)) {
  const costs = sten.arcs.map(costOf);
  const network = residual(sten, costs, bounds, Float64Array.from(guess));
  const { free, tail, head, cost, room, excess, mu } = network;
  const vertices = range(mu.length);
  let sources = vertices.filter((v) => excess[v] > 0);
  let sinks = vertices.filter((v) => excess[v] < 0);
  while (sources.length) {
    const label = distancesTo(network, sinks);
    const farthest = greatest(sources.map((v) => label[v]));
    if (farthest === Infinity) return null;
    for (let v = 0; v < mu.length; v++) mu[v] += Math.min(label[v], farthest);
    saturate(network, sources, sinks);
    [sources, sinks] = [sources.filter((v) => excess[v]), sinks.filter((v) => excess[v])];
  }
  const flow = [...bounds.low];
  const low = [...bounds.low];
  const high = [...bounds.high];
  free.forEach((arc, i) => {
    flow[arc] += room[2 * i + 1];
    if (cost[2 * i] !== mu[tail[2 * i]] - mu[head[2 * i]]) low[arc] = high[arc] = flow[arc];
  });
  return { flow, mu, bounds: { low, high } };
}

/** The flow that is cheapest by the first cost, of those by the second, and so on. There must be one.
 * @param {Sten} sten @param {((arc: Arc) => number)[]} costs @param {Bounds} bounds @returns {Optimum} */
export function inTurn(sten, [cost, ...rest], bounds) {
  const optimum = minimumCostFlow(sten, cost, bounds);
  if (!optimum) throw new Error("infeasible");
  return rest.length ? inTurn(sten, rest, optimum.bounds) : optimum;
}

/** Forwards wherever a flow leaves room, and backwards wherever people go.
 * @param {Sten} sten @param {number[]} flow @returns {Turn[]} */
export function residualArcs({ arcs }, flow) {
  const [ahead, back] = /** @type {Turn[][]} */ ([[], []]);
  arcs.forEach(({ tail, head, cost, capacity }, arc) => {
    if (flow[arc] < capacity) ahead.push({ arc, sign: 1, tail, head, cost, room: capacity - flow[arc] });
    if (flow[arc] > 0) back.push({ arc, sign: -1, tail: head, head: tail, cost: -cost, room: flow[arc] });
  });
  return [...ahead, ...back];
}
