/** What people do with no plan, and with one that only some obey. As models/nearest.py and drill.py. */

import { exact, floor } from "./exact.js";
import { sortedBy } from "./lists.js";
import { planOf } from "./plan.js";
import { followCrowd, groupOf, part } from "./queues.js";

/** The keys of a level that only a drill reads. */
export const BEHAVIOUR = ["obey", "others", "slow", "slow_pace"];

/** So much of each group, in whole people. What rounding leaves is carried on to the next.
 * @param {{people: number}[]} groups @param {number} percent */
function shares(groups, percent) {
  const [p, q] = exact(percent);
  let everyone = 0n;
  let taken = 0;
  return groups.map(({ people }) => {
    const before = taken;
    everyone += BigInt(people);
    taken = floor([2n * everyone * p + 100n * q, 200n * q]);
    return taken - before;
  });
}

/** @param {Town} town */
export const solveNearest = (town) =>
  planOf(
    town,
    followCrowd(
      town,
      town.origins.map((origin) => groupOf(origin, town.people[origin])),
      "nearest",
    ),
  );

/** Those who obey keep to their trips in the optimum, even if that is to stay at home.
 * @param {Town} town @param {Plan} optimum */
export function solveDrill(town, optimum) {
  const { level } = town;
  const others = [...town.people];
  const trips = sortedBy(optimum.trips, (trip) => trip.origin);
  const obeying = shares(trips, level.obey).map((people, i) => {
    const { origin, legs, shelter, end } = trips[i];
    const times = [...legs.map(([, t]) => t), Math.max(end, 0)];
    others[origin] -= people;
    return groupOf(origin, people, { route: legs.map(([lane]) => lane), times, stays: shelter < 0, obeys: true });
  });
  const groups = [...obeying, ...others.map((people, origin) => groupOf(origin, people))];
  const slow = shares(groups, level.slow).map((people, i) => ({ ...part(groups[i], people), pace: level.slow_pace }));
  return planOf(
    town,
    followCrowd(
      town,
      [...groups, ...slow].filter((group) => group.people),
      level.others,
    ),
  );
}
