/** What a student's changes cost, and how a challenge stands. As analysis/spending.py and challenge.py,
 * for the changes that the page offers. */

import { added, ceil, exact, minus, over, tidy } from "./exact.js";
import { opposites, ways } from "./level.js";
import { sum } from "./lists.js";
import { phrase } from "./language.js";

const SHORTEST_ROAD = 0.1;

/** @param {Level} level @param {Place} node */
export const placeCost = (level, node) => node.place_cost ?? level.costs.place;
/** @param {Level} level @param {Link} link */
export const widenCost = (level, link) => (link.widen_cost ?? level.costs.widen) * Math.max(link.time, SHORTEST_ROAD);
/** @param {Level} level @param {Link} link */
export const contraflowCost = (level, link) => link.contraflow_cost ?? level.costs.contraflow;

/** A cost, or a phrase for something forbidden. @typedef {number | string} Item */

/** @param {Item[]} items */
const costOf = (items) => tidy(sum(items, (item) => (typeof item === "number" ? item : 0)));
/** @param {Item[]} items */
const forbiddenIn = (items) => [...new Set(items.filter((item) => typeof item === "string"))];

/** @param {Level} original @param {Place} old @param {Place} now @returns {Generator<Item>} */
function* nodeItems(original, old, now) {
  const spaces = (/** @type {Place} */ { parking }) => (parking === "unlimited" ? Infinity : parking);
  if (now.people < old.people) yield phrase("fewer people");
  if (old.people && now.start < old.start) yield phrase("an earlier start");
  if (now.riders < old.riders) yield phrase("more cars, or fewer riders");
  if (spaces(now) > spaces(old)) yield phrase("more parking");
  if (now.shelter === null || old.shelter === "unlimited") return;
  if (old.shelter === null) yield phrase("a new shelter");
  else if (now.shelter === "unlimited") yield phrase("an unlimited shelter");
  else if (now.shelter > old.shelter) {
    yield placeCost(original, old) * (now.shelter - old.shelter);
    if (now.shelter > (old.max_shelter ?? Infinity)) yield phrase("a shelter past its largest size");
  }
}

/** What it takes to bring a link up to a capacity. Part of a unit costs a whole one.
 * @param {Level} original @param {Link} link @param {Fraction} capacity @returns {Item[]} */
function widened(original, link, capacity) {
  const more = minus(capacity, exact(link.capacity));
  const units = more[0] > 0 ? ceil(more) : 0;
  const past = units && added(link.capacity, units) > (link.max_capacity ?? Infinity);
  return [widenCost(original, link) * units, ...(past ? [phrase("a road past its greatest width")] : [])];
}

/** @param {Level} original @param {Level} level @param {number} i @param {number | undefined} partner
 * @returns {Generator<Item>} */
function* linkItems(original, level, i, partner) {
  const old = original.links[i];
  const now = level.links[i];
  const capacity = exact(now.capacity);
  if ((now.car_capacity ?? 0) > (old.car_capacity ?? 0)) yield phrase("a better road for cars");
  if (now.capacity && !ways(old, false)) return yield phrase("a new road");
  if (now.time < (now.to === old.to ? old.time : (old.back_time ?? old.time))) yield phrase("a shorter travel time");
  if (now.capacity <= old.capacity) return;
  const plain = widened(original, old, capacity);
  const halved = old.two_way && !now.two_way;
  const taken = partner !== undefined && !level.links[partner].capacity ? original.links[partner].capacity : 0;
  const other = halved ? old.capacity : taken;
  if (!original.contraflow || !(halved || other)) return yield* plain;
  const own = halved ? over(capacity, exact(2)) : minus(capacity, exact(other));
  const turned = [...widened(original, old, own), contraflowCost(original, old)];
  // With less than both directions' capacity, it may have been made either way.
  const worse = forbiddenIn(plain).length - forbiddenIn(turned).length || costOf(plain) - costOf(turned);
  yield* now.capacity >= added(old.capacity, other) || worse > 0 ? turned : plain;
}

/** @param {Level} original @param {Level} level */
export function spending(original, level) {
  const partners = opposites(original, false);
  const items = [
    ...original.nodes.flatMap((old, n) => [...nodeItems(original, old, level.nodes[n])]),
    ...original.links.flatMap((_, i) => [...linkItems(original, level, i, partners.get(i))]),
  ];
  if (level.delay < original.delay) items.push(phrase("an earlier start"));
  if (original.policy !== "mix" && original.policy !== level.policy) items.push(phrase("other rules for cars"));
  return { cost: costOf(items), forbidden: forbiddenIn(items) };
}
