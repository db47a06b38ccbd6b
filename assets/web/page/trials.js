/** Tables that solve the town again for each of several changes. As app/sheets/rankings.py and scenarios.py. */

import { figure, phrase, tr } from "../model/language.js";
import { range, sortedBy, sum } from "../model/lists.js";
import { TooLarge } from "../model/network.js";
import { minutes } from "../model/plan.js";
import { roadUse } from "../model/reach.js";
import { button } from "./controls.js";
import { closing, edit, scaled } from "./edits.js";
import { h, icon } from "./elements.js";
import { request } from "./scene.js";
import { change, linkName, nodeName } from "./words.js";

const MOST_ROADS = 20;

/** @type {Record<string, string>} */
export const POLICIES = {
  mix: phrase("The best mix"),
  walk: phrase("Walk if you can"),
  drive: phrase("Drive if you can"),
};

/** The roads that are full for longest, and then the busiest. @param {Scene} scene */
function busiest({ town, plan }) {
  const { users, fullMinutes } = roadUse(plan);
  const people = town.level.links.map(() => 0);
  users.forEach((n, lane) => (people[town.lanes[lane].link] += n));
  return sortedBy(people.keys(), (i) => -fullMinutes[i] * 1e9 - people[i])
    .filter((i) => people[i])
    .slice(0, MOST_ROADS);
}

/** Each has its rows, and ranks them with the worst first (1), the best first (-1), or not at all.
 * @type {Record<string, {title: string, rank: number, rows: (scene: Scene) => {label: string, does: any, select?: string}[]}>} */
export const TRIALS = {
  shelters: {
    title: phrase("Lose each shelter"),
    rank: 1,
    rows: (scene) =>
      scene.town.shelters
        .filter((k) => scene.plan.arrivals[k])
        .map((k) => ({ ...closing(scene, `n${k}`), label: nodeName(scene, k), select: `n${k}` })),
  },
  roads: {
    title: phrase("Double each busy road"),
    rank: -1,
    rows: (scene) =>
      busiest(scene).map((i) => ({ label: linkName(scene, i), does: scaled(scene, i, 2), select: `l${i}` })),
  },
  losses: {
    title: phrase("Lose each busy road"),
    rank: 1,
    rows: (scene) =>
      busiest(scene).map((i) => ({ ...closing(scene, `l${i}`), label: linkName(scene, i), select: `l${i}` })),
  },
  delays: {
    title: phrase("Try each delay"),
    rank: 0,
    rows: (scene) => range(11).map((n) => ({ label: tr("{n} min", { n }), does: edit(scene, { delay: n }) })),
  },
  policies: {
    title: phrase("Try each policy"),
    rank: 0,
    rows: (scene) =>
      Object.entries(POLICIES).map(([policy, name]) => ({ label: tr(name), does: edit(scene, { policy }) })),
  },
  obedience: {
    title: phrase("Try each share who obey"),
    rank: 0,
    rows: (scene) => range(11).map((n) => ({ label: `${10 * n}%`, does: edit(scene, { obey: 10 * n }) })),
  },
};

/** @type {Map<string, {saved: number, total: number} | null>} */
const results = new Map();
let timer = 0;

/** The table on show. Its rows are solved one at a time, so that the page still answers. @param {App} app */
export function trials(app) {
  const { scene } = app;
  const { state, plan, plans, town } = scene;
  const trial = TRIALS[state.table];
  clearTimeout(timer);
  if (!trial || scene.concealed || scene.mode) return null;
  const rows = trial
    .rows(scene)
    .filter(({ does }) => !app.whyNot(does))
    .map((row) => ({ ...row, key: plans.key(row.does.edits, ...request(state)) }));
  const next = rows.find(({ key }) => !results.has(key));
  if (next) {
    timer = setTimeout(() => {
      try {
        const { saved, total } = plans.get(next.does.edits, ...request(state));
        results.set(next.key, { saved, total });
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
        results.set(next.key, null);
      }
      app.render();
    }, 20);
  }
  const harm = (/** @type {{key: string}} */ { key }) =>
    (results.get(key)?.total ?? 0) - 1e9 * (results.get(key)?.saved ?? 0);
  const lines = (next ? rows : sortedBy(rows, (row) => -trial.rank * harm(row))).map(({ label, does, select, key }) => {
    const result = results.get(key);
    const lost = result ? sum(town.people) - result.saved : 0;
    const written = (/** @type {number} */ steps) =>
      trial.rank ? change(minutes(town, steps - plan.total)) : figure(minutes(town, steps));
    // A total over fewer people would flatter.
    const total = !result ? "…" : result.saved === plan.saved || !(lost || trial.rank) ? written(result.total) : "–";
    const choose = button(app, { label, does: select ? { select } : does }, { class: "plain" });
    return h(
      "tr",
      null,
      h("th", { scope: "row" }, choose),
      h("td", { class: lost ? "stranded" : "" }, result ? figure(lost, 0) : "…"),
      h("td", null, total),
    );
  });
  const heads = ["", tr("Stranded"), tr("Total, min")].map((text) => h("th", { scope: "col" }, text));
  return h(
    "section.card",
    { id: "table", "aria-busy": String(Boolean(next)) },
    h(
      "div.heading",
      null,
      h("h2", null, tr(trial.title)),
      button(app, { label: tr("Close"), does: { table: "" } }, { class: "plain" }, icon("close")),
    ),
    h("table", null, h("thead", null, h("tr", null, heads)), h("tbody", null, lines)),
  );
}
