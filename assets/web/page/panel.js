/** The controls beside the picture, or on a phone beneath it. A lesson shows those that it has reached. */

import { figure, phrase, pick, tr } from "../model/language.js";
import { SKETCH } from "../model/level.js";
import { cached, range } from "../model/lists.js";
import { TooLarge } from "../model/network.js";
import { atRisk, minutes } from "../model/plan.js";
import { card } from "./card.js";
import { button, menu, reason, slider } from "./controls.js";
import { download } from "./download.js";
import { deadlineDial, delayDial, edit, lifting, shareDial, valueOf } from "./edits.js";
import { h } from "./elements.js";
import { whereabouts } from "./figures.js";
import { actionOf, hotkeys, selectable } from "./keys.js";
import { AIMS, OTHERS, changeList } from "./news.js";
import { OVERLAYS } from "./overlays.js";
import { request } from "./scene.js";
import { selection } from "./selection.js";
import { POLICIES, TRIALS, trials } from "./trials.js";
import { linkName, modelName, nodeName } from "./words.js";

const MOST_FOUND = 6;
const COLOURS = {
  plain: phrase("One colour"),
  origin: phrase("By origin"),
  shelter: phrase("By shelter"),
  obey: phrase("By who obeys"),
};
const GAMES = { "": phrase("No game"), routes: phrase("Beat the optimum"), tolls: phrase("Be the toll keeper") };

/** @param {Record<string, string>} phrases */
const translated = (phrases) => Object.fromEntries(Object.entries(phrases).map(([key, text]) => [key, tr(text)]));

/** Whether the lesson has come to a topic. @param {Scene} scene @param {string} topic */
export const reached = ({ state, cue }, topic) => Boolean(state.all) || !cue?.withheld.includes(topic);

/** @param {Scene} scene @param {string} select */
const nameOf = (scene, select) => (select[0] === "n" ? nodeName : linkName)(scene, Number(select.slice(1)));

/** Without accents, case or width. @param {string} text */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();

/** A town's streets and shelters by name, in both languages. A street stands for its middle link. */
const gazetteer = cached((/** @type {Data} */ { names, streets, level }) => {
  /** @type {Map<string, string[]>} */
  const found = new Map();
  const add = (/** @type {Said} */ name, /** @type {string} */ select) =>
    name && found.set(folded(`${name}`), [...(found.get(folded(`${name}`)) ?? []), select]);
  streets.forEach((name, i) => add(name, `l${i}`));
  names.forEach((name, n) => level.nodes?.[n].shelter !== undefined && add(name, `n${n}`));
  const named = [...found].map(([name, all]) => [name, all[all.length >> 1]]);
  return [...named, ...names.map((name, n) => [folded(`${name}`), `n${n}`]).filter(([name]) => !found.has(name))];
});

/** A list of a diagram's places and roads, or a search of a town's. @param {App} app */
function finder(app) {
  const { scene } = app;
  const { node, link } = selection(scene);
  if (scene.town.people.length <= SKETCH) {
    const options = Object.fromEntries([
      ["", "–"],
      ...selectable(scene).map((select) => [select, nameOf(scene, select)]),
    ]);
    return menu(
      app,
      tr("Select"),
      node >= 0 ? `n${node}` : link >= 0 ? `l${link}` : "",
      options,
      (select) => () => app.choose(select),
    );
  }
  const words = folded(app.query).split(/\s+/).filter(Boolean);
  const found = words.length
    ? gazetteer(scene.data)
        .filter(([name]) => words.every((word) => name.includes(word)))
        .slice(0, MOST_FOUND)
    : [];
  const go = (/** @type {string} */ select) => () => {
    app.query = "";
    app.choose(select);
    app.stage.showSelection();
  };
  const oninput = (/** @type {any} */ { target }) => app.set({ query: target.value });
  const onkeydown = (/** @type {KeyboardEvent} */ event) =>
    event.key === "Enter" && found.length ? go(found[0][1])() : undefined;
  const hasStreets = scene.data.streets.some(Boolean);
  const label = hasStreets ? tr("Find your street") : tr("Find a shelter or a district");
  const onfocus = () => app.bringUp(".finder"); // or a phone's keyboard would cover what is found
  return h(
    "div.finder",
    { role: "search" },
    h("input", {
      type: "search",
      placeholder: label,
      "aria-label": label,
      value: app.query,
      oninput,
      onkeydown,
      onfocus,
    }),
    h(
      "div.found",
      null,
      found.map(([, select]) => button(app, { label: nameOf(scene, select), does: go(select) }, { class: "plain" })),
    ),
    reason(words.length && !found.length ? tr("No street or shelter has that name. Choose its place on the map.") : ""),
  );
}

