/** The state, its history and the clock. Every control acts by giving `act` the parts of the state to change. */

import { loadBackdrop } from "../draw/ground.js";
import { tidy } from "../model/exact.js";
import { pick, speak, tr } from "../model/language.js";
import { TooLarge } from "../model/network.js";
import { Plans } from "../model/plans.js";
import { addressOf, stateAt, statesIn } from "./address.js";
import { adviceFor } from "./advice.js";
import { patch } from "./elements.js";
import { figuresOf } from "./figures.js";
import { actionOf, hotkeys, keyOf } from "./keys.js";
import { news } from "./news.js";
import { finish } from "./progress.js";
import { sceneOf, whyNot } from "./scene.js";
import { screen } from "./screen.js";
import { parse } from "./selection.js";
import { Stage } from "./stage.js";

const DOUBLE_TAP = 450;
const NOTICE = 5000;
const NEWS = 2000;
const LIVE = 120; // milliseconds; a slider follows the finger if a solve is quicker than LIVE

/** What undo brings back. @param {State} state */
const attemptIn = ({ edits, game, orders, tolls }) => ({ edits, game, orders, tolls });

/** @param {Data} data @param {HTMLElement} root */
export async function start(data, root) {
  await loadBackdrop(data.ground);
  root.textContent = "";
  return new App(data, root);
}

export class App {
  /** @type {Partial<State>[]} */ past = [];
  /** @type {Partial<State>[]} */ future = [];
  /** @type {Map<number, Partial<State>>} what the reader made at each step that set a task */ attempts = new Map();
  /** @type {Record<string, number>} */ timers = {};
  playing = false;
  dragging = false;
  notice = "";
  query = "";
  listsKeys = false;
  listsAllRows = false;
  tookMs = 0;
  turnedAt = location.hash.startsWith("#lang=") ? performance.now() : -Infinity; // "Next lesson" may be tapped twice
  /** When the clock last moved, and the frame that has been asked for. */
  tickedAt = 0;
  frame = 0;

  /** @param {Data} data @param {HTMLElement} root */
  constructor(data, root) {
    this.data = data;
    this.root = root;
    this.plans = new Plans(data);
    this.stage = new Stage(this);
    this.state = stateAt(data, 0);
    this.scene = /** @type {Scene} */ (/** @type {unknown} */ (null));
    this.open();
    addEventListener("hashchange", () => this.open());
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("pagehide", () => this.remember());
    new ResizeObserver(() => this.redraw()).observe(root);
  }

  /** The time on the pictures, in steps. */
  get time() {
    return Math.min(Number((this.state.minute / this.scene.town.level.step).toFixed(6)), this.scene.steps);
  }

  /** Show what the address says, or as much of it as is sound. */
  open() {
    const states = statesIn(this.data, this.plans, location.search + location.hash);
    let refusal = "";
    const shown = states.find((state, i) => {
      try {
        const why = this.show(state);
        refusal ||= why;
        return !why;
      } catch (error) {
        if (i === states.length - 1) throw error;
        return false;
      }
    });
    if (refusal) this.say(refusal);
    [this.past, this.future] = [[], []];
    if (shown && !location.hash.includes("minute=")) this.playIfAsked();
  }

  /** Show a state, or say why not. @param {State} state */
  show(state) {
    speak(state.lang, this.data.japanese);
    const began = performance.now();
    const isTick =
      this.scene &&
      Object.entries(state).every(
        ([key, value]) => key === "minute" || value === this.state[/** @type {"view"} */ (key)],
      );
    try {
      const why = isTick ? "" : whyNot(this.data, this.plans, state);
      if (why) return why;
      const scene = isTick ? this.scene : sceneOf(this.data, this.plans, state);
      figuresOf(scene); // they need other plans, which may be too large too
      [this.scene, this.state] = [scene, state];
    } catch (error) {
      if (error instanceof TooLarge) return tr("That would take too long to work out here, so it was not done.");
      throw error;
    }
    this.tookMs = performance.now() - began;
    this.render();
    this.later("address", 250, () => this.remember());
    return "";
  }

  /** Why something cannot be done; nothing if it can. @param {Action["does"]} does */
  whyNot(does) {
    if (typeof does !== "object") return typeof does === "string" ? does : "";
    const changesTown = does.edits && this.state.game && !does.game;
    return changesTown
      ? tr("The town cannot be changed during a game.")
      : whyNot(this.data, this.plans, { ...this.state, ...does });
  }

