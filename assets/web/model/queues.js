/** Follow a crowd through the roads' queues, which are first come, first served. As models/queues.py. */

import { ceil, floor } from "./exact.js";
import { withoutDeadline } from "./layers.js";
import { entry, filled, leastBy, sortedBy } from "./lists.js";
import { TooLarge } from "./network.js";
import { bounds } from "./town.js";
import { RoadMap } from "./wayfinding.js";

/** @typedef {import("./wayfinding.js").Ways} Ways */

const MOST_STEPS = 2000;

/** People who have kept together so far. @param {number} origin @param {number} people
 * @param {Partial<Group>} more @returns {Group} */
export const groupOf = (origin, people, more = {}) => ({
  origin,
  people,
  route: [],
  times: null,
  stays: false,
  obeys: false,
  pace: 1,
  legs: [],
  walked: 0,
  foundFull: [],
  ...more,
});

/** Split off so many. @param {Group} group @param {number} people */
export function part(group, people) {
  group.people -= people;
  return { ...group, people };
}

/** Whoever has no order stays at home, and whoever cannot keep to theirs gives up.
 * @param {Town} town @param {Order[]} orders */
export function followOrders(town, orders) {
  const groups = [];
  const atHome = [...town.people];
  for (const { origin, route, people, leave, timetable } of orders.filter((order) => order.people)) {
    atHome[origin] -= people;
    for (const [size, first, ...later] of timetable.length ? timetable : [[people, leave]]) {
      groups.push(groupOf(origin, size, { route, times: [Math.max(first, leave), ...later], obeys: true }));
    }
  }
  atHome.forEach((people, origin) => people && groups.push(groupOf(origin, people, { stays: true })));
  return followCrowd(town, groups, null);
}

/** Follow everyone, step by step, until they are in a shelter or give up.
 * @param {Town} town @param {Group[]} groups @param {string | null} others */
export function followCrowd(town, groups, others) {
  const crowd = new Crowd(town, others);
  for (const group of groups) crowd.setOut(group);
  while (crowd.queues.size || crowd.due.size) {
    crowd.t = crowd.queues.size ? crowd.t + 1 : Math.min(...crowd.due.keys());
    if (crowd.t > MOST_STEPS) throw new TooLarge();
    crowd.advance();
  }
  return crowd.trips;
}

/** Everyone at step `t`: due at a node, in the queue for a lane, or settled. */
class Crowd {
  t = 0;
  /** @type {Map<number, [number, Group][]>} */ due = new Map();
  /** @type {Map<number, Group[]>} */ queues = new Map();
  /** @type {Trip[]} */ trips = [];
  /** @type {Map<number, RoadMap>} by pace */ maps = new Map();
  /** @type {Map<number, number>} how many more may enter each lane at this step */ left = new Map();
  /** @type {Map<RoadMap, Ways>} the quickest ways, by this step's queues */ seen = new Map();

  /** @param {Town} town @param {string | null} others */
  constructor(town, others) {
    this.town = town;
    this.others = others;
    this.places = [...town.places];
    this.waiting = filled(town.lanes.length);
    this.full = this.filledShelters();
  }

  /** @param {number} pace */
  map(pace) {
    return entry(this.maps, pace, () => new RoadMap(this.town, pace));
  }

  /** @param {number} t @param {number} node @param {Group} group */
  expect(t, node, group) {
    entry(this.due, t, () => []).push([node, group]);
  }

  /** @param {Group} group */
  setOut(group) {
    const { town } = this;
    const { origin } = group;
    const t = Math.max(town.start[origin], group.times?.[0] ?? 0);
    if (group.stays || bounds(town).toShelter[origin] === Infinity || t > town.lastCopy[origin]) {
      this.settle(group, -1, -1);
    } else this.expect(t, origin, group);
  }

  /** One step. Those already in a queue go before those who join it now. */
  advance() {
    this.left.clear();
    this.seen.clear();
    for (const lane of sortedBy(this.queues.keys(), Number)) this.release(lane);
    for (const [node, group] of this.due.get(this.t) ?? []) this.decide(node, group); // zero-time links add to it
    this.due.delete(this.t);
  }

  /** @param {number} lane */
  room(lane) {
    return this.left.get(lane) ?? this.town.lanes[lane].room(this.t);
  }

  /** Let the front of the queue set out. Those to whom the lane has closed think again. @param {number} lane */
  release(lane) {
    const queue = this.queues.get(lane) ?? [];
    const isClosed = this.t > this.map(1).inTime[lane];
    while (queue.length && (isClosed || this.room(lane))) {
      const isLate = isClosed || this.t > this.map(queue[0].pace).inTime[lane];
      const group = part(queue[0], isLate ? queue[0].people : Math.min(queue[0].people, this.room(lane)));
      if (!queue[0].people) queue.shift();
      this.waiting[lane] -= group.people;
      if (isLate) this.expect(this.t, this.town.lanes[lane].tail, group);
      else this.enter(lane, group);
    }
    if (!queue.length) this.queues.delete(lane);
  }

