/** The address holds the state, as what differs from the lesson's step: #step=3&lang=ja&edits=n2.people:15.
 * Anyone can type one, so each value is checked, and whatever is damaged is left out. */

import { contraflows, merged, written } from "../model/level.js";
import { sum } from "../model/lists.js";
import { refAndStep } from "../model/prices.js";
import { UNLIMITED } from "../model/town.js";
import { VIEWS } from "./keys.js";
import { OVERLAYS } from "./overlays.js";
import { POLICIES, TRIALS } from "./trials.js";

/** @type {State} */
const BLANK = {
  ...{ step: 0, lang: "en", theme: "light", view: "map", overlay: "none", colour: "plain" },
  ...{ model: "link", rival: "nearest", aim: "total", minute: 0, select: "", follow: 0, edits: {} },
  ...{ frame: 0, undoing: 1, turn: 0, guess: [], table: "", all: 0, ended: 0 },
  ...{ game: "", orders: [], tracing: [], tolls: { shelters: [], arcs: [] }, reveal: 0 },
};

/** The state at a step of the lesson, or at 0 as the page was exported. @param {Data} data @param {number} step @returns {State} */
export function stateAt(data, step) {
  const { lang = "en", theme = "light" } = data.opening;
  const state = { ...BLANK, lang, theme, ...(data.cues[step - 1]?.state ?? data.opening), step };
  return { ...state, minute: state.minute < 0 ? Infinity : state.minute };
}

/** @param {unknown} value */
const isCount = (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 1e9;
/** @param {unknown} value */
const isAmount = (value) => typeof value === "number" && value >= 0 && value <= 1e9;
/** @param {string[]} values */
const oneOf =
  (...values) =>
  (/** @type {any} */ value) =>
    values.includes(value);

/** What each thing that a reader can edit may be. @type {Record<string, (value: any) => boolean>} */
const EDITS = {
  "n.people": isCount,
  "n.start": isAmount,
  "n.shelter": (value) => value === "unlimited" || isCount(value),
  "n.parking": isCount,
  "l.capacity": isAmount,
  "l.car_capacity": isAmount,
  "l.contraflow": (value) => [-1, 0, 1].includes(value),
  deadline: (value) => value === null || isAmount(value),
  delay: isAmount,
  unlimited: (value) => value === 0 || value === 1,
  policy: oneOf(...Object.keys(POLICIES)),
  obey: (value) => isAmount(value) && value <= 100,
  slow: (value) => isAmount(value) && value <= 100,
  others: oneOf("nearest", "selfish"),
};

/** @param {string} text */
function valueIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text === "end" ? Infinity : text;
  }
}

/** The step's own edits, with those of the address. A key with no value takes one of the step's back.
 * @param {Level} base @param {Changes} own @param {string} text */
function editsIn(base, own, text) {
  const more = text
    .split(",")
    .filter(Boolean)
    .map((pair) => {
      const [key, said] = pair.split(":");
      const was = written(base, key);
      const value = said ? valueIn(said) : was;
      const turns = key.endsWith("contraflow") && value;
      const exists = was !== undefined && (was !== null || key === "deadline" || key in own);
      const fits =
        !said ||
        (EDITS[key.replace(/\d+/, "")]?.(value) &&
          (!turns || contraflows(base, parseInt(key.slice(1))).includes(value)));
      if (!exists || !fits) throw new RangeError(pair);
      return [key, value];
    });
  return merged(base, own, Object.fromEntries(more));
}

/** Whether a game's moves can be made in this town. @param {Town} town @param {State} state */
function isLegal(town, { orders, tracing, tolls }) {
  const end = (/** @type {number[]} */ [origin, ...route]) =>
    route.reduce(
      (node, lane) => (town.lanes[lane]?.tail === node ? town.lanes[lane].head : -1),
      town.origins.includes(origin) ? origin : -1,
    );
  const isOrder = (/** @type {Order} */ { origin, route, people, leave, timetable }) =>
    town.shelters.includes(end([origin, ...route])) &&
    [people, leave, ...route, ...timetable.flat()].every(isCount) &&
    (!timetable.length || (sum(timetable, ([size]) => size) === people && timetable.every(([size]) => size))) &&
    sum(orders, (order) => (order.origin === origin ? order.people : 0)) <= town.people[origin];
  return (
    orders.every(isOrder) &&
    (!tracing.length || end(tracing) >= 0) &&
    tolls.shelters.every(([k, steps]) => town.shelters.includes(k) && town.places[k] < UNLIMITED && isCount(steps)) &&
    tolls.arcs.every(
      ([key, steps]) => isCount(key) && town.lanes[refAndStep(key)[0]] && refAndStep(key)[1] < 1e3 && isCount(steps),
    )
  );
}

