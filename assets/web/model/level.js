/** A level, and the changes that a reader makes to it. As level/edits.py.
 *
 * Changes are one flat table, such as {"n3.people": 15, "l0.contraflow": 1, "deadline": 9}. They are
 * always applied to the level as written, so their order never matters, and each can be taken back.
 */

import { added } from "./exact.js";
import { entry } from "./lists.js";

/** Up to so many nodes, a level is drawn with every figure. */
export const TINY = 14;
/** More nodes than this are a town, and fewer a diagram. */
export const SKETCH = 60;

/** The level with its defaults filled in. @param {Data} data @returns {Level} */
export function levelOf({ level, defaults }) {
  return {
    ...defaults.level,
    ...level,
    nodes: (level.nodes ?? []).map((node) => ({ ...defaults.node, ...node })),
    links: (level.links ?? []).map((link) => ({ ...defaults.link, ...link })),
  };
}

/** A link's time, capacity and whether it runs both ways, in one layer; null if it is not in it.
 * @param {Link} link @param {boolean} byCar */
export function ways(link, byCar) {
  if (byCar && link.car_time !== null) {
    return { time: link.car_time, capacity: link.car_capacity ?? 0, both: link.car_two_way ?? link.two_way };
  }
  const carsOnly = link.car_time !== null && !link.time && !link.capacity;
  return byCar || carsOnly ? null : { time: link.time, capacity: link.capacity, both: link.two_way };
}

/** The capacity that stands for a road's size. @param {Link} link */
export const sizeKey = (link) => (link.car_time === null ? "capacity" : "car_capacity");

/** Whether it has one layer, and each node's people are ready together. @param {Level} level */
export const isPlain = (level) => !(level.per_car || level.ready.length || level.nodes.some((n) => n.ready.length));

/** Each one-way link's partner: the nth from A to B goes with the nth from B to A.
 * @param {Level} level @param {boolean} byCar */
export function opposites(level, byCar) {
  /** @type {Map<string, number[]>} */
  const byEnds = new Map();
  level.links.forEach((link, i) => {
    if (ways(link, byCar)?.both === false && link.from !== link.to) {
      entry(byEnds, `${link.from} ${link.to}`, () => []).push(i);
    }
  });
  /** @type {Map<number, number>} */
  const partner = new Map();
  for (const [ends, links] of byEnds) {
    const others = byEnds.get(ends.split(" ").reverse().join(" ")) ?? [];
    links.slice(0, others.length).forEach((link, n) => partner.set(link, others[n]));
  }
  return partner;
}

/** The ways in which a whole road can be made to run: 1 along the link, and -1 against it.
 * @param {Level} level @param {number} index */
export function contraflows(level, index) {
  const link = level.links[index];
  const car = ways(link, true);
  const foot = ways(link, false);
  if (!level.contraflow || link.from === link.to) return [];
  if (car ? car.both : link.two_way) return foot && !foot.both ? [1] : [1, -1];
  return opposites(level, Boolean(car)).has(index) ? [1] : [];
}

/** Give a whole road to one direction, in place. @param {Level} level @param {number} index @param {number} way */
function turnRound(level, index, way) {
  const { links } = level;
  const link = links[index];
  const key = sizeKey(link);
  const size = link[key] ?? 0;
  const other = opposites(level, key !== "capacity").get(index);
  if (other !== undefined) {
    links[index] = { ...link, [key]: added(size, links[other][key] ?? 0) };
    links[other] = { ...links[other], [key]: 0 };
    return;
  }
  links[index] = { ...link, [key]: added(size, size), [key === "capacity" ? "two_way" : "car_two_way"]: false };
  if (way > 0) return;
  const [ahead, back, driven] = link.steps;
  Object.assign(links[index], { from: link.to, to: link.from, steps: [back, ahead, driven] });
  if (link.back_time !== null) Object.assign(links[index], { time: link.back_time, back_time: link.time });
}

/** The table that a change's key is in, and its field there. @param {Level} level @param {string} key
 * @returns {[Record<string, any> | undefined, string]} */
function placeOf(level, key) {
  const [, kind, index, field] = /^([nl])(\d+)\.(\w+)$/.exec(key) ?? [];
  return kind ? [(kind === "n" ? level.nodes : level.links)[Number(index)], field] : [level, key];
}

/** The value as written of something that can be changed. @param {Level} level @param {string} key */
export function written(level, key) {
  const [table, field] = placeOf(level, key);
  return key.endsWith(".contraflow") || key === "unlimited" ? 0 : table?.[field];
}

/** @param {Level} base @param {Changes} changes @returns {Level} */
export function edited(base, changes) {
  const level = { ...base, nodes: base.nodes.map((n) => ({ ...n })), links: base.links.map((k) => ({ ...k })) };
  const turns = Object.keys(changes)
    .filter((key) => key.endsWith(".contraflow"))
    .sort();
  for (const [key, value] of Object.entries(changes)) {
    const [table, field] = placeOf(level, key);
    if (table && key !== "unlimited" && !turns.includes(key)) table[field] = value;
  }
  for (const key of turns) turnRound(level, parseInt(key.slice(1)), Number(changes[key]));
  for (const node of level.nodes) {
    node.riders = Math.min(node.riders, node.people);
    if (changes.unlimited && node.shelter !== null) node.shelter = "unlimited";
  }
  return level;
}

/** The changes with some more, less any that change nothing.
 * @param {Level} base @param {Changes} changes @param {Changes} more @returns {Changes} */
export function merged(base, changes, more) {
  const all = Object.entries({ ...changes, ...more }).filter(([key, value]) => value !== written(base, key));
  return Object.fromEntries(all.sort(([a], [b]) => (a < b ? -1 : 1)));
}
