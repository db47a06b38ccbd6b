/** What is on show, the keys that change it, and the clock. */

import { clamp, data, inFrame, part } from "./data.js";
import { fill, isDark } from "./elements.js";
import { drawStage, drawUnrolling, look, spotTowards, watchStage } from "./stage.js";

const root = document.documentElement;
const [track, slider] = ["track", "slider"].map((id) => /** @type {HTMLInputElement} */ (part(id)));
const help = /** @type {HTMLDialogElement} */ (part("help"));
const calm = matchMedia("(prefers-reduced-motion: reduce)");
const UNROLLING_SECONDS = 2.4;
/** How much it matters to keep each setting, when another changes. */
const WEIGHTS = { level: 32, model: 16, objective: 8, view: 4, overlay: 2 };

const state = {
  screen: 0,
  at: 0, // in steps
  playing: false,
  speed: 1,
  lesson: -1, // the step of the lesson, if in one
  selected: data.selected,
  unrolling: /** @type {{from: number, share: number} | null} */ (null),
};
const show = () => data.shows[root.lang];
const screen = () => show().screens[state.screen];
const lessonStep = () => show().steps[state.lesson];

/** @param {number} next */
function cut(next) {
  const [before, after] = [screen(), show().screens[next]];
  const turns = before.setting.view === "map" && after.setting.view === "sten";
  state.unrolling = turns && !calm.matches && frameAsked !== null ? { from: state.screen, share: 0 } : null;
  if (before.setting.view !== after.setting.view) look(0);
  if (before.held !== after.held) state.at = 0;
  else state.at = state.at >= before.length ? after.length : Math.min(state.at, after.length);
  state.screen = next;
}

/**
 * Go to the screen with this setting that is most like the present one.
 * @param {string} field @param {unknown} value
 */
function choose(field, value) {
  const now = screen().setting;
  const costs = show().screens.map(({ setting }) =>
    Object.entries(WEIGHTS).reduce(
      (cost, [key, weight]) => cost + (setting[key] === now[key] ? 0 : weight),
      setting[field] !== value ? Infinity : (setting.special ? 99 : 0) + Number(setting.overlay !== "none"),
    ),
  );
  if (Math.min(...costs) < Infinity) cut(costs.indexOf(Math.min(...costs)));
}

/** Go to the next of the values that the toolbar offers. @param {string} field @param {number} by */
function cycle(field, by, within = "[data-field]") {
  const selector = `${within}[data-field=${field}]`;
  const controls = part("toolbar").querySelectorAll(`button${selector}, select${selector} option`);
  const values = [...controls].map((c) => c.getAttribute("value")).filter((v) => v !== "compare");
  choose(field, values.at((values.indexOf(String(screen().setting[field])) + by) % values.length));
}

/** @param {number} at */
function seek(at) {
  state.at = clamp(at, 0, screen().length);
  state.playing = false;
  state.unrolling = null;
}

/** The steps between the instants that were recorded. */
const stride = () => Math.ceil(1 / screen().rate - 1e-3);

function play() {
  if (state.screen === lessonStep()?.screen) cut(lessonStep().revealed);
  const resume = !state.playing;
  seek(resume && state.at >= screen().length ? 0 : state.at);
  state.playing = resume;
}

/** @param {number} index */
function teach(index) {
  state.lesson = index;
  const step = lessonStep();
  cut(step.screen);
  look(0);
  state.selected = step.selected;
  state.at = step.play && calm.matches ? screen().length : step.at;
  state.playing = step.play && !calm.matches;
}

const exploring = () => {
  const [now, then] = [screen(), show().screens[lessonStep().screen]].map((t) => t.setting);
  return ["level", "model", "objective", "game"].some((key) => now[key] !== then[key]);
};

/** Another page of the course, in this theme and language. @param {string} page */
const address = (page) => `${page}?lang=${root.lang}&theme=${root.dataset.theme}`;

/** @param {number} by */
function turnPage(by) {
  const index = state.lesson + (by < 0 && lessonStep() && exploring() ? 0 : by);
  const neighbour = by > 0 ? data.after : data.before;
  if (show().steps[index]) teach(index);
  else if (neighbour) location.href = address(neighbour);
}

function leaveLesson() {
  if (state.lesson >= 0) choose("level", 0);
  state.lesson = -1;
}

const size = () => {
  const { screens = [], start = 0 } = show().slider ?? {};
  const index = screens.findIndex((i) => show().screens[i].setting.level === screen().setting.level);
  return index < 0 ? start : index;
};

/** @param {number} index */
function resize(index) {
  const { screens, selected } = show().slider ?? {};
  if (screens?.[index] === undefined) return;
  cut(screens[index]);
  state.unrolling = null;
  state.selected = selected ?? null;
}

/** @param {number[]} way */
const selectTowards = (...way) => () => (state.selected = spotTowards(state.selected, way));

