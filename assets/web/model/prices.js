/** The least prices, and the potentials that follow. As models/link/least_prices.py and potentials.py. */

import { residualArcs } from "./flow.js";
import { filled, greatest, range } from "./lists.js";
import { TRAVEL } from "./network.js";
import { dijkstra, starOf } from "./shortest.js";
import { FOREVER, bounds, stepsTo } from "./town.js";

/** The price of one person stranded: more than any number of steps. */
const PERSON = 2 ** 44;

/** Whether a price stands for a person, and not for time. @param {number} price */
export const isPerson = (price) => price > PERSON / 2 && price < Infinity;

/** The key of a lane, or a node, at a step. @param {number} ref @param {number} step */
export const at = (ref, step) => ref * 2 ** 20 + step;

/** The reverse of `at`. @param {number} key */
export const refAndStep = (key) => [Math.floor(key / 2 ** 20), key % 2 ** 20];

/** @param {Tolls} tolls @param {number} lane @param {number} step */
export const delayAt = (tolls, lane, step) => tolls.delay.get(at(lane, step)) ?? 0;

/** The link delays and shelter prices, and what each origin pays. A vertex's least potential is minus
 * its distance from the sink in the residual network. @param {Sten} sten @param {Optimum} optimum */
export function leastTolls(sten, { flow, mu }) {
  const { town, sink, penalty } = sten;
  const turns = residualArcs(sten, flow);
  const star = starOf(
    sink + 1,
    turns.map((turn) => turn.tail),
  );
  const label = dijkstra(
    star,
    turns.map((turn) => turn.head),
    [[sink, 0]],
    (i, far) => {
      const { tail, head, cost } = turns[i];
      return far + cost - mu[tail] + mu[head];
    },
  );
  const least = label.map((far, v) => mu[v] - mu[sink] - far).map((p) => (p > penalty / 2 ? p + PERSON - penalty : p));
  /** @type {Tolls} */
  const tolls = { delay: new Map(), shelter: filled(town.people.length) };
  sten.arcs.forEach(({ kind, ref, time, tail, head, cost, capacity }, i) => {
    const delay = least[tail] - least[head] - cost;
    if (kind === TRAVEL && flow[i] === capacity && delay > 0) tolls.delay.set(at(ref, time), delay);
  });
  town.shelters.forEach((k, i) => {
    tolls.shelter[k] = Math.max(least[sten.firstCollector + i], tolls.shelter[town.within[k]] ?? 0);
  });
  return { tolls, paid: least.subarray(sten.copies, sten.firstCollector) };
}

/** Bellman's equation, from step `end` back to 0. The last row is `beyond`, for all later steps.
 * @param {Town} town @param {Tolls} tolls @param {number} end @param {Float64Array} beyond */
function sweep(town, tolls, end, beyond) {
  const { lanes } = town;
  const { latest, lastUseful } = bounds(town);
  const all = range(lanes.length);
  const instant = all.filter((i) => !lanes[i].tau);
  const rows = range(end + 2).map(() => beyond);
  for (let t = end; t >= 0; t--) {
    const now = (rows[t] = rows[t + 1].map((later, node) => (t < latest[node] ? later + 1 : Infinity)));
    for (const k of town.shelters) if (t <= town.lastCopy[k]) now[k] = Math.min(now[k], tolls.shelter[k]);
    for (let moves = all, improved = true; improved; moves = instant) {
      improved = false;
      for (const i of moves) {
        const { tail, head, tau, room } = lanes[i];
        const free = tau + rows[Math.min(t + tau, end + 1)][head];
        if (free >= now[tail] || t > lastUseful[i] || !room(t)) continue;
        const cost = free + delayAt(tolls, i, t);
        if (cost >= now[tail]) continue;
        now[tail] = cost;
        improved = true;
      }
    }
  }
  return rows;
}

/** Every copy's cheapest way to the sink, tolls included. They are exact up to `horizon`, allowing for
 * routes that end after it. @param {Town} town @param {Tolls} tolls @param {number} horizon @returns {Prices} */
export function priceEverywhere(town, tolls, horizon) {
  const { latest, lastUseful } = bounds(town);
  const limit = 8 * horizon + 200;
  const closures = [...lastUseful, ...town.lastCopy].filter((step) => step < FOREVER / 2);
  const slow = lastUseful.filter((_, i) => town.lanes[i].rate < 1); // these keep opening and closing
  const lastToll = greatest([...tolls.delay.keys()].map((key) => refAndStep(key)[1]));
  const steady = greatest([...closures, ...slow], lastToll);
  for (let end = Math.min(steady, Math.max(2 * horizon + 1, lastToll)); ; end = Math.min(steady, 2 * end + 1)) {
    // After `end`, free flow is a lower bound. Half a step marks whatever rests on one that may not be exact.
    const dry = town.shelters.filter((k) => town.lastCopy[k] > end);
    const mark = end === steady ? 0 : 0.5;
    const free = stepsTo(town, dry, (_, i) => lastUseful[i] > end, tolls.shelter);
    const rows = sweep(
      town,
      tolls,
      end,
      free.map((steps) => steps + mark),
    );
    if (mark && end < limit && rows.slice(0, horizon + 1).some((row) => row.some((mu) => mu % 1))) continue;
    /** @type {Prices["potential"]} */
    const potential = (node, step) => Math.floor(rows[Math.min(step, end + 1)][node]);
    const origin = town.start.map((t, n) => (t <= latest[n] ? Math.min(t + potential(n, t), PERSON) : PERSON));
    return { tolls, potential, origin };
  }
}
