/** What a plan comes to, and what the marks mean. As playback/panel.py and legend.py. */

import { perDot } from "../draw/crowd.js";
import { counts } from "../model/census.js";
import { figure, tr } from "../model/language.js";
import { SKETCH } from "../model/level.js";
import { sum } from "../model/lists.js";
import { atRisk, flatTrips, minutes } from "../model/plan.js";
import { spending } from "../model/spending.js";
import { h } from "./elements.js";
import { totals } from "./maths.js";
import { shading } from "./overlays.js";
import { isOnCue, request } from "./scene.js";
import { change } from "./words.js";

/** How a challenge stands; null if there is none. As analysis/challenge.py. @param {Scene} scene */
export function goal({ plans, state, town, concealed, mode }) {
  const { challenge } = plans.base;
  if (!challenge || concealed || mode || plans.whyNot(state.edits, "link", "quickest")) return null;
  const { cost, forbidden } = spending(plans.base, town.level);
  const quickest = plans.get(state.edits, "link", "quickest");
  const stranded = sum(quickest.stranded);
  const finish = minutes(town, quickest.finish);
  let verdict = "";
  if (forbidden.length) verdict = tr("Not allowed: {edits}.", { edits: tr(forbidden[0]) });
  else if (stranded) verdict = tr("Not yet: {n} stranded.", { n: stranded });
  else if (finish > challenge.deadline) verdict = tr("Not yet: minute {n} at best.", { n: finish });
  else if (cost > challenge.budget) verdict = tr("In time, but over budget.");
  return { ...challenge, cost, forbidden: forbidden.length > 0, met: !verdict, verdict: verdict || tr("Goal met!") };
}

/** How near an attempt is to its goal. @param {Scene} scene @param {NonNullable<ReturnType<goal>>} stands @returns {Figure[]} */
function progress({ plans, state, town }, { deadline, budget, cost, met, forbidden }) {
  const { saved } = plans.get({ ...state.edits, deadline });
  const people = sum(town.people);
  const verdict = met ? tr("Met!") : forbidden ? tr("Not allowed") : tr("Not yet");
  return [
    {
      label: tr("Safe by minute {n}", { n: deadline }),
      value: `${figure(saved)} / ${figure(people)}`,
      role: saved < people ? "stranded" : "safe",
    },
    { label: tr("Credits spent"), value: `${figure(cost)} / ${figure(budget)}`, role: cost > budget ? "stranded" : "" },
    { label: tr("Goal"), value: verdict, role: met ? "safe" : "" },
  ];
}

/** Saved, total and finish: beside the optimum's, or with the change that the edits made. @param {Scene} scene @returns {Figure[]} */
export function figuresOf(scene) {
  const { data, plan, plans, state, town, cue, mode } = scene;
  // Even a plan that has been seen would read as the answer to a question.
  const concealed = scene.concealed || (cue?.ask && !state.reveal && !state.ended && isOnCue(data, plans, state));
  const [model, aim] = request(state);
  if (mode?.figures) return mode.figures;
  if (state.view === "maths") return totals(scene);
  const isEdited = Object.keys(state.edits).length && !plans.whyNot({}, model, aim);
  const other = scene.best ?? (isEdited ? plans.get({}, model, aim) : null);
  const { people, saved } = atRisk(plan);
  /** @type {(label: string, of: (plan: Plan) => number, comparable?: boolean) => Figure} */
  const one = (label, of, comparable = true) => {
    if (concealed) return { label, value: "?" };
    const gap = other && comparable && of(plan) !== of(other) ? change(of(plan) - of(other)) : "";
    return {
      label,
      value: figure(of(plan), of(plan) < 1e5 ? 2 : 0),
      note: scene.best ? tr("best {n}", { n: figure(of(scene.best), of(scene.best) < 1e5 ? 2 : 0) }) : gap,
    };
  };
  const first = one(people < sum(town.people) ? tr("At risk, saved") : tr("Saved"), (each) =>
    Math.round(atRisk(each).saved),
  );
  const stands = goal(scene);
  if (stands && (!cue || cue.task)) return progress(scene, stands);
  const even = other?.saved === plan.saved || sum(other?.town.people ?? []) !== sum(town.people);
  return [
    {
      ...first,
      value: people < 1e4 || Math.round(saved) < people ? `${first.value} / ${figure(people)}` : first.value,
      role: concealed ? "" : saved < people - 0.5 ? "stranded" : "safe",
    },
    stands
      ? {
          label: tr("Credits spent"),
          value: `${figure(stands.cost)} / ${figure(stands.budget)}`,
          role: stands.cost > stands.budget ? "stranded" : "",
        }
      : one(tr("Total, min"), (each) => minutes(town, each.total), even),
    one(tr("Finish, min"), (each) => minutes(town, Math.max(each.finish, 0)), even),
    ...(town.level.per_car
      ? [
          one(tr("By car"), (each) =>
            sum(flatTrips(each), (trip) => (town.lanes[trip.legs[0]?.[0]]?.byCar ? trip.people : 0)),
          ),
        ]
      : []),
  ];
}

