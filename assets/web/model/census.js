/** Where everyone is at each moment of a plan. As playback/census.py. */

import { cached, filled, greatest, range, sum } from "./lists.js";
import { TRACE, flatTrips } from "./plan.js";
import { flat } from "./town.js";

/** The steps until nothing more happens: long enough to see the water that strands anyone. */
export const duration = cached((/** @type {Plan} */ plan) => {
  const town = flat(plan.town);
  const steps = greatest(
    plan.trips.map((trip) => trip.end),
    1,
  );
  const wet = flatTrips(plan)
    .filter((trip) => trip.shelter < 0)
    .map((trip) => town.lastCopy[trip.origin] + 1);
  return greatest(
    wet.filter((step) => step <= 2 * steps + 20),
    steps,
  );
});

/** Tables by moment and node. Moment 2t is the instant t, and 2t + 1 all that lies before the next. */
const tables = cached((/** @type {Plan} */ plan) => {
  const town = flat(plan.town);
  const n = town.people.length;
  const steps = duration(plan);
  const last = 2 * steps;
  const [unready, waiting, safe, stranded] = range(4).map(() => new Float64Array((last + 2) * n));
  /** @type {(table: Float64Array, node: number, from: number, until: number, people: number) => void} */
  const stay = (table, node, from, until, people) => {
    if (from >= Math.min(until, last + 1)) return;
    table[from * n + node] += people;
    table[Math.min(until, last + 1) * n + node] -= people;
  };
  for (const { origin, ready, legs, shelter, end, people } of flatTrips(plan)) {
    const settles = 2 * (end < 0 ? Math.min(town.lastCopy[origin] + 1, steps) : end);
    let node = origin;
    let since = 2 * ready;
    stay(unready, node, 0, Math.min(since, settles), people);
    legs.forEach(([lane, t], i) => {
      if (!i || since < 2 * t) stay(waiting, node, since, 2 * t + 1, people);
      [node, since] = [town.lanes[lane].head, 2 * (t + town.lanes[lane].tau)];
    });
    stay(waiting, node, since, settles, people);
    stay(shelter < 0 ? stranded : safe, node, settles, Infinity, people);
  }
  for (const table of [unready, waiting, safe, stranded]) {
    for (let i = n; i < table.length; i++) table[i] += table[i - n];
  }
  return { unready, waiting, safe, stranded };
});

/** By node, at a time in steps. @param {Plan} plan @param {number} time */
export function census(plan, time) {
  const n = plan.town.level.nodes.length;
  const t = Math.min(time, duration(plan));
  const moment = Math.floor(t) + Math.ceil(t);
  const row = (/** @type {Float64Array} */ table) => table.subarray(moment * n, (moment + 1) * n);
  const { unready, waiting, safe, stranded } = tables(plan);
  return { unready: row(unready), waiting: row(waiting), safe: row(safe), stranded: row(stranded) };
}

/** For the whole town. @param {Plan} plan @param {number} time */
export function counts(plan, time) {
  const now = census(plan, time);
  const [safe, waiting, unready, stranded] = [now.safe, now.waiting, now.unready, now.stranded].map((row) => sum(row));
  return {
    safe,
    moving: Math.max(sum(plan.town.people) - safe - waiting - unready - stranded, 0),
    waiting,
    unready,
    stranded,
  };
}

/** How many are stranded in the end, by the node where they live. */
export const strandedAt = cached((/** @type {Plan} */ plan) => {
  const people = filled(plan.town.level.nodes.length);
  plan.stranded.forEach((lost, n) => (people[plan.town.place[n]] += lost > TRACE ? lost : 0));
  return people;
});