/** @type {Record<string, () => unknown>} */
const ACTIONS = {
  Space: play,
  Right: () => seek((Math.floor(state.at / stride()) + 1) * stride()),
  Left: () => seek((Math.ceil(state.at / stride()) - 1) * stride()),
  Home: () => seek(0),
  End: () => seek(Infinity),
  Up: () => (state.speed = Math.min(state.speed * 2, 16)),
  Down: () => (state.speed = Math.max(state.speed / 2, 0.125)),
  ".": () => turnPage(1),
  ",": () => turnPage(-1),
  "Page Down": () => turnPage(1),
  "Page Up": () => turnPage(-1),
  V: () => cycle("view", 1),
  "Shift+V": () => cycle("view", -1),
  P: () => choose("overlay", screen().setting.overlay === "potentials" ? "none" : "potentials"),
  "Shift+P": () => cycle("overlay", 1, ":not(button)"),
  M: () => cycle("model", 1),
  "Shift+M": () => cycle("model", -1),
  C: () => (screen().setting.view === "compare" ? choose("model", "link") : choose("view", "compare")),
  O: () => cycle("objective", 1),
  "Shift+Right": selectTowards(1, 0),
  "Shift+Left": selectTowards(-1, 0),
  "Shift+Up": selectTowards(0, -1),
  "Shift+Down": selectTowards(0, 1),
  "+": () => resize(size() + 1),
  "-": () => resize(size() - 1),
  Z: () => look(1.5),
  "Shift+Z": () => look(1 / 1.5),
  0: () => look(0),
  I: () => (root.dataset.theme = isDark() ? "light" : "dark"),
  E: () => root.classList.toggle("large"),
  "Shift+L": () => (root.lang = Object.keys(data.shows).find((other) => other !== root.lang) ?? root.lang),
  "Shift+F": () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen?.()),
  Esc: () => (state.selected === null ? leaveLesson() : (state.selected = null)),
  H: () => help.showModal(),
};

/** A key as the window's table writes it. @param {KeyboardEvent} event */
function keyName({ key, code, shiftKey }) {
  if (key === "?") return "H";
  if ("+=-0.,".includes(key)) return key === "=" ? "+" : key;
  const letter = /^[a-z]$/i.test(key) ? key.toUpperCase() : code.match(/^Key(.)$/)?.[1];
  const name = letter ?? { " ": "Space", Escape: "Esc" }[key] ?? key.replace("Arrow", "").replace("Page", "Page ");
  return (shiftKey ? "Shift+" : "") + name;
}

/** @param {string} id @param {Record<string, unknown>} properties */
function set(id, properties) {
  const node = /** @type {any} */ (part(id));
  for (const [key, value] of Object.entries(properties)) if (node[key] !== value) node[key] = value;
}

function drawControls() {
  const [{ words, steps, title, slider: whatIf }, now, step] = [show(), screen(), lessonStep()];
  for (const id of /** @type {const} */ (["header", "toolbar", "help", "credit"])) fill(id, show()[id]);
  for (const control of part("toolbar").querySelectorAll("[data-field]")) {
    const value = String(now.setting[control.getAttribute("data-field") ?? ""]);
    if (!(control instanceof HTMLSelectElement)) {
      control.ariaPressed = String(control.getAttribute("value") === value);
    } else control.selectedIndex = Math.max([...control.options].findIndex((o) => o.value === value), 0);
  }
  document.title = title;
  Object.assign(part("player").dataset, { view: now.setting.view, lesson: Boolean(step), screen: state.screen });
  const last = state.lesson === steps.length - 1;
  set("pager", { hidden: !steps.length });
  set("place", { textContent: step?.place ?? "" });
  set("back", { textContent: words.back, hidden: !step, disabled: !state.lesson && !data.before && !exploring() });
  set("next", { textContent: words[step ? (step.ask ? "answer" : "next") : "lesson"], disabled: last && !data.after });
  set("explore", { textContent: words.explore, hidden: !step });
  set("play", { ariaLabel: words.play, ariaPressed: String(state.playing) });
  set("faster", { textContent: `×${state.speed}`, title: words.faster });
  set("close", { ariaLabel: words.close });
  set("caption", { ariaLive: state.playing && !step ? "off" : "polite" });
  set("what-if", { hidden: !whatIf || (Boolean(step) && !last) });
  set("inspector", { hidden: state.selected === null && !now.evacuee });
  set("track", { max: String(now.length), ariaLabel: words.track });
  if (!whatIf) return;
  set("sized", { textContent: whatIf.label });
  set("size", { textContent: whatIf.values[size()] });
  set("result", { textContent: whatIf.results[size()], hidden: !whatIf.screens.includes(state.screen) });
  set("slider", { max: String(whatIf.values.length - 1), value: String(size()), ariaValueText: whatIf.values[size()] });
  slider.style.setProperty("--share", String(size() / (whatIf.values.length - 1)));
}

