/** The reader's changes, in words. */

import { figure, phrase, tr } from "../model/language.js";
import { written } from "../model/level.js";
import { button } from "./controls.js";
import { edit, valueOf } from "./edits.js";
import { h } from "./elements.js";
import { OVERLAYS } from "./overlays.js";
import { POLICIES } from "./trials.js";
import { linkName, modelName, nodeName } from "./words.js";

/** @type {Record<string, string>} */
const FIELDS = {
  people: phrase("People"),
  start: phrase("Start minute"),
  shelter: phrase("Shelter places"),
  parking: phrase("Parking, in cars"),
  capacity: phrase("Capacity per minute"),
  car_capacity: phrase("Cars per minute"),
  contraflow: phrase("Contraflow"),
  deadline: phrase("Deadline"),
  delay: phrase("Warning late by"),
  unlimited: phrase("No limits"),
  policy: phrase("Who drives"),
  obey: phrase("Who obeys, %"),
  slow: phrase("Who is slow, %"),
  others: phrase("The others"),
};

/** @type {Record<string, string>} */
export const OTHERS = { nearest: phrase("Head for the nearest shelter"), selfish: phrase("Take the quickest way now") };
/** @type {Record<string, string>} */
export const AIMS = { total: phrase("Least total"), quickest: phrase("Earliest finish") };

/** @param {number | string | null} value */
function shown(value) {
  if (typeof value === "number") return figure(value, 3);
  return tr({ ...POLICIES, ...OTHERS, unlimited: phrase("unlimited") }[value ?? ""] ?? phrase("none"));
}

/** Such as "Tower · Shelter places: 20 → 40"; nothing for what only a lesson can change.
 * @param {Scene} scene @param {string} key */
function told(scene, key) {
  const field = key.slice(key.indexOf(".") + 1);
  const name = key === field ? "" : `${(key[0] === "n" ? nodeName : linkName)(scene, parseInt(key.slice(1)))} · `;
  const [was, value] = [written(scene.plans.base, key), valueOf(scene, key)];
  if (!FIELDS[field]) return "";
  if (field === "contraflow" || field === "unlimited") {
    return `${name}${tr(FIELDS[field])}${value ? "" : `: ${tr("off")}`}`;
  }
  return `${name}${tr(FIELDS[field])}: ${was === value ? "" : `${shown(was)} → `}${shown(value)}`;
}

/** What a key or a caption's button has just changed, since its own control may be out of sight.
 * @param {Scene} scene @param {State} before */
export function news(scene, before) {
  const { edits, aim, overlay, model } = scene.state;
  const keys = Object.keys({ ...before.edits, ...edits }).filter((key) => edits[key] !== before.edits[key]);
  if (aim !== before.aim) return tr(AIMS[aim]);
  if (overlay !== before.overlay) return tr(OVERLAYS[overlay]);
  if (model !== before.model) return modelName(scene, model);
  return keys.length === 1 ? told(scene, keys[0]) : "";
}

/** Every change to the town as written, each of which can be taken back by itself. @param {App} app */
export function changeList(app) {
  const { scene } = app;
  const keys = Object.keys(scene.state.edits).filter((key) => told(scene, key));
  const item = (/** @type {string} */ key) => {
    const back = { label: tr("Put it back"), does: edit(scene, { [key]: written(scene.plans.base, key) }) };
    return h("li", null, h("span", null, told(scene, key)), button(app, back, { class: "plain" }, "✕"));
  };
  return keys.length > 0 && h("ul.changes", { "aria-label": tr("Changes to the town") }, keys.map(item));
}
