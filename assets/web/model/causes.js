/** Why people are stranded. As plan/causes.py. */

import { UNSEATED, withoutDeadline } from "./layers.js";
import { cached, commonest, count, entry, range } from "./lists.js";
import { TRACE } from "./plan.js";
import { FOREVER, bounds, latestTo, stepsTo } from "./town.js";

/** By the level's nodes, where some are stranded: the commonest cause, and the commonest hindrance
 * of those who would have been in time alone. */
export const reasons = cached((/** @type {Plan} */ { town, trips, arrivals }) => {
  const { start, place, within, level } = town;
  const unhurried = withoutDeadline(town);
  const { latest } = bounds(town);
  const isFree = (/** @type {number} */ k) => arrivals[k] < town.places[k] - TRACE;
  const room = town.shelters.filter((k) => isFree(k) && (within[k] < 0 || isFree(within[k])));
  const carParks = range(within.length).filter((k) => within[k] >= 0 && isFree(within[k]));
  const [toShelter, toRoom, toCarPark] = [town.shelters, room, carParks].map((ends) =>
    stepsTo(town, ends, (lane) => lane.rate > 0),
  );
  const forRoom = latestTo(town, room);
  const forRoomUnhurried = latestTo(unhurried, room);

  const cause = (/** @type {number} */ n) => {
    const unwarned = Math.ceil(level.nodes[place[n]].start / level.step - 1e-9);
    if (town.group?.[n] === UNSEATED) return "no_seat";
    if (unwarned <= latest[n] && latest[n] < start[n]) return "too_late";
    if (toCarPark[n] < Infinity && toRoom[n] === Infinity) return "no_parking";
    if (toShelter[n] === Infinity) return "no_road";
    if (start[n] > latest[n]) return start[n] > bounds(unhurried).latest[n] ? "flood" : "deadline";
    if (toRoom[n] === Infinity) return "no_places";
    if (forRoom[n] === FOREVER) return "no_path";
    return forRoomUnhurried[n] > Math.max(forRoom[n], start[n] - 1) ? "deadline" : "flood";
  };

  /** @type {Map<number, Map<string, number>[]>} */
  const counts = new Map();
  for (const { origin: n, shelter, people, cause: seen } of trips) {
    if (shelter >= 0 || people < TRACE) continue;
    const [causes, hindrances] = entry(counts, place[n], () => [new Map(), new Map()]);
    count(causes, seen ?? cause(n), people);
    count(hindrances, start[n] > latest[n] ? "" : start[n] <= forRoom[n] ? "queues" : "full", people);
  }
  return new Map(
    [...counts].map(([node, found]) => {
      const [why = "", hindrance = ""] = found.map(commonest);
      return [node, { cause: why, hindrance: why === "flood" || why === "deadline" ? hindrance : "" }];
    }),
  );
});
