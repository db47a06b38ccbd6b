/** The whole page, as elements. */

import { figure, pick, tr } from "../model/language.js";
import { SKETCH } from "../model/level.js";
import { minutes } from "../model/plan.js";
import { adviceFor } from "./advice.js";
import { button } from "./controls.js";
import { download, isAssignment } from "./download.js";
import { h, icon } from "./elements.js";
import { figuresOf, goal, legend } from "./figures.js";
import { VIEWS, actionOf, withButtons } from "./keys.js";
import { mathematics } from "./maths.js";
import { panel, reached } from "./panel.js";
import { finished } from "./progress.js";
import { isOnCue } from "./scene.js";

/** @param {App} app */
function header(app) {
  const { data, state } = app.scene;
  const language = actionOf(app, "Shift+L");
  const views = Object.keys(VIEWS).filter((view) => view === state.view || view === "map" || reached(app.scene, view));
  const tab = (/** @type {string} */ view) =>
    button(app, { label: tr(VIEWS[view]), on: view === state.view, does: { view } }, { "data-view": view });
  return h(
    "header",
    null,
    data.course &&
      h(
        "a.plain",
        {
          href: app.linkTo(data.course.indexes[state.lang]),
          "aria-label": tr("All lessons"),
          title: tr("All lessons"),
        },
        icon("lessons"),
      ),
    h("h1", null, data.course && h("span", null, `${data.course.place + 1} `), pick(data.title)),
    views.length > 1 && h("nav.tabs", { "aria-label": tr("Views") }, views.map(tab)),
    button(
      app,
      language,
      {
        class: "plain language",
        id: "language",
        lang: state.lang === "ja" ? "en" : "ja",
        "aria-label": language.label,
      },
      state.lang === "ja" ? "EN" : "日本語",
    ),
    button(app, actionOf(app, "I"), { class: "plain", id: "theme" }, icon("theme")),
  );
}

/** @param {App} app */
function timeline(app) {
  const { searches, state, steps, town, concealed, mode } = app.scene;
  const now = minutes(town, Math.floor(app.time + 1e-9));
  const clock = mode?.clock ?? tr("minute {n}", { n: figure(concealed ? 0 : now, 3) });
  const oninput = (/** @type {any} */ { target: { value } }) =>
    app.act(searches ? { frame: Number(value), guess: [] } : { minute: minutes(town, Number(value)) });
  const track = searches
    ? { max: searches - 1, value: state.frame }
    : { max: steps, value: concealed ? 0 : Math.floor(app.time + 1e-9) };
  return h(
    "div.timeline",
    null,
    button(app, actionOf(app, "Space"), { class: "plain", id: "play" }, icon(app.playing ? "pause" : "play")),
    h("input", {
      type: "range",
      id: "clock",
      min: 0,
      step: 1,
      ...track,
      disabled: concealed ? "" : undefined,
      "aria-label": tr("Minute"),
      "aria-valuetext": clock,
      oninput,
    }),
    h("span.clock", null, clock),
    searches && button(app, actionOf(app, "Right"), { class: "plain", id: "onward" }, icon("on")),
  );
}

/** The step's caption while its plan is on show, and otherwise the way back to it. @param {App} app */
function caption(app) {
  const { data, plans, state, cue } = app.scene;
  const hint = tr("Choose any street on the map, to see where to go from it and whether there is time.");
  if (!cue) return [data.names.length > SKETCH ? (adviceFor(app.scene)?.text ?? hint) : pick(data.description)];
  if (cue.task || isOnCue(data, plans, app.state)) return withButtons(app, pick(cue.caption));
  return [
    `${tr("You have left this step's plan.")} `,
    button(app, { label: tr("Return to it"), does: () => app.goTo(state.step) }, { class: "key" }),
  ];
}

/** What follows the last step of the last lesson. @param {App} app */
function ending(app) {
  const { course } = app.data;
  const done = course?.pages.filter((page) => finished().includes(page)).length ?? 0;
  if (!course) {
    return [
      h("b", null, tr("That is the end of the lesson.")),
      ` ${tr("The town is yours to explore, with every control.")}`,
    ];
  }

  return [
    h("b", null, tr("That is the end of the course.")),
    ` ${tr("You have finished {done} of its {n} lessons.", { done, n: course.pages.length })}`,
  ];
}

