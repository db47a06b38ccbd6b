/** A level in whole steps, as arrays by node and by lane. As sten/town.py. */

import { ceil, exact, floor, over, plus, times } from "./exact.js";
import { ways } from "./level.js";
import { cached, entry, filled, range } from "./lists.js";
import { dijkstra, starOf, tree } from "./shortest.js";

/** The capacity of something that never fills. */
export const UNLIMITED = 2 ** 50;
/** The last step of something that never closes. */
export const FOREVER = 2 ** 40;

/** A lane's rate, and the room that it has at each step: floor((t + 1) rate) - floor(t rate).
 * @param {Fraction} ratio @returns {Pick<Lane, "ratio" | "rate" | "room">} */
export function widthOf(ratio) {
  /** @type {number[]} */
  const known = [];
  const [p, q] = ratio;
  const room = (/** @type {number} */ t) => (known[t] ??= Number((BigInt(t + 1) * p) / q - (BigInt(t) * p) / q));
  return { ratio, rate: Number(p) / Number(q), room };
}

/** The last step before the water comes. @param {Level} level @param {number | null} minute */
export const lastBefore = (level, minute) =>
  minute === null ? FOREVER : ceil(over(exact(minute), exact(level.step))) - 1;

/** @param {Level} level @returns {Town} */
export function townOf(level) {
  const { nodes, links } = level;
  const step = exact(level.step);
  const all = range(nodes.length);
  const deadline = level.deadline === null ? FOREVER : floor(over(exact(level.deadline), step));
  const lastCopy = nodes.map((node) => Math.min(lastBefore(level, node.floods), deadline));
  /** @type {Town} */
  const town = {
    level,
    place: all,
    people: nodes.map((node) => node.people),
    start: nodes.map((node) => ceil(over(plus(exact(node.start), exact(level.delay)), step))),
    places: nodes.map((node) => (node.shelter === "unlimited" ? UNLIMITED : (node.shelter ?? 0))),
    within: filled(nodes.length, -1),
    lastCopy,
    origins: all.filter((n) => nodes[n].people),
    shelters: all.filter((n) => nodes[n].shelter !== null),
    lanes: [],
  };
  const widths = new Map();
  for (const byCar of level.per_car ? [false, true] : [false]) {
    for (const back of [false, true]) {
      links.forEach((link, i) => {
        const way = byCar ? ways(link, true) : { ...link, both: link.two_way };
        if (!way || (back && !way.both)) return;
        const [tail, head] = back ? [link.to, link.from] : [link.from, link.to];
        const tau = link.steps[byCar ? 2 : Number(back)];
        const heads = byCar ? (level.per_car ?? 1) : 1;
        const time = back && !byCar ? (link.back_time ?? way.time) : way.time;
        const last = Math.min(lastCopy[tail], Math.min(lastCopy[head], lastBefore(level, link.closes)) - tau);
        const width = entry(widths, `${way.capacity} ${heads}`, () =>
          widthOf(times(times(exact(way.capacity), exact(heads)), step)),
        );
        const lastEntry = way.capacity && tail !== head ? last : -1;
        town.lanes.push({ link: i, back, byCar, time, tail, head, tau, lastEntry, ...width });
      });
    }
  }
  return town;
}

/** The town as it is drawn. Only layers differ from that. @param {Town} town */
export const flat = (town) => town.original ?? town;

/** How many may enter a lane at step t; 0 once it has closed. @param {Lane} lane @param {number} t */
export const capacity = (lane, t) => (t <= lane.lastEntry ? lane.room(t) : 0);

/** @param {Lane} lane */
export const isOpen = (lane) => lane.lastEntry >= 0;

/** The lanes into each node, and out of it. */
export const stars = cached((/** @type {Town} */ town) => {
  const tail = town.lanes.map((lane) => lane.tail);
  const head = town.lanes.map((lane) => lane.head);
  return { tail, head, into: starOf(town.people.length, head), out: starOf(town.people.length, tail) };
});

/** The cheapest ways to the nearest target. @param {Town} town @param {number[]} targets
 * @param {(lane: Lane, index: number) => number} cost more than 0; Infinity bars a lane */
export function waysTo(town, targets, cost) {
  const { into, tail, head } = stars(town);
  return tree(into, tail, head, town.lanes.map(cost), targets, (lane) => town.lanes[lane].rate);
}

/** Each node's free-flow steps to the nearest target, over the lanes that pass a test.
 * @param {Town} town @param {number[]} targets @param {(lane: Lane, index: number) => boolean} usable
 * @param {number[]} [extra] by node, what it costs to end there */
export function stepsTo(town, targets, usable, extra) {
  const { into, tail } = stars(town);
  const sources = targets.map((k) => [k, extra?.[k] ?? 0]);
  return dijkstra(into, tail, sources, (i, steps) => (usable(town.lanes[i], i) ? steps + town.lanes[i].tau : Infinity));
}

/** The last step at which each node still has an open way to a target; -1 if it never has.
 * @param {Town} town @param {number[]} targets @param {(lane: Lane) => boolean} usable */
export function latestTo(town, targets, usable = isOpen) {
  const { into, tail } = stars(town);
  const sources = targets.map((k) => [k, -town.lastCopy[k]]);
  const label = dijkstra(into, tail, sources, (i, negated) => {
    const lane = town.lanes[i];
    return usable(lane) ? -Math.min(lane.lastEntry, -negated - lane.tau) : Infinity;
  });
  return Array.from(label, (negated) => (-negated > FOREVER / 2 ? FOREVER : Math.max(0 - negated, -1)));
}

/** By node: the first step at which anyone can be there, the last from which a shelter can be
 * reached, and the steps to one. By lane: the last step at which it leads to one. */
export const bounds = cached((/** @type {Town} */ town) => {
  const { out, head } = stars(town);
  const { start, lanes } = town;
  const latest = latestTo(town, town.shelters);
  const starts = town.origins.filter((n) => start[n] <= town.lastCopy[n]).map((n) => [n, start[n]]);
  return {
    earliest: dijkstra(out, head, starts, (i, t) => (isOpen(lanes[i]) ? t + lanes[i].tau : Infinity)),
    latest,
    toShelter: stepsTo(town, town.shelters, isOpen),
    lastUseful: lanes.map((lane) => Math.min(lane.lastEntry, latest[lane.head] - lane.tau)),
  };
});

/** The town with a deadline at this step. @param {Town} town @param {number} step @returns {Town} */
export const endingAt = (town, step) => ({
  ...town,
  lastCopy: town.lastCopy.map((last) => Math.min(last, step)),
  lanes: town.lanes.map((lane) => ({ ...lane, lastEntry: Math.min(lane.lastEntry, step - lane.tau) })),
});