/** The drill's result at each share who obey, if those come quickly. @param {Scene} scene */
function curve({ plans, state, town }) {
  try {
    const drills = range(11).map((i) => plans.get({ ...state.edits, obey: 10 * i }, "drill"));
    const bySaved = drills.some((drill) => drill.saved !== drills[0].saved);
    const values = drills.map((drill) => (bySaved ? atRisk(drill).saved : minutes(town, drill.total)));
    const low = Math.min(...values);
    const high = Math.max(...values);
    const title = bySaved ? tr("Saved, by % who obey") : tr("Total, by % who obey");
    const points = values.map((value, i) => `${10 * i} ${28 - (26 * (value - low)) / (high - low || 1)}`);
    const lines = [h("path.soft", { d: `M${town.level.obey} 0V30` }), h("path.moving", { d: `M${points.join("L")}` })];
    const ends = `${figure(values[0])} → ${figure(values[10])}`;
    return h(
      "figure.curve",
      null,
      h("svg", { viewBox: "0 0 100 30", preserveAspectRatio: "none", "aria-hidden": "true" }, lines),
      h("figcaption", null, `${title}: ${ends}`),
    );
  } catch (error) {
    if (error instanceof TooLarge) return null;
    throw error;
  }
}

/** @param {App} app */
function behaviour(app) {
  const { scene } = app;
  return h(
    "section",
    { id: "drill" },
    slider(app, shareDial(scene, "obey")),
    scene.data.solves && scene.town.people.length <= SKETCH && curve(scene),
    slider(app, shareDial(scene, "slow")),
    menu(app, tr("The others"), valueOf(scene, "others"), translated(OTHERS), (value) =>
      edit(scene, { others: value }),
    ),
  );
}

/** @param {App} app */
function wholeTown(app) {
  const { scene } = app;
  const { level } = scene.town;
  const hasLimits = scene.plans.base.nodes.some((node) => typeof node.shelter === "number");
  const isFree = !level.challenge; // which allows only works
  const tables = Object.keys(TRIALS).filter(
    (name) => (name !== "policies" || level.per_car) && (name !== "obedience" || request(scene.state)[0] === "drill"),
  );
  const options = Object.fromEntries([["", "–"], ...tables.map((name) => [name, tr(TRIALS[name].title)])]);
  const noDeadline =
    level.deadline !== null && button(app, { label: tr("No deadline"), does: edit(scene, { deadline: null }) });
  return h(
    "section",
    { id: "town" },
    h("h2", null, tr("The whole town")),
    isFree && slider(app, delayDial(scene)),
    isFree && slider(app, deadlineDial(scene)),
    h(
      "div.buttons",
      null,
      noDeadline,
      isFree && hasLimits && button(app, lifting(scene)),
      button(app, actionOf(app, "Ctrl+R")),
    ),
    level.per_car &&
      menu(app, tr("Who drives"), level.policy, translated(POLICIES), (policy) => edit(scene, { policy })),
    !scene.mode && menu(app, tr("What if"), scene.state.table, options, (table) => ({ table })),
  );
}

