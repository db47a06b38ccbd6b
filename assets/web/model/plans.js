/** Every plan that the page shows: those that Python solved, and those that are solved here. */

import { BEHAVIOUR, solveDrill, solveNearest } from "./drill.js";
import { phrase } from "./language.js";
import { layered } from "./layers.js";
import { edited, levelOf, merged } from "./level.js";
import { solveLink } from "./link.js";
import { entry, filled, range } from "./lists.js";
import { planOf } from "./plan.js";
import { at } from "./prices.js";
import { solveStepwise } from "./successive.js";

const KEPT = 60;

/** The models that the page can solve. Each is given the town, and a way to get its optimum.
 * @type {Record<string, (town: Town, optimum: () => Plan, objective: string, like: Plan | null) => Plan>} */
const SOLVERS = {
  link: (town, _, objective, like) => solveLink(town, objective, like),
  nearest: (town) => solveNearest(town),
  drill: (town, optimum) => solveDrill(town, optimum()),
  successive: (_, optimum) => solveStepwise(optimum(), true),
  greedy: (_, optimum) => solveStepwise(optimum(), false),
};

/** A plan as export/web/plans.py writes it. @param {Town} town @param {Shipped} shipped */
export function unpacked(town, { trips, causes, tolls }) {
  const read = trips.map(([origin, people, shelter, end, obeys, ...moves], i) => {
    let t = 0;
    const legs = range(moves.length / 2).map((k) => [moves[2 * k], (t += moves[2 * k + 1])]);
    return { origin, people, shelter, end, obeys: Boolean(obeys), legs, cause: causes[i] };
  });
  if (!tolls) return planOf(town, read);
  const shelter = filled(town.people.length);
  town.shelters.forEach((k, i) => (shelter[k] = tolls.shelters[i]));
  return planOf(town, read, { shelter, delay: new Map(tolls.delays.map(([lane, t, delay]) => [at(lane, t), delay])) });
}

export class Plans {
  /** @type {Map<string, Plan>} */ known = new Map();
  /** @type {Map<string, Town>} */ towns = new Map();

  /** @param {Data} data */
  constructor(data) {
    this.solves = data.solves;
    this.base = levelOf(data);
    // A stepwise plan is no use without its steps, so it is solved again.
    const usable = data.plans.filter(({ model }) => !(data.solves && ["successive", "greedy"].includes(model)));
    this.shipped = new Map(usable.map((plan) => [this.key(plan.changes, plan.model, plan.objective), plan]));
    this.opening = data.plans[0];
  }

  /** A plan of the level as written, which every page has. */
  get first() {
    return this.get({}, this.opening.model, this.opening.objective);
  }

  /** The changes that this model heeds. @param {Changes} changes @param {string} model */
  heeded(changes, model) {
    const all = Object.entries(merged(this.base, {}, changes));
    return Object.fromEntries(all.filter(([key]) => model === "drill" || !BEHAVIOUR.includes(key)));
  }

  /** @param {Changes} changes @param {string} model @param {string} objective */
  key(changes, model, objective) {
    return JSON.stringify([this.heeded(changes, model), model, model === "link" && objective]);
  }

  /** @param {Changes} changes */
  town(changes) {
    return remembered(this.towns, JSON.stringify(changes), () => layered(edited(this.base, changes)));
  }

  /** Why there can be no such plan here, as a phrase; nothing if there can.
   * @param {Changes} changes @param {string} model @param {string} objective */
  whyNot(changes, model, objective) {
    if (this.shipped.has(this.key(changes, model, objective))) return "";
    if (!this.solves) return phrase("This town is too large to solve in a browser. Open it in evacsim to change it.");
    if (model in SOLVERS) return "";
    return phrase("The page cannot solve “{model}”, and has no such plan of this town as it stands.");
  }

  /** @param {Changes} changes @returns {Plan} */
  get(changes, model = "link", objective = "total") {
    const key = this.key(changes, model, objective);
    return remembered(this.known, key, () => {
      const town = this.town(this.heeded(changes, model));
      const shipped = this.shipped.get(key);
      if (shipped) return unpacked(town, shipped);
      // It is always the same plan that helps, so that the routes do not depend on what was tried before.
      const like = model === "link" && key !== this.key({}, "link", "total") ? this.get({}) : null;
      return SOLVERS[model](town, () => this.get(changes), objective, like);
    });
  }
}

/** `entry`, forgetting what was used longest ago. @template V
 * @param {Map<string, V>} map @param {string} key @param {() => V} make */
function remembered(map, key, make) {
  const value = entry(map, key, make);
  map.delete(key);
  map.set(key, value);
  if (map.size > KEPT) map.delete([...map.keys()][0]);
  return value;
}
