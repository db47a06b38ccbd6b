/** What a reader can change in the town, as dials and actions. As app/actions/editing.py. */

import { duration } from "../model/census.js";
import { tidy } from "../model/exact.js";
import { tr } from "../model/language.js";
import { contraflows, merged, opposites, sizeKey, ways, written } from "../model/level.js";
import { greatest, sortedBy, sum } from "../model/lists.js";
import { minutes } from "../model/plan.js";
import { roadUse } from "../model/reach.js";
import { contraflowCost, placeCost, widenCost } from "../model/spending.js";
import { bounds, flat } from "../model/town.js";
import { selection } from "./selection.js";
import { nodeName } from "./words.js";

/** @typedef {import("./controls.js").Dial} Dial */

/** The state with some more changes. @param {Scene} scene @param {Changes} more */
export const edit = ({ plans, state }, more) => ({ edits: merged(plans.base, state.edits, more) });

/** A value as the reader set it, before any contraflow or lifting of limits. @param {Scene} scene @param {string} key */
export const valueOf = ({ plans, state }, key) => (key in state.edits ? state.edits[key] : written(plans.base, key));

/** The dial of one key. Where the page cannot solve, it has the sizes that Python solved.
 * @param {Scene} scene @param {string} key @param {string} label @param {Partial<Dial>} more @returns {Dial} */
function dial(scene, key, label, more = {}) {
  const set = (/** @type {number} */ value) => edit(scene, { [key]: value });
  const stops = scene.data.stops[key];
  const own = Number(written(scene.plans.base, key)) || 0;
  const most = Math.max(3 * own, greatest(stops ?? []), 20);
  const isBound =
    stops &&
    scene.plans.whyNot({ [key]: -1 }, scene.state.view === "compare" ? scene.state.rival : scene.state.model, "");
  return { label, value: valueOf(scene, key), set, most, ...(isBound && { stops }), ...more };
}

/** @param {Scene} scene @param {number} each */
const costs = ({ plans }, each) => (plans.base.challenge ? tr("each costs {n}", { n: each }) : undefined);

/** @param {Scene} scene @param {string} key @param {string} label @returns {Dial} */
const minuteDial = (scene, key, label) =>
  dial(scene, key, label, {
    grain: Math.max(scene.town.level.step, 1),
    most: Math.ceil(written(scene.plans.base, key)) + 15,
    limit: 1e4,
  });

/** The dials of a node, its size first. @param {Scene} scene @param {number} n */
function nodeDials(scene, n) {
  const { base } = scene.plans;
  const node = base.nodes[n];
  const dials = [];
  const key = `n${n}.shelter`;
  const places = valueOf(scene, key);
  if (places !== null) {
    const limit = base.challenge ? (node.max_shelter ?? undefined) : undefined;
    const everyone = scene.plan.saved;
    const unlimited = places === "unlimited" && {
      value: Math.ceil(scene.plan.arrivals[n]),
      shown: "∞",
      most: everyone,
      limit: Math.ceil(scene.plan.arrivals[n]),
    };
    const lifted = scene.state.edits.unlimited && { shown: "∞", set: () => tr("The shelters' limits are lifted.") };
    const most = limit ?? (node.shelter === "unlimited" ? everyone : undefined);
    dials.push(
      dial(scene, key, tr("Shelter places"), {
        round: true,
        limit,
        ...(most && { most }),
        note: costs(scene, placeCost(base, node)),
        ...unlimited,
        ...lifted,
      }),
    );
  }
  if (base.challenge) return dials; // it allows only works
  if (node.people || valueOf(scene, `n${n}.people`) || places === null) {
    dials.push(dial(scene, `n${n}.people`, tr("People"), { round: true }));
  }
  if (scene.town.people[n]) dials.push(minuteDial(scene, `n${n}.start`, tr("Start minute")));
  if (base.per_car && places !== null && node.parking !== "unlimited") {
    dials.push(dial(scene, `n${n}.parking`, tr("Parking, in cars"), { round: true }));
  }
  return dials;
}

/** The dials of a road, its size first. @param {Scene} scene @param {number} i */
function linkDials(scene, i) {
  const { base } = scene.plans;
  const link = base.links[i];
  const grain = (/** @type {number} */ size) => (size < 4 && size % 1 ? 0.1 : 1);
  const limit = base.challenge ? (link.max_capacity ?? undefined) : undefined;
  const foot = { round: true, grain: grain(link.capacity), limit, note: costs(scene, widenCost(base, link)) };
  const car = { round: true, grain: grain(link.car_capacity ?? 0) };
  return [
    ...(ways(link, true) ? [dial(scene, `l${i}.car_capacity`, tr("Cars per minute"), car)] : []),
    ...(ways(link, false) ? [dial(scene, `l${i}.capacity`, tr("Capacity per minute"), foot)] : []),
  ];
}

