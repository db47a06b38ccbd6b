/** Be the toll keeper: the player sets prices, and selfish evacuees answer them.
 * As playback/games/tolling.py. */

import { tr } from "../model/language.js";
import { filled, greatest, leastBy, range, sum } from "../model/lists.js";
import { minutes, pricesOf } from "../model/plan.js";
import { at, delayAt, refAndStep } from "../model/prices.js";
import { travel } from "../model/reach.js";
import { respond } from "../model/tolls.js";
import { UNLIMITED, bounds, capacity } from "../model/town.js";
import { button, row, slider, turned } from "./controls.js";
import { isAssignment } from "./download.js";
import { h } from "./elements.js";
import { selection } from "./selection.js";
import { laneName, nodeName, price } from "./words.js";

/** @param {Town} town @param {State["tolls"]} set @returns {Tolls} */
function tollsOf(town, { shelters, arcs }) {
  const shelter = filled(town.people.length);
  for (const [k, steps] of shelters) shelter[k] = steps;
  return { shelter, delay: new Map(arcs.map(([key, steps]) => [key, steps])) };
}

/** @param {number[][]} shelters @param {number[][]} arcs */
const priced = (shelters, arcs) => ({
  tolls: { shelters: shelters.filter(([, steps]) => steps > 0), arcs: arcs.filter(([, steps]) => steps > 0) },
});

/** What can be priced: the shelters that can fill, the lanes that can be used, and an arc that is selected.
 * Each has its price, how many more come than it holds, and the worth of the room that nobody takes.
 * @param {Scene} scene @param {Plan} plan @param {Tolls} tolls */
function boothsOf(scene, plan, tolls) {
  const { town, state } = scene;
  const { shelters, arcs } = state.tolls;
  const { earliest, lastUseful } = bounds(town);
  const { arc } = selection(scene);
  const doors = town.shelters
    .filter((k) => town.places[k] < UNLIMITED)
    .map((k) => ({
      select: `n${k}`,
      name: nodeName(scene, k),
      label: tr("Entry price"),
      steps: tolls.shelter[k],
      excess: Math.max(plan.arrivals[k] - town.places[k], 0),
      unsold: tolls.shelter[k] * Math.max(town.places[k] - plan.arrivals[k], 0),
      set: (/** @type {number} */ steps) => priced([...shelters.filter(([other]) => other !== k), [k, steps]], arcs),
    }));
  const roads = town.lanes.flatMap((lane, i) => {
    if (earliest[lane.tail] > lastUseful[i]) return [];
    const isOwn = (/** @type {number[]} */ [key]) => refAndStep(key)[0] === i;
    const own = arcs.filter(isOwn);
    const spare = (/** @type {number} */ key) => capacity(lane, refAndStep(key)[1]) - (travel(plan).get(key) ?? 0);
    // The first to come pay the whole toll, and it falls by a step each step, as a queue would.
    const falling = (/** @type {number} */ steps) =>
      range(steps).map((t) => [at(i, earliest[lane.tail] + t), steps - t]);
    const whole = {
      select: `l${lane.link}`,
      name: laneName(scene, i),
      label: tr("Toll on the first to come"),
      steps: greatest(own.map(([, steps]) => steps)),
      excess: sum([...travel(plan)].filter(isOwn), ([key]) => Math.max(-spare(key), 0)),
      unsold: sum(own, ([key, steps]) => steps * Math.max(spare(key), 0)),
      set: (/** @type {number} */ steps) =>
        priced(shelters, [...arcs.filter((toll) => !isOwn(toll)), ...falling(steps)]),
    };
    if (state.select[0] !== "t" || arc?.ref !== i) return [whole];
    const key = at(i, arc.time);
    const label = tr("Toll at minute {n}", { n: minutes(town, arc.time) });
    const set = (/** @type {number} */ steps) =>
      priced(shelters, [...arcs.filter(([other]) => other !== key), [key, steps]]);
    return [
      whole,
      { ...whole, select: state.select, label, steps: delayAt(tolls, i, arc.time), excess: 0, unsold: 0, set },
    ];
  });
  return [...doors, ...roads];
}

/** The scene of the game, from that of its optimum. @param {Scene} scene @returns {Scene} */
export function tolling(scene) {
  const { town, state, plan: best } = scene;
  const tolls = tollsOf(town, state.tolls);
  const truth = /** @type {Prices} */ (pricesOf(best));
  const { plan, paid, worth, bound } = respond(town, tolls, scene.steps);
  const booths = boothsOf(scene, plan, tolls);
  const won = bound === best.total;
  const worst = booths.some((booth) => booth.excess) ? "excess" : "unsold";
  const fault = won ? undefined : leastBy(booths, (booth) => -booth[worst]);
  const most = minutes(
    town,
    greatest(
      town.origins.map((n) => truth.origin[n]),
      scene.steps,
    ) + 2,
  );
  const chosen =
    leastBy(
      booths.filter((booth) => booth.select === state.select),
      (booth) => -booth.excess - booth.steps / 1e3,
    ) ?? booths[0];

  /** @type {(booth: typeof booths[0]) => import("./controls.js").Dial} */
  const dial = ({ name, label, steps, excess, set, select }) => ({
    label: name,
    note: excess ? tr("{label}; {n} too many", { label, n: excess }) : label,
    ...{ value: minutes(town, steps), most, limit: 4 * most, grain: town.level.step, alarm: excess > 0 },
    set: (value) => ({ ...set(Math.round(value / town.level.step)), select }),
  });
  let prompt = tr("These are true prices! Nothing overflows, and they prove that no plan beats {n} minutes.", {
    n: minutes(town, best.total),
  });
  if (fault?.excess) prompt = tr("{n} too many choose {name}. Raise its price.", { n: fault.excess, name: fault.name });
  else if (fault) {
    prompt = tr("Nothing overflows, but {name} charges for room that nobody takes. Lower its price.", {
      name: fault.name,
    });
  }

  const keys = {
    Enter: { label: tr("Find the fault"), does: fault ? { select: fault.select } : tr("Nothing overflows.") },
    W: {
      label: tr("True prices"),
      does: priced(
        town.shelters.map((k) => [k, truth.tolls.shelter[k]]),
        [...truth.tolls.delay],
      ),
    },
    ...(chosen && { "+": turned(dial(chosen), 1), "-": turned(dial(chosen), -1) }),
  };
  const shown =
    booths.length > 8 ? booths.filter((booth) => booth.select === chosen.select || booth === fault) : booths;
  const panel = (/** @type {App} */ app) => [
    h(
      "div",
      null,
      shown.map((booth) => slider(app, dial(booth))),
    ),
    row(tr("Everyone pays, with tolls"), price(town, paid)),
    row(tr("less price × capacity"), `− ${price(town, worth)}`),
    row(tr("Your prices prove"), price(town, bound), "sum"),
    h(
      "div.buttons",
      null,
      button(app, keys.Enter),
      !isAssignment(scene) && button(app, { ...keys.W, label: tr("Show the answer") }, { class: "plain quiet" }),
    ),
  ];
  const figures = [
    { label: tr("Your prices prove"), value: price(town, bound), role: won ? "safe" : "full" },
    { label: tr("The best plan"), value: price(town, best.total) },
  ];
  return { ...scene, plan, best, tolls, potential: null, mode: { prompt, won, figures, panel, keys } };
}
