/** A level's LP and its dual, row by row, with an optimal plan's numbers in. As analysis/duality.py.
 *
 *     minimise    sum of c x                  maximise    sum of b mu - s lambda - J theta
 *     each copy   x out - x in = b            each arc    mu tail - mu head - lambda <= c
 *     each road   x <= s                      each exit   mu - theta <= 0
 *     a shelter   sum of its exits' x <= J
 *
 * Where people are stranded, the LP is the one that comes first, to strand the fewest: only staying
 * behind costs anything, every price is 0 or 1, and the dual is the minimum cut.
 */

import { tidy } from "./exact.js";
import { cached, entry, sortedBy, sum } from "./lists.js";
import { EXIT, STRAND, TRAVEL, WAIT, arcFlow, unroll } from "./network.js";
import { minutes, pricesOf } from "./plan.js";
import { delayAt, isPerson } from "./prices.js";
import { UNLIMITED } from "./town.js";

/** The two programs of a plan that has prices, up to its finish. Each row of one is a variable of the other. */
export const programs = cached((/** @type {Plan} */ plan) => {
  const { town } = plan;
  const prices = /** @type {Prices} */ (pricesOf(plan));
  const countsPeople = sum(plan.stranded) > 0;
  const sten = unroll(town, Math.max(plan.finish, 0));
  const flow = arcFlow(sten, plan.trips);
  const price = (/** @type {number} */ steps) => (countsPeople ? Number(steps > 2 ** 43) : minutes(town, steps));
  /** @type {Map<string, Row>} */
  const primal = new Map();
  /** @type {(kind: string, ref: number, step: number, limit: number, steps: number) => Row} */
  const row = (kind, ref, step, limit, steps) =>
    entry(primal, `${[kind, ref, step]}`, () => ({ kind, ref, step, limit, value: price(steps), terms: [] }));
  const copy = (/** @type {number} */ node, /** @type {number} */ t) => {
    const supply = town.start[node] === t ? town.people[node] : 0;
    return row("copy", node, t, supply, supply ? prices.origin[node] - t : prices.potential(node, t));
  };

  const dual = sortedBy(sten.arcs.keys(), (i) => sten.arcs[i].time).flatMap((i) => {
    const { kind, ref, time, head, cost, capacity } = sten.arcs[i];
    if (kind > EXIT && !(kind === STRAND && countsPeople)) return [];
    const step = kind === STRAND ? town.start[ref] : time;
    const ends = [copy(kind === TRAVEL ? town.lanes[ref].tail : ref, step)];
    if (kind === TRAVEL || kind === WAIT) ends.push(copy(sten.copyNode[head], sten.copyTime[head]));
    if (kind === TRAVEL) ends.push(row("road", ref, time, capacity, delayAt(prices.tolls, ref, time)));
    if (kind === EXIT && town.places[ref] < UNLIMITED) {
      ends.push(row("shelter", ref, 0, town.places[ref], prices.tolls.shelter[ref]));
    }
    const limit = countsPeople ? Number(kind === STRAND) : minutes(town, cost);
    /** @type {Row} */
    const arc = { kind: ["travel", "wait", "exit", "", "strand"][kind], ref, step, limit, value: flow[i], terms: [] };
    ends.forEach((end, k) => {
      arc.terms.push({ sign: k ? -1 : 1, of: end });
      end.terms.push({ sign: k && end.kind === "copy" ? -1 : 1, of: arc });
    });
    return [arc];
  });
  const rows = sortedBy(primal.values(), ({ kind, step }) => (kind === "shelter" ? Infinity : step));
  for (const { terms } of rows) terms.sort((a, b) => b.sign - a.sign);
  const headStart = countsPeople
    ? 0
    : minutes(
        town,
        sum(town.origins, (n) => town.people[n] * town.start[n]),
      );
  const priced = (/** @type {boolean} */ isCopy) =>
    sum(rows, (r) => (r.limit && (r.kind === "copy") === isCopy ? r.limit * r.value : 0));
  const total = tidy(headStart + sum(dual, (arc) => arc.limit * arc.value));
  return {
    primal: rows,
    dual,
    countsPeople,
    headStart,
    total,
    paid: tidy(headStart + priced(true)),
    worth: tidy(priced(false)),
  };
});

/** How far a row's left side is below its right. @param {Row} row */
export const slack = ({ limit, terms }) => Number((limit - sum(terms, ({ sign, of }) => sign * of.value)).toFixed(9));

/** The arcs of the minimum cut: those whose price is a person. @param {Tolls} tolls */
export const cutArcs = (tolls) => [...tolls.delay].filter(([, delay]) => isPerson(delay)).map(([key]) => key);
