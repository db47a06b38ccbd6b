/** Who can make it: how long each place takes to reach safety, and how much it has to spare.
 * As analysis/reach.py. Times are minutes, and on empty roads everyone walks. */

import { tidy } from "./exact.js";
import { cached, commonest, count, entry, filled, range } from "./lists.js";
import { flatTrips, minutes } from "./plan.js";
import { at, refAndStep } from "./prices.js";
import { dijkstra, starOf, tree } from "./shortest.js";
import { FOREVER, capacity, flat, isOpen, latestTo, stars, stepsTo } from "./town.js";

/** The multiples of every link's time at which the race with the water is run. */
const STRETCHES = [0, ...range(23).map((i) => 2 ** ((i - 6) / 4))];

/** @param {Lane} lane */
export const isWalkway = (lane) => lane.rate > 0 && !lane.byCar;
/** @param {Town} town */
export const openShelters = (town) => town.shelters.filter((k) => town.places[k]);

/** The origin nearest to each node by road, whose figures it takes; -1 if no road leads to one. */
const homes = cached((/** @type {Town} */ { level: { links }, origins, people }) => {
  const tail = [...links.map((k) => k.from), ...links.map((k) => k.to)];
  const head = [...links.map((k) => k.to), ...links.map((k) => k.from)];
  const time = [...links, ...links].map((k) => (k.time || k.car_time || 0) + 1e-9);
  const ways = tree(starOf(people.length, head), tail, head, time, origins);
  return people.map((own, n) => (own ? n : (head[ways.route(n)?.pop() ?? -1] ?? -1)));
});

/** The time to the nearest shelter on empty, dry roads. */
export const emptyTime = cached((/** @type {Town} */ town) =>
  Array.from(stepsTo(town, openShelters(town), isWalkway), (steps) => minutes(town, steps)),
);

/** The last minute to leave on empty roads: Infinity if any will do, and -Infinity if none. */
export const latestMinute = cached((/** @type {Town} */ town) =>
  latestTo(town, openShelters(town), (lane) => isWalkway(lane) && isOpen(lane)).map((step) =>
    step < 0 ? -Infinity : step === FOREVER ? Infinity : minutes(town, step),
  ),
);

/** The minute at which the last of a place's people can set out. */
export const readyMinute = cached((/** @type {Town} */ town) => {
  const { level } = town;
  const own = level.nodes.map(({ start, ready }) => {
    const [last] = (ready.length ? ready : level.ready).find(([, share]) => share === 1) ?? [0];
    return tidy(start + level.delay + last);
  });
  return homes(town).map((home, n) => own[home] ?? own[n]);
});

/** The slowest pace that beats the water, as a share of the level's own: 0 if any, Infinity if none. */
export const slowestPace = cached((/** @type {Town} */ town) => {
  const { level, lanes } = town;
  const { into, tail } = stars(town);
  const floods = level.nodes.map((node) => Math.min(node.floods ?? Infinity, level.deadline ?? Infinity));
  const negated = STRETCHES.map((stretch) =>
    dijkstra(
      into,
      tail,
      openShelters(town).map((k) => [k, -floods[k]]),
      (i, label) => {
        const leave = Math.min(-label, level.links[lanes[i].link].closes ?? Infinity) - stretch * lanes[i].time;
        return isWalkway(lanes[i]) ? -Math.min(leave, floods[tail[i]]) : Infinity;
      },
    ),
  );
  return readyMinute(town).map((start, n) => {
    const spare = negated.map((labels) => -labels[n] - start);
    const last = spare.length - 1;
    if (spare[0] <= 0 || spare[last] === Infinity) return spare[0] > 0 ? 0 : Infinity;
    const i = Math.min(spare.filter((left) => left > 0).length, last);
    const fall = (spare[i - 1] - spare[i]) / (STRETCHES[i] - STRETCHES[i - 1]);
    return Number((fall / (fall * STRETCHES[i - 1] + spare[i - 1])).toFixed(6));
  });
});

/** The time from its start until the last of a place's people is safe; Infinity if none is. */
export const plannedTime = cached((/** @type {Plan} */ plan) => {
  const town = flat(plan.town);
  const last = filled(town.people.length, -1);
  const empty = emptyTime(town);
  for (const { origin, shelter, end } of flatTrips(plan)) if (shelter >= 0) last[origin] = Math.max(last[origin], end);
  const own = last.map((end, n) => (end < 0 ? Infinity : minutes(town, end - town.start[n])));
  return homes(town).map((home, n) => {
    if (town.people[n] || town.places[n]) return town.people[n] ? own[n] : 0;
    const delay = home < 0 ? 0 : own[home] - (empty[home] < Infinity ? empty[home] : 0);
    return Math.max(tidy(empty[n] + delay), 0);
  });
});

/** The people who enter each lane at each step. */
export const travel = cached((/** @type {Plan} */ plan) => {
  /** @type {Map<number, number>} */
  const people = new Map();
  for (const trip of flatTrips(plan)) for (const [lane, t] of trip.legs) count(people, at(lane, t), trip.people);
  return people;
});

/** How many take each lane, and for how long each link is full. */
export const roadUse = cached((/** @type {Plan} */ plan) => {
  const { lanes, level } = flat(plan.town);
  const users = filled(lanes.length);
  const full = level.links.map(() => new Set());
  for (const [key, people] of travel(plan)) {
    const [lane, t] = refAndStep(key);
    users[lane] += people;
    if (people >= capacity(lanes[lane], t) - 1e-6) full[lanes[lane].link].add(t);
  }
  return { users, fullMinutes: full.map((steps) => minutes(plan.town, steps.size)) };
});

/** By node, and by link: the shelter that most of its people make for; -1 if there is none. */
export const destinations = cached((/** @type {Plan} */ plan) => {
  const town = flat(plan.town);
  const { links } = town.level;
  const empty = emptyTime(town);
  /** @type {Map<number, Map<number, number>>[]} */
  const [living, passing, taking] = [new Map(), new Map(), new Map()];
  for (const { origin, legs, shelter, people } of flatTrips(plan).filter((trip) => trip.shelter >= 0)) {
    count(
      entry(living, origin, () => new Map()),
      shelter,
      people,
    );
    for (const [lane] of legs) {
      count(
        entry(passing, town.lanes[lane].head, () => new Map()),
        shelter,
        people,
      );
      count(
        entry(taking, town.lanes[lane].link, () => new Map()),
        shelter,
        people,
      );
    }
  }
  const nodes = homes(town).map((home, n) => {
    if (!town.people[n] && town.places[n]) return n;
    return (town.people[n] ? undefined : commonest(passing.get(n))) ?? commonest(living.get(home)) ?? -1;
  });
  return {
    nodes,
    links: links.map((k, i) => commonest(taking.get(i)) ?? nodes[empty[k.to] > empty[k.from] ? k.to : k.from]),
  };
});