/** Where everyone is now, as a bar and in words. @param {Scene} scene @param {number} time */
export function whereabouts(scene, time) {
  const now = counts(scene.plan, time);
  const names = {
    safe: tr("Safe"),
    moving: tr("Moving"),
    waiting: tr("Waiting"),
    unready: tr("Not ready"),
    stranded: tr("Stranded"),
  };
  const parts = Object.entries(now)
    .map(([role, people]) => ({ role, people, name: names[/** @type {"safe"} */ (role)] }))
    .filter(({ people }, i) => people >= 0.5 || i < 3);
  return h(
    "section.now",
    { "aria-label": tr("Where everyone is") },
    h(
      "div.bar",
      null,
      parts.map(({ role, people }) => h("i", { class: role, style: `flex-grow:${people}` })),
    ),
    h(
      "ul",
      null,
      parts.map(({ role, people, name }) =>
        h("li", null, h("i.mark.dot", { class: role }), `${name} `, h("b", null, figure(people, 0))),
      ),
    ),
  );
}

/** Each entry's shape, colour and words. @param {Scene} scene @returns {(string[] | false | null | 0)[]} */
function entries(scene) {
  const { state, town, plan, concealed, potential, marks, data } = scene;
  const { view } = state;
  const { level } = town;
  const shades = shading(scene, plan);
  const hasMap = view !== "sten" && view !== "maths";
  const hasSten = view !== "map" && view !== "compare";
  const loses = !concealed && !scene.mode && sum(plan.stranded) > 0.5;
  if (shades) {
    const used = new Set([...shades.links, ...(scene.best ? (shading(scene, scene.best)?.links ?? []) : [])]);
    const bands = shades.bands.filter(
      ({ label, people }, i) => label && (people || used.has(i)) && label !== tr("stranded"),
    );
    const byCause = state.overlay === "stranded";
    const counted = (/** @type {number | undefined} */ people) =>
      byCause && !scene.best ? ` ${figure(people ?? 0, 0)}` : "";
    return [
      ["", "", `${shades.title}:`],
      ...bands.map(({ role, label, people }) => [
        byCause && !["kerb", "rule"].includes(role) ? "dashed" : "line",
        role,
        label + counted(people),
      ]),
      loses && !byCause && ["dashed", "stranded", tr("stranded")],
    ];
  }
  if (marks.some(({ style }) => style === "more") || scene.searches) {
    const blocks = scene.cue?.search && view !== "steps";
    return [
      ["line", "moving", scene.searches ? tr("the path") : tr("more go this way")],
      blocks
        ? ["cross", "stranded", tr("full, so blocked")]
        : ["dashed", "stranded", scene.searches ? tr("backwards: undone") : tr("fewer go this way")],
      potential && ["heat", "", tr("potential")],
    ];
  }
  const dot =
    perDot(town) > 1 ? tr("1 dot = {n}", { n: perDot(town) }) : level.per_car ? tr("on foot") : tr("on the move");
  return [
    potential && ["heat", "", view === "maths" ? tr("μ: potential") : tr("potential")],
    potential && ["plus", "full", view === "maths" ? tr("λ: link delay") : tr("link delay")],
    view === "maths" && ["", "", `${tr("θ: shelter price")} · ${tr("x: people on an arc")}`],
    state.overlay === "potentials" &&
      !plan.tolls &&
      !concealed &&
      !scene.mode && ["", "", tr("Only the link-based, least-total plan has potentials.")],
    marks.some(({ style }) => style === "cut") && ["line", "stranded", tr("the cut")],
    ...(hasSten && view !== "maths" && !concealed
      ? [
          ["line", "moving", tr("travel")],
          ["line", "full", tr("full arc")],
          ["line", "waiting", tr("wait")],
          ["line", "safe", tr("exit to the sink")],
        ]
      : []),
    hasMap && !hasSten && !concealed && ["dot", "moving", state.colour === "obey" ? tr("obeys") : dot],
    hasMap && !concealed && state.colour === "obey" && ["dot", "group4", tr("does not obey")],
    hasMap && !concealed && Boolean(level.per_car) && ["dot", "driving", tr("by car")],
    hasMap && !hasSten && ["dot", "waiting", concealed ? tr("people") : tr("queue")],
    hasMap && !hasSten && !concealed && plan.town.start.some(Boolean) && ["dot", "unready", tr("not ready")],
    hasMap && !hasSten && ["house", "safe", tr("shelter")],
    hasMap && loses && [town.people.length > SKETCH ? "dashed" : "dot", "stranded", tr("stranded")],
    hasMap && data.ground.layers.some(({ role }) => role === "hazard") && ["patch", "hazard", tr("flood zone")],
    hasMap && data.ground.safe.length > 0 && ["patch", "refuge", tr("safe ground")],
    view !== "maths" && level.nodes.some(({ floods }) => floods !== null) && ["patch", "sea", tr("flooded")],
  ];
}

/** @param {Scene} scene */
export const legend = (scene) =>
  entries(scene).flatMap((entry) =>
    entry ? [h("li", null, entry[0] && h("i.mark", { class: `${entry[0]} ${entry[1]}` }), entry[2])] : [],
  );
