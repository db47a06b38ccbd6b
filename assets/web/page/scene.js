/** From a state to what is on screen, and why a state cannot be shown. As playback/staging.py. */

import { duration } from "../model/census.js";
import { cutArcs } from "../model/duality.js";
import { pick, tr } from "../model/language.js";
import { SKETCH, isPlain } from "../model/level.js";
import { greatest, sum } from "../model/lists.js";
import { EXIT, TRAVEL, movesOf } from "../model/network.js";
import { pricesOf } from "../model/plan.js";
import { refAndStep } from "../model/prices.js";
import { flat } from "../model/town.js";
import { adviceFor } from "./advice.js";
import { routing } from "./routing.js";
import { evacuee, selection } from "./selection.js";
import { solving } from "./solving.js";
import { tolling } from "./tolling.js";

/** @typedef {import("../model/plans.js").Plans} Plans */

const ROUTE_NODES = 14;
const ROUTE_STEPS = 40;
const TOLL_ARCS = 10_000;

/** The model and the aim of the plan on show. Some views have their own, and leave the menus as they are.
 * @param {State} state @returns {[string, string]} */
export function request({ view, game, model, rival, aim, undoing }) {
  if (game || view === "maths") return ["link", "total"];
  if (view === "steps") return [undoing ? "successive" : "greedy", "total"];
  return [view === "compare" ? rival : model, aim];
}

/** @param {Data} data @param {State} state @returns {Cue | undefined} */
const cueOf = (data, state) => data.cues[state.step - 1];

/** Whether the plan on show is the one that the lesson's step speaks of. @param {Data} data @param {Plans} plans @param {State} state */
export function isOnCue(data, plans, state) {
  const own = { ...state, ...cueOf(data, state)?.state };
  return state.game === own.game && plans.key(state.edits, ...request(state)) === plans.key(own.edits, ...request(own));
}

/** Why a game cannot be played on the level of this optimum. @param {string} game @param {Plan} best */
function whyNoGame(game, { town, saved, stranded, finish }) {
  if (town.original) return tr("The games do not cover cars or departure curves.");
  if (!saved || !town.lanes.length) return tr("A game needs a crowd with a road to a shelter.");
  if (game === "routes" && (town.people.length > ROUTE_NODES || finish > ROUTE_STEPS)) {
    return tr("Routing by hand needs a small level: up to {nodes} places and {steps} steps.", {
      nodes: ROUTE_NODES,
      steps: ROUTE_STEPS,
    });
  }
  if (game === "tolls" && (town.people.length + town.lanes.length) * finish > TOLL_ARCS) {
    return tr("Setting tolls by hand needs a level of up to {n} arcs, such as the coastal town.", { n: TOLL_ARCS });
  }
  return game === "tolls" && sum(stranded)
    ? tr("People are stranded here, so the true prices are lives and not minutes.")
    : "";
}

/** Why a state cannot be shown; nothing if it can. @param {Data} data @param {Plans} plans @param {State} state */
export function whyNot(data, plans, state) {
  const { view, game, edits } = state;
  const [model, aim] = request(state);
  const cue = cueOf(data, state);
  const tells =
    !isOnCue(data, plans, state) || (["compare", "maths", "steps"].includes(view) && view !== cue?.state.view);
  if (cue?.concealed && !state.reveal && tells) return tr("Answer the question first.");
  if (game && !["map", "sten", "both"].includes(view)) {
    return tr("A game is played on the map or the space-time network.");
  }
  if (view === "maths" && !isPlain(plans.base)) {
    return tr("The mathematics view does not cover cars or departure curves.");
  }
  if (view === "maths" && !data.solves) return tr("This town's linear program is too large to list.");
  if (view === "steps" && (plans.base.nodes.length > SKETCH || !data.solves)) {
    return tr("This town is too large to solve one path at a time.");
  }
  const why = plans.whyNot(edits, model, aim) || (view === "compare" && plans.whyNot(edits, "link", aim));
  if (why) return tr(why, { model: pick(data.models[model].title) });
  return game && whyNoGame(game, plans.get(edits));
}

