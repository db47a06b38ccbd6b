/** How people with no order find their way: by the map, or by the queues of the moment.
 * As models/wayfinding.py. */

import { withoutDeadline } from "./layers.js";
import { entry, sortedBy } from "./lists.js";
import { arcsAt } from "./shortest.js";
import { lastBefore, stars, waysTo } from "./town.js";

/** @typedef {ReturnType<waysTo>} Ways */

/** The last step at which someone of this pace may enter each lane, and be off it in time.
 * @param {Town} town @param {number} pace */
const lastEntries = ({ level, lanes, lastCopy }, pace) =>
  lanes.map(({ link, head, tau, lastEntry }) => {
    const offBy = Math.min(lastCopy[head], lastBefore(level, level.links[link]?.closes ?? null));
    return Math.min(lastEntry, offBy - Math.ceil(tau / pace));
  });

/** The roads, as those of one pace know them: which are closed now, but not which soon will be. */
export class RoadMap {
  /** @type {Map<string, Ways>} */
  empty = new Map();

  /** @param {Town} town @param {number} pace */
  constructor(town, pace) {
    this.inTime = lastEntries(town, pace);
    // A deadline ends the count. It closes no road, so nobody goes another way because of it.
    this.town = withoutDeadline(town);
    this.lastEntry = lastEntries(this.town, pace);
    this.closings = sortedBy(new Set([...this.lastEntry, ...this.town.lastCopy]), (step) => -step);
    // Routes of equal steps are told apart by their unrounded times, then by fewer links.
    this.cost = town.lanes.map(({ tau, time }) => tau / pace + (1e-5 * time) / town.level.step + 1e-8);
  }

  /** The quickest ways at step t to a shelter that is not full, with these waits by lane.
   * @param {number} t @param {number[]} full @param {Map<number, number>} [waits] */
  ways(t, full, waits) {
    const { town } = this;
    const past = this.closings.find((step) => step < t) ?? -1;
    const search = () => {
      const shelters = town.shelters.filter((k) => !full.includes(k) && town.lastCopy[k] > past);
      return waysTo(town, shelters, (_, i) =>
        this.lastEntry[i] > past ? this.cost[i] + (waits?.get(i) ?? 0) : Infinity,
      );
    };
    return waits?.size ? search() : entry(this.empty, `${past} ${full}`, search);
  }

  /** Each open lane from a node, and the cost of going that way, less the wait to enter it.
   * @param {Ways} ways @param {number} node @param {number} t */
  choices(ways, node, t) {
    const lanes = arcsAt(stars(this.town).out, node).filter((lane) => t <= this.lastEntry[lane]);
    return new Map(lanes.map((lane) => [lane, this.cost[lane] + ways.cost[this.town.lanes[lane].head]]));
  }

  /** Whether the way from a node leads through any of the others.
   * @param {Ways} ways @param {number} node @param {number[]} others */
  passes(ways, node, others) {
    const nearest = Math.min(...others.map((other) => ways.cost[other]));
    while (!others.includes(node) && ways.cost[node] > nearest) node = this.town.lanes[ways.first[node]].head;
    return others.includes(node);
  }
}
