/** The window's keys that the page has too. A caption names them in brackets, and each becomes a button. */

import { phrase, pick, tr } from "../model/language.js";
import { range } from "../model/lists.js";
import { minutes } from "../model/plan.js";
import { button, turned } from "./controls.js";
import { download } from "./download.js";
import {
  closing,
  contraflowing,
  deadlineDial,
  delayDial,
  dialsOf,
  edit,
  lifting,
  shareDial,
  valueOf,
} from "./edits.js";
import { OVERLAYS } from "./overlays.js";
import { selection } from "./selection.js";

/** @type {Record<string, string>} */
export const VIEWS = {
  map: phrase("Map"),
  sten: phrase("Space-time"),
  both: phrase("Both"),
  compare: phrase("Compare"),
  maths: phrase("Mathematics"),
  steps: phrase("Solver"),
};

/** The value so many after this one, going round. @param {string[]} values @param {string} value */
const after = (values, value, by = 1) => values[(values.indexOf(value) + by + values.length) % values.length];

/** Everything that can be selected: shelters and crowds, then roads, then junctions. @param {Scene} scene */
export function selectable({ town: { level } }) {
  const isMarked = (/** @type {number} */ n) => level.nodes[n].shelter !== null || level.nodes[n].people > 0;
  const nodes = (/** @type {boolean} */ marked) =>
    range(level.nodes.length)
      .filter((n) => isMarked(n) === marked)
      .map((n) => `n${n}`);
  return [...nodes(true), ...level.links.map((_, i) => `l${i}`), ...nodes(false)];
}

/** @param {Scene} scene @param {number} by */
function selectNext(scene, by) {
  const { node, link } = selection(scene);
  const all = selectable(scene);
  const now = node >= 0 ? `n${node}` : link >= 0 ? `l${link}` : by > 0 ? "" : all[0];
  return { select: after(all, now, by) ?? "", follow: 0 };
}

/** @param {Scene} scene @param {number} by @returns {Action} */
function resize(scene, by) {
  const [size] = dialsOf(scene);
  return size ? turned(size, by) : { label: by > 0 ? "+" : "−", does: tr("Select a place or a road first.") };
}

/** The selected crowd's start, or else the warning. @param {Scene} scene @param {number} by */
const delay = (scene, by) =>
  turned(dialsOf(scene).find(({ label }) => label === tr("Start minute")) ?? delayDial(scene), by).does;

/** @param {App} app @param {number} by @returns {Action["does"]} */
function tick({ scene: { searches, state, town, steps }, time }, by) {
  if (searches) return { frame: Math.min(Math.max(state.frame + by, 0), searches - 1), guess: [] };
  return { minute: minutes(town, Math.min(Math.max(by > 0 ? Math.floor(time) + 1 : Math.ceil(time) - 1, 0), steps)) };
}

/** @param {string} table @param {string} label @returns {() => Action} */
const trial = (table, label) => () => ({ label: tr(label), does: { table } });

/** @param {Scene} scene @param {number} by */
function nextModel({ data, state }, by) {
  const key = state.view === "compare" ? "rival" : "model";
  const model = after(Object.keys(data.models), state[key], by);
  return { label: pick(data.models[model].title), does: { [key]: model } };
}

