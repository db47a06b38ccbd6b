/** Buttons, menus and sliders. One that cannot act is greyed, and says why. */

import { tidy } from "../model/exact.js";
import { figure, tr } from "../model/language.js";
import { leastBy, sortedBy } from "../model/lists.js";
import { h } from "./elements.js";

/** @param {App} app @param {Action} action @param {Tag["props"]} props @param {Child} face */
export function button(app, action, props = {}, face = action.label) {
  const why = app.whyNot(action.does);
  const named = face === action.label ? {} : { "aria-label": action.label, title: action.label };
  const state = { "aria-disabled": why ? "true" : undefined, "aria-pressed": action.on?.toString() };
  return h(
    "button",
    { type: "button", onclick: () => app.act(action.does), ...named, ...props, ...state, ...(why && { title: why }) },
    face,
  );
}

/** @param {App} app @param {string} label @param {string} value @param {Record<string, string>} options their names
 * @param {(value: string) => Action["does"]} choose
 * @param {(value: string) => boolean} isPlain whether it is plain enough why an option is greyed */
export function menu(app, label, value, options, choose, isPlain = () => false) {
  const choices = Object.entries(options).map(([key, name]) => ({
    key,
    name,
    why: key === value ? "" : app.whyNot(choose(key)),
  }));
  const onchange = (/** @type {any} */ event) => app.act(choose(event.target.value));
  const listed = choices.map(({ key, name, why }) => h("option", { value: key, disabled: why ? "" : undefined }, name));
  const greyed = choices.find(({ key, why }) => why && !isPlain(key));
  return h(
    "div.menu",
    null,
    h("label", null, h("span", null, label), h("select", { value, onchange }, listed)),
    reason(greyed?.why),
  );
}

/** @param {string | undefined} why */
export const reason = (why) => why && h("p.reason", null, why);

/** The next round number up or down, about a tenth away. @param {number} value @param {number} by @param {number} least */
function nudged(value, by, least = 1) {
  const size = Math.max(value - (by < 0 ? 1e-6 : 0), 1e-9);
  const decade = 10 ** Math.floor(Math.log10(size));
  const gap = Math.max(decade / (size < 3 * decade ? 10 : 2), least);
  return tidy(Math.max((by > 0 ? Math.floor(value / gap + 1e-9) + 1 : Math.ceil(value / gap - 1e-9) - 1) * gap, 0));
}

/** A number that can be set.
 * @typedef {object} Dial
 * @property {string} label
 * @property {number} value
 * @property {(value: number) => Action["does"]} set
 * @property {number} most the slider's end
 * @property {number} [limit] the most that it may be
 * @property {number} [least]
 * @property {number} [grain] the slider's step
 * @property {boolean} [round] whether + and - move by about a tenth, and not by the grain
 * @property {number[]} [stops] the only values that it can have
 * @property {string} [shown] in place of the value
 * @property {string} [note]
 * @property {boolean} [alarm] */

/** What one press of + or - does. @param {Dial} dial @param {number} by @returns {Action} */
export function turned({ value, set, stops, round, grain = 1, least = 0, limit = 1e9 }, by) {
  const next = round ? nudged(value, by, grain) : tidy(value + by * grain);
  const label = by > 0 ? "+" : "−";
  const wanted = stops
    ? sortedBy(stops, (stop) => by * stop).find((stop) => by * stop > by * value)
    : Math.min(Math.max(next, least), limit);
  if (wanted === undefined || by * wanted <= by * value) {
    return { label, does: by > 0 ? tr("It can be no larger.") : tr("It can be no smaller.") };
  }
  return { label, does: set(wanted) };
}

/** A slider between − and +, with its value to type. @param {App} app @param {Dial} dial */
export function slider(app, dial) {
  const { label, value, set, stops, grain = 1, least = 0, limit = 1e9 } = dial;
  const [less, more] = [turned(dial, -1), turned(dial, 1)];
  const [whyLess, whyMore] = [less, more].map(({ does }) => app.whyNot(does));
  const why = whyLess && whyMore && (value >= limit ? whyLess : whyMore);
  const disabled = why ? "" : undefined;
  const shown = dial.shown ?? figure(value, 3);
  const slid = (/** @type {any} */ { target }) => set(stops ? stops[target.value] : Number(target.value));
  const typed = (/** @type {any} */ { target }) => {
    const text = target.value
      .normalize("NFKC")
      .replace(/,(?=\d{3}\b)/g, "")
      .replace(",", ".");
    const number = Number(text);
    const wanted = Math.min(Math.max(Number(number.toFixed(grain % 1 ? 3 : 0)), least), limit);
    target.value = shown;
    app.act(
      text.trim() && number >= 0
        ? set(leastBy(stops ?? [wanted], (stop) => Math.abs(stop - wanted)) ?? 0)
        : tr("Type a number, from 0 up."),
    );
  };
  const track = stops
    ? { min: 0, max: stops.length - 1, step: 1, value: stops.indexOf(value) }
    : { min: least, max: Math.min(Math.max(dial.most, value), limit), step: grain, value };
  const events = {
    oninput: (/** @type {Event} */ e) => app.drag(slid(e)),
    onchange: (/** @type {Event} */ e) => app.drop(slid(e)),
  };
  return h(
    "div.dial",
    { role: "group", "aria-label": label, class: dial.alarm ? "alarm" : "" },
    h(
      "label",
      null,
      h("span", null, label, dial.note && h("small", null, dial.note)),
      h("input", { type: "text", inputmode: "decimal", value: shown, disabled, onchange: typed }),
    ),
    button(app, less),
    h("input", { type: "range", "aria-label": label, "aria-valuetext": shown, disabled, ...events, ...track }),
    button(app, more),
    reason(why),
  );
}

/** A label and its amount. @param {string} label @param {string} amount */
export const row = (label, amount, style = "") =>
  h("p.row", { class: style }, h("span", null, label), h("b", null, amount));