  /** @param {number} lane @param {Group} group */
  enter(lane, group) {
    const { tau, head } = this.town.lanes[lane];
    const before = group.walked;
    this.left.set(lane, this.room(lane) - group.people);
    group.legs = [...group.legs, [lane, this.t]];
    group.route = group.route.slice(1);
    group.times &&= group.times.slice(1);
    group.walked += tau; // the slow are rounded along the whole way, so that short roads add up
    const steps = Math.ceil(group.walked / group.pace) - Math.ceil(before / group.pace);
    this.expect(Math.max(this.t + steps, group.times?.[0] ?? 0), head, group);
  }

  /** Join a queue, go in, or give up. @param {number} node @param {Group} group @returns {void} */
  decide(node, group) {
    const map = this.map(group.pace);
    const { t } = this;
    while (!group.route.length || t > map.lastEntry[group.route[0]]) {
      const wet = group.route.length || t > withoutDeadline(this.town).lastCopy[node];
      if (group.times && (wet || group.foundFull.length)) {
        if (!this.others) return this.giveUp(group, wet ? "flood" : "no_places"); // the order has failed
        group.times = null;
      }
      const selfish = !group.times && this.others === "selfish";
      if (selfish) group.foundFull = this.full;
      const ways = group.times ? null : selfish ? this.waysNow(map) : map.ways(t, group.foundFull);
      if (ways && selfish && ways.first[node] >= 0) return this.spread(map, ways, node, group);
      const route = ways ? ways.route(node) : [];
      if (!route) return this.giveUp(group, this.why(map, node, group.foundFull));
      group.route = route;
      if (!route.length && this.admit(node, group)) return;
    }
    this.join(map, group);
  }

  /** @param {RoadMap} map @param {Group} group */
  join(map, group) {
    const [lane] = group.route;
    if (this.t > map.inTime[lane]) return this.giveUp(group, "deadline");
    entry(this.queues, lane, () => []).push(group);
    this.waiting[lane] += group.people;
    this.release(lane);
  }

  /** About how many steps the next to come would wait to enter a lane. @param {number} lane */
  wait(lane) {
    const [p, q] = this.town.lanes[lane].ratio;
    return ceil([BigInt(Math.max(this.waiting[lane] + 1 - this.room(lane), 0)) * q, p]);
  }

  /** @param {RoadMap} map */
  waysNow(map) {
    const waits = () => new Map([...this.queues.keys()].map((lane) => [lane, this.wait(lane)]));
    return entry(this.seen, map, () => map.ways(this.t, this.full, waits()));
  }

  /** The selfish choose one by one, so each sees the queue that those before have joined.
   * @param {RoadMap} map @param {Ways} ways @param {number} node @param {Group} group */
  spread(map, ways, node, group) {
    const { lanes } = this.town;
    const best = ways.first[node];
    const isClear = !this.queues.has(best) && group.people <= this.room(best);
    const choices = isClear ? new Map([[best, 0]]) : map.choices(ways, node, this.t);
    const been = [node, ...group.legs.filter(([, t]) => t === this.t).map(([lane]) => lanes[lane].tail)];
    while (group.people) {
      const [lane] = leastBy(choices, ([k, cost]) => cost + this.wait(k)) ?? [best];
      if (lane !== best && map.passes(ways, lanes[lane].head, been)) {
        choices.delete(lane); // nobody takes a side road that leads back to where they just were
        continue;
      }
      const [p, q] = lanes[lane].ratio;
      const asQuick = this.room(lane) - this.waiting[lane] + floor([BigInt(this.wait(lane)) * p, q]);
      group.route = [lane];
      this.join(map, part(group, choices.size > 1 ? Math.min(group.people, asQuick) : group.people));
    }
  }

  /** Let in as many as there is room for. True if that is all of them. @param {number} node @param {Group} group */
  admit(node, group) {
    const doors = [node, this.town.within[node]].filter((k) => k >= 0);
    const admitted = Math.min(group.people, ...doors.map((k) => this.places[k]));
    if (admitted) this.settle(part(group, admitted), node, this.t);
    for (const k of doors) this.places[k] -= admitted;
    if (admitted && doors.some((k) => !this.places[k])) {
      this.full = this.filledShelters();
      this.seen.clear();
    }
    group.foundFull = sortedBy(new Set([...group.foundFull, node]), Number);
    return !group.people;
  }

  /** The shelters and car parks with no room. */
  filledShelters() {
    return this.town.shelters.filter((k) => !this.places[k] || this.places[this.town.within[k]] === 0);
  }

  /** Why there is no way from a node to a shelter that is not full.
   * @param {RoadMap} map @param {number} node @param {number[]} full */
  why(map, node, full) {
    if (!full.length || map.ways(0, full).route(node)) return "flood";
    return full.some((k) => this.places[this.town.within[k]]) ? "no_parking" : "no_places";
  }

  /** @param {Group} group @param {string} cause */
  giveUp(group, cause) {
    this.settle(group, -1, this.t, cause);
  }

  /** @param {Group} group @param {number} shelter @param {number} end @param {string} [cause] */
  settle({ origin, people, legs, obeys }, shelter, end, cause) {
    this.trips.push({ origin, people, legs, shelter, end, obeys, cause });
  }
}
