/** The STEN as arrays of arcs, and the passage between its flows and trips. As sten/network.py. */

import { cached, entry, filled, range, sum } from "./lists.js";
import { UNLIMITED, bounds, capacity } from "./town.js";

/** The kinds of arc. `ref` is the lane of a travel arc, and the node of any other. */
export const TRAVEL = 0;
export const WAIT = 1;
export const EXIT = 2;
export const APPEAR = 3;
export const STRAND = 4;
export const SHELTER = 5;

/** A problem that would keep the page from answering for too long. */
export class TooLarge extends Error {}
const MOST_WORK = 5e7; // arcs times steps

/** The STEN up to `horizon`, less the copies that nobody reaches or that lead to no shelter.
 * Its vertices are the copies, a home for each origin, a collector for each shelter, and the sink.
 * @param {Town} town @param {number} horizon
 * @param {boolean} shortcuts whether one arc stands for each whole wait at home @returns {Sten} */
export function unroll(town, horizon, shortcuts = false) {
  const { origins, shelters, lanes } = town;
  const n = town.people.length;
  if ((n + lanes.length) * horizon * horizon > MOST_WORK) throw new TooLarge();
  const { earliest: first, latest, toShelter } = bounds(town);
  const last = latest.map((step, node) => Math.min(step, horizon - toShelter[node]));
  // The people at a doorstep can as well wait in the street.
  for (const door of town.original ? origins : []) last[door] = Math.min(last[door], town.start[door]);
  /** @type {number[]} */
  const copyNode = [];
  const copyTime = [];
  const number = filled((horizon + 1) * n, -1);
  for (let t = 0; t <= horizon; t++) {
    for (let node = 0; node < n; node++) {
      if (t < first[node] || t > last[node]) continue;
      number[t * n + node] = copyNode.push(node) - 1;
      copyTime.push(t);
    }
  }
  const copies = copyNode.length;
  const firstCollector = copies + origins.length;
  const sink = firstCollector + shelters.length;
  const penalty = 4 * (shelters.length + 1) * (horizon + 1);
  const people = origins.map((node) => town.people[node]);
  const supply = [...filled(copies), ...people, ...filled(shelters.length), -sum(people)];
  /** @type {Arc[]} */
  const arcs = [];
  /** @type {(kind: number, ref: number, time: number, tail: number, head: number, cost: number, room?: number) => void} */
  const add = (kind, ref, time, tail, head, cost, room = UNLIMITED) => {
    if (tail >= 0 && head >= 0) arcs.push({ kind, ref, time, tail, head, cost, capacity: room });
  };
  const copy = (/** @type {number} */ node, /** @type {number} */ t) => number[t * n + node] ?? -1;

  lanes.forEach((lane, i) => {
    for (let t = first[lane.tail]; t <= last[lane.tail]; t++) {
      const room = capacity(lane, t);
      if (room) add(TRAVEL, i, t, copy(lane.tail, t), copy(lane.head, t + lane.tau), lane.tau, room);
    }
  });
  for (let node = 0; node < n; node++) {
    for (let t = first[node]; t < last[node]; t++) add(WAIT, node, t, copy(node, t), copy(node, t + 1), 1);
  }
  shelters.forEach((k, i) => {
    for (let t = first[k]; t <= last[k]; t++) add(EXIT, k, t, copy(k, t), firstCollector + i, 0);
  });
  origins.forEach((node, i) => {
    const until = shortcuts ? last[node] : town.start[node];
    for (let t = town.start[node]; t <= until; t++) add(APPEAR, node, t, copies + i, copy(node, t), t);
  });
  origins.forEach((node, i) => add(STRAND, node, 0, copies + i, sink, penalty));
  shelters.forEach((k, i) => {
    const onward = town.within[k] < 0 ? sink : firstCollector + shelters.indexOf(town.within[k]);
    add(SHELTER, k, 0, firstCollector + i, onward, 0, town.places[k]);
  });
  return { town, horizon, copyNode, copyTime, copies, firstCollector, sink, penalty, supply, arcs };
}

/** Every arc that a trip takes, as its kind, ref and step. @param {Town} town @param {Trip} trip */
export function movesOf(town, { origin, legs, shelter, end }) {
  if (shelter < 0) return [[STRAND, origin, 0]];
  let node = origin;
  let t = town.start[origin];
  const moves = [[APPEAR, origin, t]];
  for (const [lane, leave] of [...legs, [-1, end]]) {
    for (; t < leave; t++) moves.push([WAIT, node, t]);
    if (lane < 0) break;
    moves.push([TRAVEL, lane, t]);
    [node, t] = [town.lanes[lane].head, t + town.lanes[lane].tau];
  }
  const doors = [shelter, town.within[shelter]].filter((k) => k >= 0);
  return [...moves, [EXIT, shelter, end], ...doors.map((k) => [SHELTER, k, 0])];
}

const indices = cached(
  (/** @type {Sten} */ sten) => new Map(sten.arcs.map(({ kind, ref, time }, i) => [`${[kind, ref, time]}`, i])),
);

/** The arcs that a trip takes. @param {Sten} sten @param {Trip} trip */
export const arcsOf = (sten, trip) => movesOf(sten.town, trip).map((move) => indices(sten).get(`${move}`) ?? -1);

/** The people on each arc. The stranded stay at home. @param {Sten} sten @param {Trip[]} trips */
export function arcFlow(sten, trips) {
  const flow = filled(sten.arcs.length);
  for (const trip of trips) for (const arc of arcsOf(sten, trip)) if (arc >= 0) flow[arc] += trip.people;
  return flow;
}

/** A flow as trips. People keep their trips from `before` wherever they can.
 * @param {Sten} sten @param {ArrayLike<number>} flow @param {Trip[]} before @returns {Trip[]} */
export function tripsOf(sten, flow, before = []) {
  const { arcs } = sten;
  const left = Array.from(flow);
  /** @type {Trip[]} */
  const trips = [];
  const drain = (/** @type {number[]} */ path, most = Infinity) => {
    const people = Math.min(most, ...path.map((arc) => left[arc]));
    for (const arc of path) left[arc] -= people;
    return people;
  };
  for (const trip of before) {
    const people = drain(arcsOf(sten, trip), trip.people);
    if (people) trips.push({ ...trip, people });
  }
  /** @type {Map<number, number[]>} */
  const out = new Map();
  for (const arc of range(arcs.length)) if (left[arc]) entry(out, arcs[arc].tail, () => []).push(arc);
  const onward = (/** @type {number} */ vertex) => out.get(vertex)?.find((arc) => left[arc]) ?? -1;

  sten.town.origins.forEach((origin, i) => {
    while (onward(sten.copies + i) >= 0) {
      const path = [];
      const passed = [sten.copies + i];
      for (let vertex = passed[0]; vertex < sten.firstCollector; ) {
        path.push(onward(vertex));
        vertex = arcs[path[path.length - 1]].head;
        const circle = passed.indexOf(vertex); // of roads that take no time: drop it
        if (circle >= 0) drain(path.splice(circle));
        passed.splice(circle < 0 ? passed.length : circle, Infinity, vertex);
      }
      const last = arcs[path[path.length - 1]];
      const legs = path.filter((arc) => arcs[arc].kind === TRAVEL).map((arc) => [arcs[arc].ref, arcs[arc].time]);
      const [shelter, end] = last.kind === EXIT ? [last.ref, last.time] : [-1, -1];
      trips.push({ origin, people: drain(path), legs, shelter, end });
    }
  });
  return trips;
}
