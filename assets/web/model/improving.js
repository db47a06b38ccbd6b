/** Why a plan is not the best: a negative cycle in its residual network. As analysis/games/improving.py. */

import { residualArcs } from "./flow.js";
import { entry, filled, leastBy, range, sum } from "./lists.js";
import { EXIT, STRAND, arcFlow, tripsOf, unroll } from "./network.js";

/** The cycle of least mean cost, by Karp's method; none unless that is negative.
 * @param {number} size @param {Turn[]} turns */
function leastMeanCycle(size, turns) {
  const walk = [new Float64Array(size)]; // [k][v]: the cheapest walk of k arcs that ends at v
  for (let k = 0; k < size; k++) {
    const next = new Float64Array(size).fill(Infinity);
    for (const { tail, head, cost } of turns) next[head] = Math.min(next[head], walk[k][tail] + cost);
    walk.push(next);
  }
  const ends = range(size).filter((v) => walk[size][v] < Infinity);
  const mean = filled(size, -Infinity);
  for (let k = 0; k < size; k++) {
    for (const v of ends) mean[v] = Math.max(mean[v], (walk[size][v] - walk[k][v]) / (size - k));
  }
  let vertex = leastBy(ends, (v) => mean[v]);
  if (vertex === undefined || mean[vertex] >= 0) return [];
  // The longest walk to the best end must repeat a vertex, and any cycle on it will do.
  /** @type {Turn[]} */
  const back = [];
  while (!back.some((turn) => turn.head === vertex)) {
    const before = walk[size - back.length - 1];
    const into = turns.filter((turn) => turn.head === vertex);
    back.push(leastBy(into, (turn) => before[turn.tail] + turn.cost) ?? into[0]);
    vertex = back[back.length - 1].tail;
  }
  return back.slice(back.findIndex((turn) => turn.head === vertex)).reverse();
}

/** Orders that give just these trips. @param {Trip[]} trips */
function ordersOf(trips) {
  /** @type {Map<string, Order>} */
  const orders = new Map();
  for (const { origin, people, legs, end } of trips.filter((trip) => trip.shelter >= 0)) {
    const route = legs.map(([lane]) => lane);
    const steps = [...legs.map(([, t]) => t), end];
    const order = entry(orders, `${origin} ${route}`, () => ({ origin, route, people: 0, leave: end, timetable: [] }));
    order.people += people;
    order.leave = Math.min(order.leave, steps[0]);
    order.timetable.push([people, ...steps]);
  }
  return [...orders.values()];
}

/** One change for the better, or null if there is none. `best` only says how far to look.
 * @param {Plan} plan @param {Plan} best */
export function improve(plan, best) {
  const sten = unroll(best.town, Math.max(plan.finish, best.finish, 0));
  const flow = arcFlow(sten, plan.trips);
  const turns = leastMeanCycle(sten.sink + 1, residualArcs(sten, flow));
  if (!turns.length) return null;
  const people = Math.min(...turns.map((turn) => turn.room));
  for (const { arc, sign } of turns) flow[arc] += sign * people;
  const cycle = turns.map(({ arc, sign }) => ({ ...sten.arcs[arc], sign }));
  return {
    people,
    cycle,
    rescues: sum(cycle, (arc) => (arc.kind === STRAND ? arc.sign : 0)) < 0,
    each: sum(cycle, (arc) => (arc.kind === EXIT ? arc.sign * arc.time : 0)),
    orders: ordersOf(
      tripsOf(
        sten,
        flow,
        plan.trips.filter((trip) => trip.shelter >= 0),
      ),
    ),
  };
}