/** @param {App} app */
function showing(app) {
  const { scene } = app;
  const { state, data } = scene;
  const key = state.view === "compare" ? "rival" : "model";
  const isAbsent = (/** @type {string} */ model) => Boolean(scene.plans.whyNot({}, model, state.aim));
  const models = Object.fromEntries(
    Object.keys(data.models)
      .filter((name) => key === "model" || name !== "link")
      .map((name) => [
        name,
        isAbsent(name) ? tr("{model} (needs evacsim)", { model: modelName(scene, name) }) : modelName(scene, name),
      ]),
  );
  const fixed =
    (state.game || state.view === "maths" || state.view === "steps") && tr("This view has a plan of its own.");
  const aimless = fixed || (key === "model" && state.model !== "link" && tr("Only the link-based model has an aim."));
  const mapless = (/** @type {string} */ overlay) =>
    ["sten", "maths", "steps"].includes(state.view) && !["none", "potentials"].includes(overlay);
  const newGame = { orders: [], tracing: [], tolls: { shelters: [], arcs: [] }, reveal: 0, select: "" };
  return h(
    "section",
    { id: "showing" },
    reached(scene, "overlays") &&
      menu(app, tr("Overlay"), state.overlay, translated(OVERLAYS), (overlay) =>
        mapless(overlay) ? tr("The other overlays colour the map.") : { overlay },
      ),
    reached(scene, "models") &&
      menu(
        app,
        key === "model" ? tr("Model") : tr("Compare with"),
        state[key],
        models,
        (model) => fixed || { [key]: model },
        isAbsent,
      ),
    reached(scene, "models") &&
      menu(
        app,
        tr("Aim"),
        state.aim,
        translated(AIMS),
        (aim) => aimless || { aim },
        () => !data.solves,
      ),
    reached(scene, "overlays") && menu(app, tr("Dots"), state.colour, translated(COLOURS), (colour) => ({ colour })),
    reached(scene, "games") &&
      data.solves &&
      menu(app, tr("Game"), state.game, translated(GAMES), (game) => ({ game, ...newGame })),
  );
}

/** @param {App} app @returns {Child[]} */
export function panel(app) {
  const { scene } = app;
  const { state, data, mode, concealed } = scene;
  const isTown = scene.town.people.length > SKETCH;
  const edits = reached(scene, "edits") && !concealed && !state.game;
  const attempt = state.game || scene.plans.base.challenge || Object.keys(state.edits).length;
  const all = { label: tr("All controls"), on: Boolean(state.all), does: { all: 1 - state.all } };
  const ontoggle = (/** @type {any} */ { target }) => app.set({ listsKeys: target.open });
  const keys = (app.listsKeys ? hotkeys(app) : []).flatMap((key) => [
    h("dt", null, h("kbd", null, key)),
    h("dd", null, actionOf(app, key).label),
  ]);
  return [
    mode?.panel && h("section", { id: "mode" }, mode.panel(app)),
    isTown && !scene.cue && finder(app),
    trials(app),
    !state.game && !mode?.choose && card(app, edits),
    !concealed && request(state)[0] === "drill" && reached(scene, "drills") && behaviour(app),
    edits && changeList(app),
    !scene.still && whereabouts(scene, app.time),
    (isTown ? scene.cue : edits || state.game === "tolls") && finder(app),
    !concealed && showing(app),
    edits && data.solves && wholeTown(app),
    !data.solves && reason(tr("This town is too large to solve in a browser. Open it in evacsim to change it.")),
    h(
      "div.buttons",
      null,
      data.solves &&
        !concealed &&
        Boolean(attempt) &&
        button(app, { label: tr("Download your attempt"), does: download }, { id: "download" }),
      !concealed && Boolean(scene.cue?.withheld.length) && button(app, all),
    ),
    h("details.keys", { ontoggle }, h("summary", null, tr("Keys")), h("dl", null, keys)),
    h("p.credit", null, isTown && `${tr("A model's result, and not official guidance.")} `, pick(data.credit)),
  ];
}
