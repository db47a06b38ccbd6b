/** The link-based model: save the most, in the least total. As models/link. */

import { freeBounds, inTurn, minimumCostFlow } from "./flow.js";
import { greatest, sum } from "./lists.js";
import { EXIT, STRAND, TRAVEL, WAIT, tripsOf, unroll } from "./network.js";
import { planOf } from "./plan.js";
import { leastTolls, priceEverywhere } from "./prices.js";
import { bounds, endingAt } from "./town.js";

/** The optimum up to a horizon. @param {Town} town @param {number} horizon */
function solveUpTo(town, horizon) {
  const sten = unroll(town, horizon, true);
  return { sten, optimum: inTurn(sten, [(arc) => arc.cost], freeBounds(sten)) };
}

/** Lengthen the horizon until, at the least prices, no later route is a bargain for anyone. By duality
 * the plan is then optimal for the endless STEN. @param {Town} town @param {number} guess at the finish */
function leastTotal(town, guess) {
  const { latest, toShelter } = bounds(town);
  const { origins, start } = town;
  const freeFlow = greatest(origins.filter((n) => start[n] <= latest[n]).map((n) => start[n] + toShelter[n]));
  for (let horizon = Math.max(freeFlow, guess); ; horizon += (horizon >> 1) + 2) {
    const { sten, optimum } = solveUpTo(town, horizon);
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
 * @param {number} guess at the finish. It speeds up the solve, and changes no figure. */
export function solveLink(town, objective, guess = 0) {
  const { sten, optimum, tolls } = leastTotal(town, guess);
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