/** The states that an address may stand for, the best first: all of it, its step alone, the beginning, and the map.
 * @param {Data} data @param {import("../model/plans.js").Plans} plans @param {string} address its query and its hash */
export function statesIn(data, plans, address) {
  const given = new URLSearchParams(
    address
      .replace(/#(\d+)$/, "#step=$1")
      .replace("#", "&")
      .replace(/^\?/, ""),
  );
  const first = data.teaches ? 1 : 0;
  const asked = given.get("step") === "last" ? data.cues.length : Number(given.get("step") ?? first);
  const model = oneOf(...Object.keys(data.models));
  const flag = (/** @type {unknown} */ value) => value === 0 || value === 1;
  /** @type {Record<string, (value: any) => boolean>} */
  const checks = {
    ...{
      view: oneOf(...Object.keys(VIEWS)),
      overlay: oneOf(...Object.keys(OVERLAYS)),
      table: oneOf("", ...Object.keys(TRIALS)),
    },
    ...{ colour: oneOf("plain", "origin", "shelter", "obey"), model, rival: model, aim: oneOf("total", "quickest") },
    ...{ minute: (value) => value === Infinity || isAmount(value), select: (value) => typeof value === "string" },
    ...{ follow: isCount, frame: isCount, undoing: flag, turn: flag, all: flag, ended: flag, reveal: flag },
    ...{ game: oneOf("", "routes", "tolls"), orders: Array.isArray, tracing: Array.isArray, tolls: Boolean },
    guess: (value) => Array.isArray(value) && value.every((select) => /^n\d+(\.\d+)?$/.test(select)),
  };
  /** @type {(tests: typeof checks) => Partial<State>} */
  const read = (tests) =>
    Object.fromEntries(
      [...given]
        .map(([key, text]) => [key, valueIn(text)])
        .filter(([key, value]) => Object.keys(tests).includes(key) && tests[key](value)),
    );
  const look = read({ lang: oneOf("en", "ja"), theme: oneOf("light", "dark") });
  const plain = { ...stateAt(data, isCount(asked) && asked <= data.cues.length ? asked : first), ...look };
  const { model: own, objective: aim } = data.plans[0];
  const fallbacks = [
    plain,
    { ...stateAt(data, first), ...look },
    { ...stateAt(data, 0), ...look, view: "map", model: own, aim },
  ];
  try {
    const whole = { ...plain, ...read(checks), edits: editsIn(plans.base, plain.edits, given.get("edits") ?? "") };
    return isLegal(plans.town(whole.edits), whole) ? [whole, ...fallbacks] : fallbacks;
  } catch {
    return fallbacks;
  }
}

/** @param {Data} data @param {State} state */
export function addressOf(data, state) {
  /** @type {Record<string, unknown>} */
  const own = { ...stateAt(data, state.step), step: data.cues.length ? NaN : 0 };
  const { edits } = stateAt(data, state.step);
  const keys = Object.keys({ ...edits, ...state.edits }).filter((key) => `${edits[key]}` !== `${state.edits[key]}`);
  const pairs = Object.entries(state).flatMap(([key, value]) => {
    if (key === "edits") {
      return keys.length
        ? [`edits=${keys.map((name) => `${name}:${name in state.edits ? state.edits[name] : ""}`)}`]
        : [];
    }
    if (JSON.stringify(value) === JSON.stringify(own[key])) return [];
    return [
      `${key}=${value === Infinity ? "end" : typeof value === "object" ? encodeURIComponent(JSON.stringify(value)).replace(/%2C/g, ",") : value}`,
    ];
  });
  return `#${pairs.join("&")}`;
}