/** The step of a path-based model's search that a lesson shows. @param {Scene} scene @param {NonNullable<Cue["search"]>} search
 * @returns {Scene} */
function searching(scene, search) {
  const frame = Math.min(scene.state.frame, search.length - 1);
  const { legs, end, blocked, said } = search[frame];
  /** @type {(kind: number, style: Mark["style"]) => (arc: number[]) => Mark} */
  const mark =
    (kind, style) =>
    ([ref, time]) => ({ kind, ref, time, style });
  const origin = scene.town.lanes[legs[0]?.[0]]?.tail ?? end?.[0];
  const path = end ? movesOf(scene.town, { origin, people: 0, legs, shelter: end[0], end: end[1] }) : [];
  const marks = [...path.map(([kind, ...arc]) => mark(kind, "more")(arc)), ...blocked.map(mark(TRAVEL, "blocked"))];
  const figures = [
    { label: tr("Paths found"), value: String(search.slice(0, frame + 1).filter((step) => step.end).length) },
  ];
  const clock = tr("search step {i} of {n}", { i: frame + 1, n: search.length });
  const steps = greatest(
    search.map((step) => step.end?.[1] ?? 0),
    1,
  );
  return {
    ...scene,
    state: { ...scene.state, frame },
    still: true,
    steps,
    searches: search.length,
    marks,
    mode: { prompt: pick(said), figures, clock },
  };
}

/** The arcs that the selection picks out. @param {Scene} scene @returns {Mark[]} */
function marksOf(scene) {
  const { arc } = selection(scene);
  const trip = evacuee(scene);
  const { town, state, tolls } = scene;
  const followed = trip ? movesOf(town, trip).filter(([kind]) => kind <= EXIT) : [];
  const chosen = [...(arc ? [arc] : []), ...followed.map(([kind, ref, time]) => ({ kind, ref, time }))];
  const cut = state.view === "maths" && tolls ? cutArcs(tolls).map(refAndStep) : [];
  const way = ["sten", "maths"].includes(state.view) ? [] : (adviceFor(scene)?.route ?? []);
  /** @type {(style: Mark["style"]) => (arc: Move) => Mark} */
  const styled = (style) => (move) => ({ ...move, style });
  return [
    ...chosen.map(styled("chosen")),
    ...cut.map(([ref, time]) => styled("cut")({ kind: TRAVEL, ref, time })),
    ...way.map((ref) => styled("route")({ kind: TRAVEL, ref, time: NaN })),
  ];
}

/** @param {Data} data @param {Plans} plans @param {State} state @returns {Scene} */
export function sceneOf(data, plans, state) {
  const [model, aim] = request(state);
  const plan = plans.get(state.edits, model, aim);
  const cue = cueOf(data, state);
  const best = state.view === "compare" ? plans.get(state.edits, "link", aim) : null;
  const concealed = Boolean(cue?.concealed) && !state.reveal;
  const town = flat(plans.town(state.edits));
  const prices = !concealed && (state.overlay === "potentials" || state.view === "maths") ? pricesOf(plan) : null;
  const told = !concealed && (state.all || !isOnCue(data, plans, state) || !cue?.withheld.includes("prices"));
  // A question's clock is rounded up, or its length would give the finish away.
  const length = Math.max(duration(plan), duration(best ?? plan));
  const steps = concealed ? 4 * Math.floor(length / 4) + 6 : length;
  /** @type {Scene} */
  const scene = {
    ...{ data, plans, state, cue, town, plan, best, concealed, still: concealed, steps },
    ...{ marks: [], tolls: told || prices ? plan.tolls : null, potential: prices?.potential ?? null },
  };
  if (state.view === "steps") return solving(scene);
  if (cue?.search && isOnCue(data, plans, state) && state.view !== "compare") return searching(scene, cue.search);
  if (!state.game) return { ...scene, marks: marksOf(scene) };
  const game = state.game === "routes" ? routing(scene) : tolling({ ...scene, marks: marksOf(scene) });
  return { ...game, steps: Math.max(steps, duration(game.plan)) };
}