/** The dials of whatever is selected. @param {Scene} scene */
export function dialsOf(scene) {
  const { node, link } = selection(scene);
  return node >= 0 ? nodeDials(scene, node) : link >= 0 ? linkDials(scene, link) : [];
}

/** @param {Scene} scene */
export const delayDial = (scene) => minuteDial(scene, "delay", tr("Warning late by"));

/** With no deadline, it stands at the finish. @param {Scene} scene @returns {Dial} */
export function deadlineDial(scene) {
  const end = Math.ceil(minutes(scene.town, duration(scene.plans.first)));
  const none = valueOf(scene, "deadline") === null && {
    value: Math.ceil(minutes(scene.town, scene.steps)),
    shown: "–",
  };
  return { ...minuteDial(scene, "deadline", tr("Deadline")), most: Math.ceil(1.5 * end), ...none };
}

/** @param {Scene} scene @param {"obey" | "slow"} key */
export const shareDial = (scene, key) =>
  dial(scene, key, key === "obey" ? tr("Who obeys, %") : tr("Who is slow, %"), { grain: 5, most: 100, limit: 100 });

/** Close a shelter or a road, or open it as it first was. @param {Scene} scene @param {string} select @returns {Action} */
export function closing(scene, select = "") {
  const { node, link } = selection(scene);
  const { base } = scene.plans;
  const name = select || (node >= 0 ? `n${node}` : `l${link}`);
  const road = name[0] === "l" && base.links[Number(name.slice(1))];
  const fields = road ? ["capacity", sizeKey(road)] : ["shelter"];
  const keys = fields.map((field) => `${name}.${field}`);
  if (!road && (valueOf(scene, keys[0]) ?? null) === null) {
    return { label: tr("Close it"), does: tr("Select a shelter or a road first.") };
  }
  const isClosed = keys.every((key) => !valueOf(scene, key));
  const sizes = keys.map((key) => [key, isClosed ? written(base, key) : 0]);
  return { label: isClosed ? tr("Open it") : tr("Close it"), does: edit(scene, Object.fromEntries(sizes)) };
}

/** A switch for each way that the selected road can be turned, the likelier first. @param {Scene} scene @returns {Action[]} */
export function contraflowing(scene) {
  const { link: i } = selection(scene);
  const { base } = scene.plans;
  const link = base.links[i];
  if (!link) return [];
  const key = `l${i}.contraflow`;
  const partner = opposites(base, sizeKey(link) !== "capacity").get(i);
  const cost = base.challenge ? ` (${tr("costs {n}", { n: contraflowCost(base, link) })})` : "";
  const { toShelter } = bounds(scene.plans.town({}));
  const { users } = roadUse(scene.plans.first);
  const { lanes } = flat(scene.plans.town({}));
  const goal = (/** @type {number} */ way) => (way > 0 ? link.to : link.from);
  const going = (/** @type {number} */ way) =>
    sum(lanes.keys(), (k) => (lanes[k].link === i && lanes[k].head === goal(way) ? users[k] : 0));
  return sortedBy(
    sortedBy(contraflows(base, i), (way) => toShelter[goal(way)]),
    (way) => -going(way),
  ).map((way) => {
    const on = valueOf(scene, key) === way;
    const taken = partner !== undefined && valueOf(scene, `l${partner}.contraflow`);
    const does = taken ? tr("The other direction has no capacity to give.") : edit(scene, { [key]: on ? 0 : way });
    return { label: tr("Contraflow to {name}", { name: nodeName(scene, goal(way)) }) + cost, on, does };
  });
}

/** @param {Scene} scene @returns {Action} */
export function lifting(scene) {
  const on = Boolean(scene.state.edits.unlimited);
  const any = scene.plans.base.nodes.some((node) => typeof node.shelter === "number");
  return {
    label: tr("No limits"),
    on,
    does: any ? edit(scene, { unlimited: Number(!on) }) : tr("No shelter here has a limit."),
  };
}

/** @param {Scene} scene @param {number} link @param {number} factor */
export function scaled(scene, link, factor) {
  const key = `l${link}.${sizeKey(scene.plans.base.links[link])}`;
  return edit(scene, { [key]: tidy(valueOf(scene, key) * factor) });
}
