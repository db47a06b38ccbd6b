/** The link-based model: save the most, in the least total. As models/link. */

import { freeBounds, inTurn, minimumCostFlow } from "./flow.js";
import { filled, greatest, sum } from "./lists.js";
import { EXIT, STRAND, TRAVEL, WAIT, tripsOf, unroll } from "./network.js";
import { planOf } from "./plan.js";
import { leastTolls, priceEverywhere } from "./prices.js";
import { UNLIMITED, bounds, endingAt } from "./town.js";

/** Each vertex's potential under some other tolls, as a guess. As warm_start.py. @param {Sten} sten @param {Tolls} other */
function carriedOver({ town, horizon, copyNode, copyTime, penalty }, other) {
  const shelter = filled(town.people.length);
  for (const k of town.shelters) {
    shelter[k] = Math.max(town.places[k] < UNLIMITED ? other.shelter[k] : 0, shelter[town.within[k]] ?? 0);
  }
  const { potential, origin } = priceEverywhere(town, { delay: other.delay, shelter }, horizon);
  const copies = copyNode.map((node, v) => potential(node, copyTime[v]));
  const all = [...copies, ...town.origins.map((n) => origin[n]), ...town.shelters.map((k) => shelter[k]), 0];
  return all.map((mu) => Math.min(mu, penalty));
}

/** The optimum up to a horizon. @param {Town} town @param {number} horizon @param {Tolls | null} [guess] */
function solveUpTo(town, horizon, guess) {
  const sten = unroll(town, horizon, true);
  const optimum = minimumCostFlow(
    sten,
    (arc) => arc.cost,
    freeBounds(sten),
    guess ? carriedOver(sten, guess) : undefined,
  );
  return { sten, optimum: /** @type {Optimum} */ (optimum) }; // stranding everyone is always feasible
}

/** Lengthen the horizon until, at the least prices, no later route is a bargain for anyone. By duality
 * the plan is then optimal for the endless STEN. @param {Town} town @param {Plan | null} like */
function leastTotal(town, like) {
  const { latest, toShelter } = bounds(town);
  const { origins, start } = town;
  const freeFlow = greatest(origins.filter((n) => start[n] <= latest[n]).map((n) => start[n] + toShelter[n]));
  const likely = like ? like.finish + (like.finish >> 2) + 1 : 0;
  for (let horizon = Math.max(freeFlow, likely); ; horizon += (horizon >> 1) + 2) {
    const { sten, optimum } = solveUpTo(town, horizon, like?.tolls);
    const { tolls, paid } = leastTolls(sten, optimum);
    const { origin } = priceEverywhere(town, tolls, horizon);
    if (origins.every((n, i) => origin[n] === paid[i])) return { sten, optimum, tolls };
  }
}

/** @param {Sten} sten @param {Optimum} optimum */
const finishOf = ({ arcs }, { flow }) => greatest(arcs.map((arc, i) => (arc.kind === EXIT && flow[i] ? arc.time : 0)));

/** Of the flows within the bounds, those that end first. @param {Sten} sten @param {Optimum} optimum */
function endingFirst(sten, optimum) {
  /** @type {(step: number) => Bounds} */
  const until = (step) => ({
    low: optimum.bounds.low,
    high: optimum.bounds.high.map((most, i) => (sten.arcs[i].kind === EXIT && sten.arcs[i].time > step ? 0 : most)),
  });
  let low = 0;
  let high = finishOf(sten, optimum);
  for (let trial = high - 1; low < high; trial = (low + high) >> 1) {
    const found = minimumCostFlow(sten, () => 0, until(trial));
    if (found) high = finishOf(sten, found);
    else low = trial + 1;
  }
  return until(high);
}

/** The optimal plan that ends first, then travels least, then waits at home.
 * @param {Sten} sten @param {Optimum} optimum */
function breakTies(sten, optimum) {
  /** @type {((arc: Arc) => number)[]} */
  const costs = [
    ({ kind, cost }) => (kind === TRAVEL ? cost : 0),
    ({ kind, cost }) => Number(kind === WAIT || (kind === TRAVEL && !cost)),
  ];
  return tripsOf(sten, inTurn(sten, costs, endingFirst(sten, optimum)).flow);
}

/** @param {Town} town @param {string} objective
 * @param {Plan | null} like the optimum of a similar town. It speeds up the solve, and changes no figure. */
export function solveLink(town, objective, like) {
  const { sten, optimum, tolls } = leastTotal(town, like);
  if (objective === "total") return planOf(town, breakTies(sten, optimum), tolls);

  // The earliest finish is the tightest deadline that strands no more.
  const stranded = (/** @type {Sten} */ { arcs }, /** @type {Optimum} */ { flow }) =>
    sum(flow.filter((_, i) => arcs[i].kind === STRAND));
  let low = 0;
  let high = finishOf(sten, optimum);
  while (low < high) {
    const trial = (low + high) >> 1;
    const shorter = unroll(town, trial);
    const fewest = inTurn(shorter, [(arc) => Number(arc.kind === STRAND)], freeBounds(shorter));
    if (stranded(shorter, fewest) > stranded(sten, optimum)) low = trial + 1;
    else high = trial;
  }
  const best = solveUpTo(endingAt(town, high), high);
  return planOf(town, breakTies(best.sten, best.optimum));
}
