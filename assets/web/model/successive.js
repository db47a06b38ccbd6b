/** Successive shortest paths, as a textbook has it. As models/successive_paths.py and stepwise.py. */

import { residualArcs } from "./flow.js";
import { filled, greatest, leastBy, range, sum } from "./lists.js";
import { STRAND, TRAVEL, TooLarge, arcFlow, tripsOf, unroll } from "./network.js";
import { planOf, pricesOf } from "./plan.js";
import { isPerson } from "./prices.js";
import { starOf, tree } from "./shortest.js";
import { isOpen } from "./town.js";

const TIES = 2 ** -30; // of a step: so little that it only breaks ties
const MOST_ARCS = 16_000;
const MOST_PATHS = 1500;

/** The residual arcs that a path may take. @param {Sten} sten @param {number[]} flow @param {boolean} undoing */
const usableArcs = (sten, flow, undoing) =>
  residualArcs(sten, flow).filter(({ arc, sign }) => sten.arcs[arc].kind !== STRAND && (undoing || sign > 0));

/** The next augmentation. `unsent` is by vertex, and `before` the potentials of the search before.
 * @param {Sten} sten @param {Turn[]} turns @param {number[]} unsent @param {number[]} before @returns {Augmentation} */
function cheapest(sten, turns, unsent, before) {
  const costs = turns.map(({ arc, sign, tail, head, cost }) => {
    if (before[tail] + before[head] === Infinity) return Infinity; // a way that is lost is never found again
    // Of equal paths, take the one that undoes the least, and then the one of fewest roads.
    return (
      cost - (before[tail] - before[head]) + TIES * (1000 * Number(sign < 0) + Number(sten.arcs[arc].kind === TRAVEL))
    );
  });
  const heads = turns.map((turn) => turn.head);
  const ways = tree(
    starOf(sten.sink + 1, heads),
    turns.map((turn) => turn.tail),
    heads,
    costs,
    [sten.sink],
  );
  const exact = before.map((mu, v) => mu + ways.cost[v]);
  const potential = exact.map(Math.round);
  const home = leastBy(
    range(exact.length).filter((v) => unsent[v] > 0 && exact[v] < Infinity),
    (v) => exact[v],
  );
  if (home === undefined) return { potential, path: [], people: 0, cost: 0 };
  const path = (ways.route(home) ?? []).map((i) => turns[i]);
  return { potential, path, people: Math.min(unsent[home], ...path.map((turn) => turn.room)), cost: potential[home] };
}

/** Each augmentation in turn, and then one with no path. @param {Sten} sten @param {boolean} undoing */
function augmentations(sten, undoing) {
  const flow = filled(sten.arcs.length);
  const unsent = [...sten.supply];
  const steps = [];
  for (let before = filled(sten.sink + 1); steps.length < MOST_PATHS; ) {
    const step = cheapest(sten, usableArcs(sten, flow, undoing), unsent, before);
    steps.push(step);
    if (!step.people) return steps;
    for (const { arc, sign } of step.path) flow[arc] += sign * step.people;
    unsent[step.path[0].tail] -= step.people;
    before = step.potential;
  }
  throw new TooLarge();
}

/** The flow after these augmentations. Those not yet sent count as stranded.
 * @param {Sten} sten @param {Augmentation[]} steps */
export function flowAfter(sten, steps) {
  const flow = filled(sten.arcs.length);
  const unsent = [...sten.supply];
  for (const { path, people } of steps.filter((step) => step.people)) {
    for (const { arc, sign } of path) flow[arc] += sign * people;
    unsent[path[0].tail] -= people;
  }
  return flow.map((people, i) => (sten.arcs[i].kind === STRAND ? unsent[sten.arcs[i].tail] : people));
}

/** The cheapest path for those left at home that undoes nothing, however late it must end. @param {Plan} plan */
export function nextGreedy({ town, trips, stranded, finish }) {
  const slowest = filled(town.people.length);
  for (const { tail, tau, rate } of town.lanes.filter(isOpen)) {
    slowest[tail] = Math.max(slowest[tail], tau + Math.ceil(1 / rate));
  }
  const sten = unroll(
    town,
    greatest(
      town.origins.map((n) => town.start[n]),
      finish,
    ) +
      1 +
      sum(slowest),
  );
  const unsent = [...filled(sten.copies), ...town.origins.map((n) => stranded[n])];
  return cheapest(sten, usableArcs(sten, arcFlow(sten, trips), false), unsent, filled(sten.sink + 1));
}

/** The optimum says how far to unroll at first. The horizon grows until no later path matters.
 * @param {Plan} optimum @param {boolean} undoing @returns {Plan} */
export function solveStepwise(optimum, undoing) {
  const { town } = optimum;
  const prices = town.origins.map((n) => pricesOf(optimum)?.origin[n] ?? 0);
  const spare = greatest(town.lanes.map((lane) => lane.tau)); // so that a student may try any road, from any copy
  for (
    let horizon = greatest(
      prices.filter((price) => !isPerson(price)),
      Math.max(optimum.finish, 0),
    );
    ;

  ) {
    const sten = unroll(town, horizon + spare);
    if (sten.arcs.length > MOST_ARCS) throw new TooLarge();
    const steps = augmentations(sten, undoing);
    const plan = planOf(town, tripsOf(sten, flowAfter(sten, steps)));
    const dearest = greatest(steps.map((step) => step.cost)); // a path that goes past a step costs at least that
    const needed = plan.saved < optimum.saved && nextGreedy(plan).people ? horizon + (horizon >> 1) + 1 : dearest;
    if (needed <= horizon) return { ...plan, stepwise: { sten, steps } };
    horizon = needed;
  }
}
