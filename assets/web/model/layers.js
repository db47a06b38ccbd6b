/** Turn a town with cars, or with people who leave late, into one that has neither.
 * As sten/layers.py and sten/readiness.py, whose numbering of nodes and lanes it keeps. */

import { ceil, exact, floor, minus, over, plus, times } from "./exact.js";
import { isPlain } from "./level.js";
import { cached, entry, filled, range, sum } from "./lists.js";
import { UNLIMITED, stepsTo, townOf, widthOf } from "./town.js";

/** How a doorstep's people may go. */
export const UNSEATED = 0;
const RIDERS = 1;
const SEATED = 2;
const WALKERS = 3;

/** The share that is ready by each step of a curve. @param {Level} level @param {number[][]} curve
 * @param {number} start @returns {[number, Fraction][]} */
function shares(level, curve, start) {
  const begin = plus(exact(start), exact(level.delay));
  const share = curve.map(([, part]) => exact(part));
  const steps = curve.map(([minute]) => over(plus(begin, exact(minute)), exact(level.step)));
  const first = ceil(steps[0]);
  const last = ceil(steps[curve.findIndex(([, part]) => part === 1)]);
  return range(last - first + 1).map((n) => {
    const t = first + n;
    const i = steps.findIndex((step) => ceil(step) > t);
    if (t === last) return [t, exact(1)];
    const slope = over(minus(share[i], share[i - 1]), minus(steps[i], steps[i - 1]));
    return [t, plus(share[i - 1], times(slope, minus(exact(t), steps[i - 1])))];
  });
}

/** Each group that is ready at one step, in order of node, kind and step. @param {Level} level */
function readyGroups(level) {
  /** @type {Map<string, [number, Fraction][]>} */
  const known = new Map();
  return level.nodes.flatMap((node, home) => {
    const curve = [node.ready, level.ready, [[0, 1]]].find((points) => points.length) ?? [];
    const seats = Math.min(node.cars * (level.per_car ?? 0), node.people);
    const seated = Math.max(seats - node.riders, 0);
    const sizes = [node.riders - seats + seated, seats - seated, seated, node.people - node.riders - seated];
    return sizes.flatMap((size, group) => {
      const rises = size ? entry(known, `${node.start} ${curve}`, () => shares(level, curve, node.start)) : [];
      const ready = rises.map(([, [p, q]]) => floor([BigInt(size) * p, q]));
      const groups = rises.map(([start], i) => ({ group, home, start, people: ready[i] - (ready[i - 1] ?? 0) }));
      return groups.filter(({ people }) => people);
    });
  });
}

/** By node, whether those with a seat may walk, and may drive. @param {Town} town @param {number[]} kerbs */
function choices(town, kerbs) {
  const { policy, nodes } = town.level;
  if (policy === "mix") return nodes.map(() => [true, true]);
  const reaches = (/** @type {number[]} */ ends, /** @type {boolean} */ byCar) =>
    stepsTo(town, ends, (lane) => lane.rate > 0 && lane.byCar === byCar);
  const onFoot = reaches(town.shelters, false);
  const stops = [...kerbs.filter((k) => onFoot[k] < Infinity), ...town.shelters.filter((k) => nodes[k].parking)];
  const byCar = reaches(stops, true);
  const walks = nodes.map((_, n) => (policy === "walk" ? onFoot[n] < Infinity : byCar[n] === Infinity));
  return walks.map((walk) => [walk, !walk]);
}

/** The town to solve: its layers, or itself if it needs none. @param {Level} level @returns {Town} */
export function layered(level) {
  const town = townOf(level);
  if (isPlain(level)) return town;
  const { nodes } = level;
  const n = nodes.length;
  const perCar = level.per_car ?? 0;
  const groups = readyGroups(level);
  const layers = [...range(n), ...range(perCar ? n : 0)];
  const first = layers.length;
  const place = [...layers, ...groups.map(({ home }) => home)];
  const parking = nodes.map((node) => (node.parking === "unlimited" ? UNLIMITED : node.parking * perCar));
  const kerbs = range(n).filter((k) => parking[k] && nodes[k].shelter === null);
  const carParks = perCar ? town.shelters : [];
  const places = place.map((k, i) => (i < n ? town.places[k] : 0));
  const within = filled(place.length, -1);
  for (const k of carParks) [places[n + k], within[n + k]] = [parking[k], k];

  const may = choices(town, kerbs);
  const doors = (/** @type {number} */ layer, /** @type {number} */ bound) =>
    groups.flatMap(({ group, home }, i) =>
      group === bound || (group === SEATED && may[home][layer]) ? [[first + i, layer * n + home]] : [],
    );
  const width = widthOf(exact(sum(town.people) + 1));
  const joins = [...kerbs.map((k) => [n + k, k]), ...doors(0, WALKERS), ...doors(1, RIDERS)].map(([tail, head]) => {
    const lastEntry = town.lastCopy[place[tail]];
    return { link: -1, back: false, byCar: false, time: 0, tail, head, tau: 0, lastEntry, ...width };
  });
  const roads = town.lanes.map((lane) => (lane.byCar ? { ...lane, tail: lane.tail + n, head: lane.head + n } : lane));
  return {
    level,
    place,
    people: [...filled(first), ...groups.map(({ people }) => people)],
    start: [...layers.map((k) => town.start[k]), ...groups.map(({ start }) => start)],
    places,
    within,
    lastCopy: place.map((k) => town.lastCopy[k]),
    origins: groups.map((_, i) => first + i),
    shelters: [...town.shelters, ...carParks.map((k) => n + k)],
    lanes: [...roads, ...joins],
    original: town,
    group: [...filled(first, -1), ...groups.map(({ group }) => group)],
  };
}

/** The same town, with all the time in the world. */
export const withoutDeadline = cached((/** @type {Town} */ town) =>
  town.level.deadline === null ? town : layered({ ...town.level, deadline: null }),
);