  /** @param {Action["does"]} does */
  act(does) {
    if (typeof does === "function") return does(this);
    const before = this.state;
    const why = this.whyNot(does);
    if (why || typeof does === "string") return this.say(why);
    const state = { ...before, ...does };
    const isMove = JSON.stringify(attemptIn(state)) !== JSON.stringify(attemptIn(before));
    const { past, future } = this;
    if (isMove && !this.dragging) [this.past, this.future] = [[...past, attemptIn(before)], []];
    if ("minute" in does || "frame" in does || "view" in does) this.playing &&= "view" in does && !this.scene.searches;
    // At the end of the clock, a change shows its own end.
    if (isMove && !("minute" in does) && this.time >= this.scene.steps) state.minute = Infinity;
    this.notice = "";
    const refusal = this.show(state);
    if (refusal) [this.past, this.future] = [past, future];
    if (refusal) this.say(refusal);
    else if (does.table) this.bringUp("#table");
    else if (state.view !== before.view) this.bringUp(state.view === "maths" ? ".programs" : "#caption");
    else if (state.all > before.all) this.bringUp("#showing");
    else if (
      this.scene.mode &&
      ("tracing" in does || "guess" in does || "reveal" in does) &&
      !this.root.querySelector(".dial :focus")
    ) {
      this.bringUp("#prompt");
    }
    if (isMove && !refusal) this.repeatPrompt();
  }

  /** On a small screen, a move's verdict may be out of sight. If so, it is said over the picture too. */
  repeatPrompt() {
    const [prompt, dock] = ["#prompt", ".dock"].map((selector) => this.root.querySelector(selector));
    const [inner, outer] = [prompt, dock].map((element) => element?.getBoundingClientRect());
    if (inner && outer?.height && (inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1)) {
      this.say(prompt?.textContent ?? "", NEWS * 1.5);
    }
  }

  /** Change what the address does not hold. @param {Partial<Pick<App, "query" | "listsKeys" | "listsAllRows">>} more */
  set(more) {
    Object.assign(this, more).render();
  }

  /** Act for a key, or its button, and say what changed. @param {string} key */
  use(key) {
    const before = this.state;
    this.act(actionOf(this, key).does);
    if (!this.notice && before.step === this.state.step) this.say(news(this.scene, before), NEWS);
  }

  /** A slider is moving. The whole drag is undone as one. @param {Action["does"]} does */
  drag(does) {
    if (this.tookMs > LIVE) return;
    const { length } = this.past;
    this.act(does);
    this.dragging ||= this.past.length > length;
  }

  /** @param {Action["does"]} does */
  drop(does) {
    this.act(does);
    this.dragging = false;
  }

  /** Undo or redo. @param {Partial<State>[]} from @param {Partial<State>[]} to */
  travel(from, to) {
    const attempt = from[from.length - 1];
    const before = attemptIn(this.state);
    const why = this.show({ ...this.state, ...attempt, tracing: [], guess: [] });
    if (why) return this.say(why);
    from.pop();
    to.push(before);
    this.render();
  }

  /** A tap on a picture, or a choice from a list. @param {string} select */
  choose(select, isTap = false) {
    const { mode, town } = this.scene;
    const { step, arc } = parse(town, select);
    const when = step >= 0 && !this.scene.still && { minute: tidy(step * town.level.step) };
    if (mode?.choose) return this.act(mode.choose(select));
    this.act({ select: arc || this.state.view === "maths" ? select : select.split(".")[0], follow: 0, ...when });
    if (select && (isTap || this.state.view !== "maths")) {
      this.bringUp(this.state.game ? "#mode" : !this.scene.cue && adviceFor(this.scene) ? "#caption" : "#card");
    }
  }

  /** Scroll the controls, and never the page, so that something is in sight. @param {string} selector */
  bringUp(selector) {
    const element = this.root.querySelector(selector);
    for (const pane of this.root.querySelectorAll(".dock, .panel")) {
      if (element && pane.contains(element)) {
        pane.scrollTop += element.getBoundingClientRect().top - pane.getBoundingClientRect().top - 4;
      }
    }
  }

  /** @param {string} notice */
  say(notice, wait = NOTICE) {
    this.notice = notice;
    this.render();
    if (notice) this.later("notice", wait, () => this.say(""));
  }

  /** Do something after a while, in place of the last thing of its name. @param {string} name @param {number} wait @param {() => void} work */
  later(name, wait, work) {
    clearTimeout(this.timers[name]);
    this.timers[name] = setTimeout(work, wait);
  }

  remember() {
    try {
      history.replaceState(null, "", location.pathname + addressOf(this.data, this.state));
    } catch {
      // A notebook's frame has no address of its own.
    }
  }

  /** Another page of the course, in this language and theme. @param {string} page */
  linkTo(page, more = "") {
    return `${page}#${more}lang=${this.state.lang}&theme=${this.state.theme}`;
  }

