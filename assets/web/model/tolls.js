/** What selfish evacuees do under any tolls, and the lower bound that those tolls prove.
 * As analysis/games/tolls.py. */

import { inTurn } from "./flow.js";
import { greatest, sum } from "./lists.js";
import { APPEAR, EXIT, SHELTER, STRAND, TRAVEL, tripsOf, unroll } from "./network.js";
import { planOf } from "./plan.js";
import { delayAt, priceEverywhere, refAndStep } from "./prices.js";
import { UNLIMITED, capacity } from "./town.js";

/** What the tolls would bring in if everything that has one were full. @param {Town} town @param {Tolls} tolls */
export function worth(town, tolls) {
  const roads = sum(tolls.delay, ([key, toll]) => {
    const [lane, step] = refAndStep(key);
    return toll * capacity(town.lanes[lane], step);
  });
  return roads + sum(town.shelters, (k) => tolls.shelter[k] * town.places[k]);
}

/** Everyone takes their cheapest way, and ignores capacity. Where ways cost the same, they spread so that
 * the fewest overflow. Everyone must have a way. @param {Town} town @param {Tolls} tolls @param {number} horizon */
export function respond(town, tolls, horizon) {
  const { potential, origin } = priceEverywhere(town, tolls, horizon);
  const whole = unroll(
    town,
    greatest(
      town.origins.map((n) => origin[n]),
      horizon,
    ),
  );
  const mu = (/** @type {number} */ v) => potential(whole.copyNode[v], whole.copyTime[v]);
  const cheapest = whole.arcs.filter(({ kind, ref, time, tail, head, cost }) => {
    if (kind >= APPEAR) return kind !== STRAND;
    if (kind === EXIT) return mu(tail) === tolls.shelter[ref];
    return mu(tail) === cost + (kind === TRAVEL ? delayAt(tolls, ref, time) : 0) + mu(head);
  });
  // Each arc with a capacity gets a twin that has none, but is used last.
  const limited = cheapest.filter(({ kind }) => kind === TRAVEL || kind === SHELTER);
  const twins = new Set(limited.map((arc) => ({ ...arc, capacity: UNLIMITED })));
  const sten = { ...whole, arcs: [...cheapest, ...twins] };
  const { flow } = inTurn(
    sten,
    [(arc) => Number(twins.has(arc)), (arc) => arc.cost, (arc) => Number(arc.kind === TRAVEL)],
    { low: sten.arcs.map(() => 0), high: sten.arcs.map((arc) => arc.capacity) },
  );
  const paid = sum(town.origins, (n) => town.people[n] * origin[n]);
  const held = worth(town, tolls);
  return { plan: planOf(town, tripsOf(sten, flow)), paid, worth: held, bound: paid - held };
}
