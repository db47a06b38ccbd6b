/** A model's answer, and what it comes to. As plan/result.py. */

import { tidy } from "./exact.js";
import { cached, filled, greatest, sum } from "./lists.js";
import { priceEverywhere } from "./prices.js";
import { bounds, flat } from "./town.js";

/** Less than this much of a person is an LP solver's rounding. */
export const TRACE = 1e-4;

/** @param {Town} town @param {Trip[]} trips which account for everyone
 * @param {Tolls | null} tolls @returns {Plan} */
export function planOf(town, trips, tolls = null) {
  const arrivals = filled(town.people.length);
  const stranded = filled(town.people.length);
  for (const { origin, shelter, people } of trips) {
    if (shelter < 0) stranded[origin] += people;
    else for (const k of [shelter, town.within[shelter]]) if (k >= 0) arrivals[k] += people;
  }
  const safe = trips.filter((trip) => trip.shelter >= 0);
  const saved = tidy(sum(safe, (trip) => trip.people));
  const total = tidy(sum(safe, (trip) => trip.people * trip.end));
  return {
    town,
    trips,
    tolls,
    arrivals,
    stranded,
    saved,
    total,
    finish: greatest(
      safe.map((trip) => trip.end),
      -1,
    ),
  };
}

/** @param {Town} town @param {number} steps */
export const minutes = (town, steps) => tidy(steps * town.level.step);

/** The potentials and each origin's price, even of one that starts after the finish; null if the plan has no prices. */
export const pricesOf = cached(
  (/** @type {Plan} */ { town, tolls, finish }) =>
    tolls &&
    priceEverywhere(
      town,
      tolls,
      greatest(
        town.origins.map((n) => Math.min(town.start[n], bounds(town).latest[n])),
        Math.max(finish, 0),
      ),
    ),
);

/** The trips by the level's own nodes and lanes, each with the step at which it is `ready`. */
export const flatTrips = cached((/** @type {Plan} */ { town, trips }) =>
  trips.map((trip) => ({
    ...trip,
    origin: town.place[trip.origin],
    ready: town.start[trip.origin],
    legs: town.original ? trip.legs.filter(([lane]) => town.lanes[lane].link >= 0) : trip.legs,
    shelter: town.place[trip.shelter] ?? -1,
  })),
);

/** By the level's nodes, whether the water never comes. A level with no water does not say. */
export const dry = cached((/** @type {Level} */ { nodes }) => {
  const floods = nodes.some((node) => node.floods !== null);
  return nodes.map((node) => floods && node.floods === null);
});

/** The figures of those whom the water threatens. */
export const atRisk = cached((/** @type {Plan} */ plan) => {
  const safe = dry(plan.town.level);
  const trips = flatTrips(plan).filter((trip) => !safe[trip.origin]);
  const people = sum(flat(plan.town).origins, (n) => (safe[n] ? 0 : plan.town.level.nodes[n].people));
  return { people, saved: sum(trips, (trip) => (trip.shelter < 0 ? 0 : trip.people)) };
});