/** @type {Record<string, (scene: Scene, app: App) => Action>} */
const KEYS = {
  Space: (_, app) => ({
    label: app.playing ? tr("Pause") : tr("Play"),
    does: app.scene.concealed ? tr("Answer the question first.") : () => app.toggle(),
  }),
  Right: (_, app) => ({ label: tr("One step on"), does: tick(app, 1) }),
  Left: (_, app) => ({ label: tr("One step back"), does: tick(app, -1) }),
  Home: () => ({ label: tr("The start"), does: { minute: 0, frame: 0 } }),
  End: ({ searches }) => ({ label: tr("The end"), does: searches ? { frame: searches - 1 } : { minute: Infinity } }),
  ".": () => ({ label: tr("Next"), does: (app) => app.turnPage(1) }),
  ",": () => ({ label: tr("Back"), does: (app) => app.turnPage(-1) }),
  V: ({ state }) => ({ label: tr("Next view"), does: { view: after(["map", "sten", "both"], state.view) } }),
  C: ({ state }) => ({ label: tr("Compare"), does: { view: state.view === "compare" ? "map" : "compare" } }),
  "Shift+Q": ({ state }) => ({ label: tr("Mathematics"), does: { view: state.view === "maths" ? "map" : "maths" } }),
  P: ({ state }) => ({
    label: tr("Potentials"),
    does: { overlay: state.overlay === "potentials" ? "none" : "potentials" },
  }),
  "Shift+P": ({ state }) => ({
    label: tr("Next map"),
    does: {
      overlay: after(
        Object.keys(OVERLAYS).filter((name) => name !== "potentials"),
        state.overlay,
      ),
    },
  }),
  M: (scene) => nextModel(scene, 1),
  "Shift+M": (scene) => nextModel(scene, -1),
  O: ({ state }) => ({ label: tr("Switch aim"), does: { aim: after(["total", "quickest"], state.aim) } }),
  Tab: (scene) => ({ label: tr("Select next"), does: selectNext(scene, 1) }),
  "Shift+Tab": (scene) => ({ label: tr("Select previous"), does: selectNext(scene, -1) }),
  F: ({ state }) => ({ label: tr("Follow one person"), does: { follow: state.follow + 1 } }),
  Esc: () => ({ label: tr("Cancel"), does: { select: "", follow: 0, tracing: [], guess: [], table: "" } }),
  "+": (scene) => resize(scene, 1),
  "-": (scene) => resize(scene, -1),
  X: (scene) => closing(scene),
  "Shift+R": (scene) => ({
    does: tr("Select a two-way road first."),
    .../** @type {{}} */ (contraflowing(scene)[0]),
    label: tr("Contraflow"),
  }),
  S: (scene) => ({ label: tr("Later"), does: delay(scene, 1) }),
  "Shift+S": (scene) => ({ label: tr("Sooner"), does: delay(scene, -1) }),
  D: (scene) => ({ label: tr("Earlier deadline"), does: turned(deadlineDial(scene), -1).does }),
  "Shift+D": (scene) => ({ label: tr("Later deadline"), does: turned(deadlineDial(scene), 1).does }),
  U: (scene) => lifting(scene),
  "Shift+O": (scene) => ({ label: tr("More obey"), does: turned({ ...shareDial(scene, "obey"), grain: 10 }, 1).does }),
  "Shift+I": (scene) => ({
    label: tr("Fewer obey"),
    does: turned({ ...shareDial(scene, "obey"), grain: 10 }, -1).does,
  }),
  "Shift+E": (scene) => ({
    label: tr("Nearest or selfish"),
    does: edit(scene, { others: after(["nearest", "selfish"], valueOf(scene, "others")) }),
  }),
  W: trial("shelters", phrase("Shelters")),
  "Shift+W": trial("roads", phrase("Roads")),
  "Shift+X": trial("losses", phrase("Lost roads")),
  "Ctrl+D": trial("delays", phrase("Delays")),
  "Shift+C": trial("policies", phrase("Policies")),
  "Ctrl+Z": (_, app) => ({
    label: tr("Undo"),
    does: app.past.length ? () => app.travel(app.past, app.future) : tr("There is nothing to undo."),
  }),
  "Ctrl+Y": (_, app) => ({
    label: tr("Redo"),
    does: app.future.length ? () => app.travel(app.future, app.past) : tr("There is nothing to redo."),
  }),
  "Ctrl+R": ({ state }) => ({
    label: tr("Reset"),
    does: state.game ? { orders: [], tolls: { shelters: [], arcs: [] }, reveal: 0, tracing: [] } : { edits: {} },
  }),
  "Ctrl+S": ({ data }) => ({
    label: tr("Download"),
    does: data.solves ? download : tr("There is nothing to download."),
  }),
  I: ({ state }) => ({ label: tr("Light or dark"), does: { theme: after(["light", "dark"], state.theme) } }),
  "Shift+L": ({ state }) => ({
    label: state.lang === "ja" ? "English" : "日本語",
    does: { lang: after(["en", "ja"], state.lang) },
  }),
};

/** Those that a browser keeps for itself. They are still buttons. */
const RESERVED = ["Tab", "Shift+Tab", "Ctrl+R", "Ctrl+D"];

/** What a key does now; nothing if the page lacks it. @param {App} app @param {string} key */
export const actionOf = (app, key) => app.scene.mode?.keys?.[key] ?? KEYS[key]?.(app.scene, app);

/** The keys that work from a keyboard. @param {App} app */
export const hotkeys = (app) =>
  Object.keys({ ...app.scene.mode?.keys, ...KEYS }).filter((key) => !RESERVED.includes(key));

/** A press, as a caption would name it. @param {KeyboardEvent} event */
export function keyOf({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  const named = { " ": "Space", Escape: "Esc", "=": "+", PageDown: ".", PageUp: "," }[key] ?? key.replace("Arrow", "");
  const isLetter = /^[a-z]$/i.test(named);
  return `${altKey ? "Alt+" : ""}${ctrlKey || metaKey ? "Ctrl+" : ""}${shiftKey && (isLetter || named.length > 1) ? "Shift+" : ""}${isLetter ? named.toUpperCase() : named}`;
}

const KEY = /\[((?:(?:Ctrl|Shift|Alt)\+)?(?:[A-Z]|Enter|Space|Tab|Esc|Delete|Left|Right|Up|Down|Home|End)|[-+.,])\]/;

/** A caption with its keys as buttons. A sentence that names a key that the page lacks is left out.
 * @param {App} app @param {string} text @returns {Child[]} */
export function withButtons(app, text) {
  const said = text
    .replace(/([.?!] |[。？！])/g, "$1\n")
    .split("\n")
    .map((sentence) => sentence.split(KEY));
  const kept = said.filter((parts) => parts.every((part, i) => i % 2 === 0 || actionOf(app, part)));
  return kept.flatMap((parts) =>
    parts.map((part, i) =>
      i % 2 ? button(app, actionOf(app, part), { class: "key", "data-key": part, onclick: () => app.use(part) }) : part,
    ),
  );
}
