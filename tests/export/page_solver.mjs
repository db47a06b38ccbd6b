// Runs the page's model on the cases of test_page_solver.py, from standard input to standard output.

import { readFileSync } from "node:fs";

import { reasons } from "../../assets/web/model/causes.js";
import { solveDrill } from "../../assets/web/model/drill.js";
import { programs } from "../../assets/web/model/duality.js";
import { handIn } from "../../assets/web/model/handin.js";
import { improve } from "../../assets/web/model/improving.js";
import { minutes, planOf, pricesOf } from "../../assets/web/model/plan.js";
import { Plans, unpacked } from "../../assets/web/model/plans.js";
import { at } from "../../assets/web/model/prices.js";
import { followOrders } from "../../assets/web/model/queues.js";
import { emptyTime, latestMinute, plannedTime, roadUse, slowestPace } from "../../assets/web/model/reach.js";
import { spending } from "../../assets/web/model/spending.js";
import { respond } from "../../assets/web/model/tolls.js";
import { flat } from "../../assets/web/model/town.js";

const figures = ({ town, saved, total, finish }) => [saved, minutes(town, total), finish < 0 ? null : minutes(town, finish)];

const JOBS = {
  link({ plans, changes }) {
    const plan = plans.get(changes);
    const { town, tolls, trips } = plan;
    const prices = pricesOf(plan);
    const steps = Array.from({ length: plan.finish + 1 }, (_, t) => t);
    return {
      figures: figures(plan),
      shelters: town.shelters.map((k) => tolls.shelter[k]),
      origins: town.origins.map((n) => prices.origin[n]),
      potentials: steps.map((t) => town.level.nodes.map((_, n) => prices.potential(n, t))),
      trips,
    };
  },
  model: ({ plans, changes }, model, objective) => figures(plans.get(changes, model, objective)),
  paths({ plans, changes }) {
    const { steps } = plans.get(changes, "successive").stepwise;
    return steps.map(({ cost, people }) => [cost, people]);
  },
  drill({ plans, changes }, optimum, behaviour) {
    const town = plans.town({ ...changes, ...behaviour });
    return figures(solveDrill(town, unpacked(town, optimum)));
  },
  duality({ plans, changes }) {
    const { total, paid, worth } = programs(plans.get(changes));
    return [total, paid - worth];
  },
  reach({ plans, changes }, shipped) {
    const plan = unpacked(plans.town(changes), shipped);
    const town = flat(plan.town);
    const why = [...reasons(plan)].map(([n, { cause }]) => [n, cause]);
    const time = town.origins.map((n) => plannedTime(plan)[n]);
    const pace = town.origins.map((n) => slowestPace(town)[n]);
    return { why, time, pace, empty: emptyTime(town), latest: latestMinute(town), full: roadUse(plan).fullMinutes };
  },
  bill({ plans, changes }) {
    const { cost, forbidden } = spending(plans.base, plans.town(changes).level);
    return [cost, forbidden.sort()];
  },
  routes({ plans, changes }, orders) {
    const best = plans.get(changes);
    const carriedOut = (given) => planOf(best.town, followOrders(best.town, given));
    const scores = [figures(carriedOut(orders))];
    for (let change; (change = improve(carriedOut(orders), best)); ) scores.push(figures(carriedOut((orders = change.orders))));
    return scores;
  },
  tolls({ plans, changes }, shelter, arcs) {
    const best = plans.get(changes);
    const delay = new Map(arcs.map(([lane, step, toll]) => [at(lane, step), toll]));
    const { paid, worth } = respond(best.town, { shelter, delay }, Math.max(best.finish, 1));
    return [paid, worth];
  },
  file: ({ plans, changes, defaults }) => handIn(defaults, plans.base, flat(plans.town(changes)), {}),
};

const { defaults, cases } = JSON.parse(readFileSync(0, "utf8"));
const answers = cases.map(({ level, changes, jobs }) => {
  const plans = new Plans({ level, defaults, solves: true, plans: [] });
  return Object.fromEntries(Object.entries(jobs).map(([name, [job, ...given]]) => [name, JOBS[job]({ plans, changes, defaults }, ...given)]));
});
console.log(JSON.stringify(answers, (_, value) => (value === Infinity || value === -Infinity ? `${value}` : value)));