  /** Go to a step as the lesson has it, or as the reader left it. @param {number} step */
  goTo(step, attempt = {}) {
    const { lang, theme, all } = this.state;
    [this.past, this.future, this.playing, this.notice] = [[], [], false, ""];
    const state = { ...stateAt(this.data, step), lang, theme, all };
    if (this.show({ ...state, ...attempt })) this.say(this.show(state));
    for (const pane of this.root.querySelectorAll(".dock, .panel")) pane.scrollTop = 0;
    this.playIfAsked();
  }

  /** The next step, or the one before. @param {number} by */
  turnPage(by, isTap = false) {
    const { cues, course } = this.data;
    const { step, ended } = this.state;
    const { cue, concealed } = this.scene;
    const isAnswer = cue?.ask || cues[step - 2]?.ask; // the second tap of two must not skip it
    if (isTap && isAnswer && performance.now() - this.turnedAt < DOUBLE_TAP) return;
    this.turnedAt = isTap ? performance.now() : -Infinity;
    if (cue?.task || this.state.game) this.attempts.set(step, attemptIn(this.state));
    const page = course?.pages[course.place + by];
    if (ended) this.act({ ended: Number(by > 0) });
    else if (cues[step + by - 1]) this.goTo(step + by, this.attempts.get(step + by));
    else if (by > 0 && concealed) this.act({ reveal: 1 });
    else if (cue) {
      if (by > 0 && course) finish(course.pages[course.place]);
      this.remember();
      if (page) location.href = this.linkTo(page, by < 0 ? "step=last&" : "");
      else if (by > 0) this.act({ ended: 1, all: 1, select: "" });
      this.bringUp("#caption");
    }
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const key = keyOf(event);
    const target = /** @type {HTMLElement} */ (event.target);
    const typing = target.matches("select, input:not([type=range])");
    const moves = /^(Left|Right|Home|End)$/.test(key) && target.matches("input");
    const clicks = /^(Space|Enter)$/.test(key) && target.matches("button, a, summary");
    if (typing || moves || clicks || !hotkeys(this).includes(key)) return;
    event.preventDefault();
    this.use(key);
  }

  playIfAsked() {
    if (!this.scene.cue?.play || this.scene.concealed) return;
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) this.act({ minute: Infinity });
    else this.toggle();
  }

  /** Play or pause. At the end, it plays from the start. */
  toggle() {
    const { searches, steps } = this.scene;
    const isOver = searches ? this.state.frame >= searches - 1 : this.time >= steps;
    this.playing = !this.playing;
    this.tickedAt = performance.now();
    this.show({
      ...this.state,
      ...(this.playing && isOver && (searches ? { frame: 0 } : { minute: 0 })),
      ...(!this.playing && { minute: Number(this.state.minute.toFixed(2)) }),
    });
  }

  /** Move the clock on by the time that has passed. A frame that was hidden goes on where it was. */
  tick() {
    const { searches, steps, town } = this.scene;
    const now = performance.now();
    const passed = (now - this.tickedAt) / 1000;
    if (searches) {
      if (passed < Math.min(1.6, 60 / searches)) return;
      this.tickedAt = now;
      this.playing = this.state.frame + 2 < searches;
      this.show({ ...this.state, frame: this.state.frame + 1, guess: [] });
      return;
    }
    const before = this.time;
    const time = before + Math.min(passed, 0.25) * Math.max(steps / 16, 1.1);
    this.tickedAt = now;
    this.playing = time < steps;
    const state = { ...this.state, minute: this.playing ? time * town.level.step : Infinity };
    if (Math.floor(time) === Math.floor(before) && this.playing) this.state = state;
    else this.show(state);
  }

  /** Draw the pictures at the next frame, and at every frame while the clock runs. */
  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      if (this.playing) this.tick();
      this.frame = 0;
      this.stage.draw();
      if (this.playing) this.redraw();
    });
  }

  render() {
    const { documentElement: page } = document;
    const { lang, theme, view } = this.state;
    Object.assign(page, { lang }).dataset.theme = theme;
    document.title = pick(this.data.title);
    this.root.dataset.view = view;
    patch(this.root, screen(this));
    for (const list of this.root.querySelectorAll(".lines")) {
      const lit = /** @type {HTMLElement | null} */ (list.querySelector("[aria-pressed=true]"));
      const isHidden =
        lit &&
        (lit.offsetTop < list.scrollTop || lit.offsetTop + lit.offsetHeight > list.scrollTop + list.clientHeight);
      if (isHidden) list.scrollTop = lit.offsetTop - 4;
    }
    this.redraw();
  }
}