function drawMoment() {
  const [now, step] = [screen(), lessonStep()];
  const at = state.playing && (calm.matches || now.held !== null) ? Math.floor(state.at) : state.at;
  const [before, after] = [Math.floor(at * now.rate + 1e-3), Math.ceil(at * now.rate - 1e-3)];
  const frame = at < now.length ? before + after : 2 * after;
  const clock = now.held ?? at;
  const moment = { dark: isDark(), frame, step: clock, minute: clock * now.step };
  for (const id of /** @type {const} */ (["legend", "counts", "results"])) fill(id, now[id], frame);
  fill("marks", now.timeline);
  fill("caption", step ? (exploring() ? step.exploring : step.caption) : now.caption, frame);
  fill("card", now.evacuee || now.cards[state.selected ?? -1], Math.floor(clock));
  set("picture", { ariaLabel: step && now.setting.special ? show().title : inFrame(now.caption, frame) });
  set("track", { value: String(at), ariaValueText: part("counts").querySelector(".clock b")?.textContent });
  track.style.setProperty("--share", String(at / (now.length || 1)));
  for (const plot of part("player").querySelectorAll("svg")) plot.style.setProperty("--now", String(clock));
  if (state.unrolling) drawUnrolling(show().screens[state.unrolling.from], now, moment, state.unrolling.share);
  else drawStage(now, moment, state.selected);
}

/** Null until the first frame has been drawn. @type {boolean | null} */
let frameAsked = null;
let lastTime = 0;

/** @param {number} time */
function tick(time) {
  const seconds = lastTime ? Math.min((time - lastTime) / 1000, 0.25) : 0;
  if (state.unrolling) {
    state.unrolling.share += seconds / UNROLLING_SECONDS;
    if (state.unrolling.share >= 1) state.unrolling = null;
  } else if (state.playing) {
    state.at += seconds * screen().pace * state.speed;
    if (state.at >= screen().length) {
      seek(Infinity);
      drawControls();
    }
  }
  drawMoment();
  frameAsked = state.playing || Boolean(state.unrolling);
  lastTime = frameAsked ? time : 0;
  if (frameAsked) requestAnimationFrame(tick);
}

/** After any change. A paused page draws nothing more until the next. */
function refresh() {
  drawControls();
  if (!frameAsked) requestAnimationFrame(tick);
  frameAsked = true;
  const hash = lessonStep() ? `#${state.lesson + 1}` : "";
  if (hash !== location.hash && location.protocol !== "about:") {
    history.replaceState(null, "", hash || location.pathname + location.search);
  }
}

/** @param {number | null} card */
function select(card, step = -1) {
  state.selected = card;
  if (step >= 0 && screen().held === null) seek(step);
  refresh();
  if (card !== null) requestAnimationFrame(() => part("inspector").scrollIntoView({ block: "nearest" }));
}

addEventListener("keydown", (event) => {
  const [name, target] = [keyName(event), /** @type {Element} */ (event.target)];
  const pressed = name === "Space" && target.matches("button:focus-visible, select");
  const moved = /^(Left|Right|Up|Down|Home|End)$/.test(name) && target.matches("select, #slider");
  if (!ACTIONS[name] || event.ctrlKey || event.metaKey || event.altKey || help.open || pressed || moved) return;
  event.preventDefault();
  ACTIONS[name]();
  refresh();
});
part("player").addEventListener("click", (event) => {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (!button) return;
  const { key, field, card } = button.dataset;
  if (event.detail) button.blur(); // so that Space still plays
  if (key) ACTIONS[key]();
  else if (field) choose(field, button.value);
  else if (card) select(Number(card));
  else if (button.id === "close") state.selected = null;
  else if (button.id === "explore") leaveLesson();
  else if (button.id === "faster") state.speed = state.speed >= 4 ? 0.25 : state.speed * 2;
  refresh();
});
part("player").addEventListener("input", ({ target }) => {
  if (target === track) seek(track.valueAsNumber);
  else if (target === slider) resize(slider.valueAsNumber);
  else if (target instanceof HTMLSelectElement) choose(target.dataset.field ?? "", target.value);
  refresh();
});
addEventListener("resize", refresh);
addEventListener("hashchange", () => {
  if (show().steps[Number(location.hash.slice(1)) - 1]) teach(Number(location.hash.slice(1)) - 1);
  refresh();
});

const asked = new URLSearchParams(location.search);
if (Object.hasOwn(data.shows, asked.get("lang") ?? "")) root.lang = asked.get("lang") ?? "";
if (["light", "dark"].includes(asked.get("theme") ?? "")) root.dataset.theme = asked.get("theme") ?? "";
await Promise.allSettled([...document.fonts].map((font) => font.load()));
const linked = Number(location.hash.slice(1)) - 1;
if (show().steps[linked] || data.teaches) teach(show().steps[linked] ? linked : 0);
else state.playing = !calm.matches;
part("fallback").remove();
part("player").hidden = false;
watchStage(select, refresh);
new ResizeObserver(refresh).observe(part("stage"));
refresh();
