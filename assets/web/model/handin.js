/** An attempt as a level file, which `evacsim mark` takes and the window opens. As level/writing.py. */

import { minutes } from "./plan.js";
import { refAndStep } from "./prices.js";

/** One TOML value. @param {unknown} value @returns {string} */
function literal(value) {
  if (Array.isArray(value)) {
    const tables = value.length > 2 && typeof value[0] === "object" && !Array.isArray(value[0]);
    return tables ? `[\n${value.map((row) => `  ${literal(row)},\n`).join("")}]` : `[${value.map(literal).join(", ")}]`;
  }
  if (typeof value !== "object") return JSON.stringify(value).replace(/\x7f/g, "\\u007f");
  return `{ ${Object.entries(value ?? {})
    .map(([key, item]) => `${key} = ${literal(item)}`)
    .join(", ")} }`;
}

/** The keys that are not at their defaults. @param {object} table @param {Record<string, any>} defaults */
const given = (table, defaults) =>
  Object.fromEntries(
    Object.entries(table).filter(
      ([key, value]) => key !== "steps" && JSON.stringify(value) !== JSON.stringify(defaults[key]),
    ),
  );

/** @param {Level} level @param {Data["defaults"]} defaults */
function entries(level, defaults) {
  const id = (/** @type {number} */ node) => level.nodes[node].id;
  return {
    ...given(level, defaults.level),
    nodes: level.nodes.map((node) => given(node, defaults.node)),
    links: level.links.map((link) => ({ ...given(link, defaults.link), from: id(link.from), to: id(link.to) })),
  };
}

/** The step of a lesson that sets up a game again. As playback/games. @param {Town} town @param {State} state */
function recorded(town, { game, orders, tolls }) {
  const id = (/** @type {number} */ node) => town.level.nodes[node].id;
  const { lanes } = town;
  const routes = orders.map(({ origin, route, people, leave, timetable }) => ({
    route: [origin, ...route.map((lane) => lanes[lane].head)].map(id),
    roads: route.map((lane) => lanes[lane].link + 1),
    people,
    leave: minutes(town, leave),
    timetable: timetable.map(([size, ...steps]) => [size, ...steps.map((step) => minutes(town, step))]),
  }));
  const prices = [
    ...tolls.shelters.map(([k, price]) => ({ node: id(k), price: minutes(town, price) })),
    ...tolls.arcs.map(([key, price]) => {
      const [lane, step] = refAndStep(key);
      const { tail, head, link } = lanes[lane];
      return { link: [id(tail), id(head)], road: link + 1, minute: minutes(town, step), price: minutes(town, price) };
    }),
  ];
  const captions = { caption: "This is your game, as you saved it.", caption_ja: "保存したときのゲームです。" };
  return { ...captions, game, ...(game === "routes" ? { orders: routes } : { tolls: prices }) };
}

/** The text of the file. @param {Data["defaults"]} defaults @param {Level} base @param {Town} town @param {State} state */
export function handIn(defaults, base, town, state) {
  /** @type {Record<string, unknown>} */
  const file = { format: 1, ...entries(town.level, defaults) };
  if (base.challenge) {
    const original = Object.entries(entries(base, defaults)).filter(([key]) => defaults.original.includes(key));
    file.challenge = { ...base.challenge, original: Object.fromEntries(original) };
  }
  if (state.game) file.lesson = [recorded(town, state)];
  return Object.entries(file)
    .map(([key, value]) => `${key} = ${literal(value)}\n`)
    .join("");
}
