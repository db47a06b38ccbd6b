/** What is selected, and whom that concerns. As playback/pick.py and routes.py. */

import { cached, leastBy, sortedBy } from "../model/lists.js";
import { TRAVEL } from "../model/network.js";
import { flatTrips } from "../model/plan.js";

/** A selection's parts. An arc belongs to a node or a link, and a copy to a node.
 * @param {Town} town @param {string} select */
export function parse(town, select) {
  const [, letter, digits, when] = /^([nltwx])(\d+)(?:\.(\d+))?$/.exec(select) ?? [];
  const ref = Number(digits);
  const kind = "twx".indexOf(letter);
  const step = when ? Number(when) : -1;
  const count = letter === "l" ? town.level.links.length : kind === TRAVEL ? town.lanes.length : town.people.length;
  if (!letter || ref >= count) return { node: -1, link: -1, arc: null, step: -1 };
  const link = letter === "l" ? ref : kind === TRAVEL ? town.lanes[ref].link : -1;
  return { node: link < 0 ? ref : -1, link, arc: kind < 0 ? null : { kind, ref, time: Math.max(step, 0) }, step };
}

export const selection = cached((/** @type {Scene} */ { town, state }) => parse(town, state.select));

/** The trips into a shelter, from an origin, or through a junction or link. With no selection, all.
 * @param {Scene} scene */
export function concerned(scene) {
  const { node, link } = selection(scene);
  const trips = flatTrips(scene.plan);
  const { lanes } = scene.town;
  /** @type {((trip: Trip) => boolean)[]} */
  const tests = [
    (trip) => node >= 0 && trip.shelter === node,
    (trip) => trip.origin === node,
    (trip) => trip.legs.some(([lane]) => lanes[lane].head === node || lanes[lane].link === link),
  ];
  return tests.map((test) => trips.filter(test)).find((found) => found.length) ?? trips;
}

/** @param {Trip} trip */
export const leaves = (trip) => trip.legs[0]?.[1] ?? trip.end;

/** The person being followed: the nth of the selection to leave. */
export const evacuee = cached((/** @type {Scene} */ scene) => {
  if (!scene.state.follow || scene.concealed) return null;
  const saved = concerned(scene).filter((trip) => trip.shelter >= 0);
  return (
    sortedBy(saved, (trip) => leaves(trip) * 1e4 - trip.legs.length)[(scene.state.follow - 1) % saved.length] ?? null
  );
});

/** The way that most of a node's people go, or else most of those who pass it. @param {Scene} scene @param {number} node */
export function usualWay({ plan, town }, node) {
  /** @type {Map<string, {route: number[], shelter: number, people: number}>} */
  const ways = new Map();
  for (const { origin, legs, shelter, people } of flatTrips(plan)) {
    const from =
      origin === node ? 0 : town.people[node] ? -1 : legs.findIndex(([lane]) => town.lanes[lane].tail === node);
    if (from < 0 || shelter < 0) continue;
    const route = legs.slice(from).map(([lane]) => lane);
    ways.set(`${route}`, { route, shelter, people: people + (ways.get(`${route}`)?.people ?? 0) });
  }
  return leastBy(ways.values(), (way) => -way.people);
}