/** @param {App} app */
function footer(app) {
  const { data, state, cue } = app.scene;
  const { course, cues } = data;
  const isLast = state.step === cues.length;
  const undo = app.past.length > 0 && button(app, actionOf(app, "Ctrl+Z"), { id: "undo" }, icon("undo"));
  const redo = app.future.length > 0 && button(app, actionOf(app, "Ctrl+Y"), { id: "redo" }, icon("undo"));
  if (!cue) {
    return (
      (cues.length || undo || redo) &&
      h(
        "footer",
        null,
        h("span.place", null),
        undo,
        redo,
        cues.length > 0 && button(app, { label: tr("Lesson"), does: () => app.goTo(1) }, { id: "next" }),
      )
    );
  }
  const onward = isLast ? (course?.pages[course.place + 1] ? tr("Next lesson") : tr("Finish")) : tr("Next");
  const back = {
    label: tr("Back"),
    does: state.step > 1 || state.ended || course?.place ? () => app.turnPage(-1) : tr("This is the first step."),
  };
  const onclick = (/** @type {MouseEvent} */ event) => app.turnPage(1, event.detail > 0);
  const answers = app.scene.concealed || (cue.ask && !isLast);
  if (isAssignment(app.scene)) {
    return h(
      "footer",
      null,
      h("span.place", null),
      undo,
      redo,
      button(app, { label: tr("Download your attempt"), does: download }, { class: "primary" }),
    );
  }
  const leave = () => course && location.assign(app.linkTo(course.indexes[state.lang]));
  return h(
    "footer",
    null,
    button(app, back, { id: "back" }),
    h("span.place", { style: `--done:${(100 * state.step) / cues.length}%` }, `${state.step} / ${cues.length}`),
    undo,
    redo,
    !state.ended && h("button.primary", { type: "button", id: "next", onclick }, answers ? tr("Answer") : onward),
    state.ended && course && button(app, { label: tr("All lessons"), does: leave }, { class: "primary" }),
  );
}

/** @param {App} app @returns {Child[]} */
export function screen(app) {
  const { scene } = app;
  const { state, mode, cue } = scene;
  const figures = figuresOf(scene);
  const stands = goal(scene);
  const foot = footer(app);
  const said = figures.map(({ label, value }) => `${label}: ${value}.`).join(" ");
  const isMaths = state.view === "maths";
  const shown = figures.map(({ label, value, note, role }) =>
    h("div", { class: role }, h("dt", null, label), h("dd", null, h("b", null, value), " ", h("small", null, note))),
  );
  const verdict = mode
    ? withButtons(app, mode.prompt)
    : stands &&
      reached(scene, "edits") && [
        tr("Goal: all safe by minute {n}.", { n: stands.deadline }),
        " ",
        h("b", null, stands.verdict),
      ];
  return [
    header(app),
    h(
      "div.stage",
      { class: state.view },
      app.stage.elements(said),
      h("p.notice", { role: "status", class: app.notice ? "" : "silent" }, app.notice),
    ),
    h("ul.legend", { "aria-label": tr("Legend"), class: state.overlay === "none" ? "" : "needed" }, legend(scene)),
    timeline(app),
    h("dl.figures", { id: "figures", "aria-live": "polite", "aria-atomic": "true" }, shown),
    h(
      "div.dock",
      null,
      h(
        "div.words",
        { "aria-live": "polite" },
        h(
          "p",
          { id: "caption", class: cue?.ask && !state.ended ? "question" : "" },
          state.ended ? ending(app) : caption(app),
        ),
        verdict && h("p.prompt", { id: "prompt", class: (mode?.won ?? stands?.met) ? "won" : "" }, verdict),
      ),
      isMaths && h("div.programs", null, mathematics(app)),
      h("aside.panel", { "aria-label": tr("Controls"), class: foot ? "" : "long" }, panel(app)),
    ),
    foot,
  ];
}
