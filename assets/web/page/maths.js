/** The LP beside its dual, in symbols and numbers. As playback/maths.py. */

import { programs, slack } from "../model/duality.js";
import { figure, tr } from "../model/language.js";
import { cached, count, leastBy } from "../model/lists.js";
import { minutes } from "../model/plan.js";
import { button } from "./controls.js";
import { h } from "./elements.js";
import { selection } from "./selection.js";
import { laneName, nodeName } from "./words.js";

const MOST_ROWS = 160;
const MOST_TERMS = 8; // with more rows, only those of the selection are listed

/** @type {Record<string, string>} */
const LETTERS = { copy: "μ", road: "λ", shelter: "θ" };

/** Each row's variable, as a letter and a number. A road's limit shares its arc's number. */
const symbols = cached((/** @type {Plan} */ plan) => {
  const { primal, dual } = programs(plan);
  const counts = new Map();
  const numbers = new Map();
  for (const row of [...dual, ...primal]) {
    const letter = LETTERS[row.kind] ?? "x";
    numbers.set(row, row.kind === "road" ? numbers.get(row.terms[0].of) : count(counts, letter, 1).get(letter));
  }
  return (/** @type {Row} */ row) => h("var", null, LETTERS[row.kind] ?? "x", h("sub", null, numbers.get(row)));
});

/** What to select to light a row. @param {Row} row */
const selectOf = ({ kind, ref, step }) =>
  kind === "shelter" ? `n${ref}` : `${{ road: "t", travel: "t", wait: "w", exit: "x" }[kind] ?? "n"}${ref}.${step}`;

/** The rows that the selection is, at the nearest step that has any. @param {Scene} scene @param {number} step */
function litRows(scene, step) {
  const { primal, dual } = programs(scene.plan);
  const { node, link, arc, step: own } = selection(scene);
  const rows = [...primal, ...dual];
  if (arc) return rows.filter((row) => selectOf(row) === scene.state.select);
  const mine = rows.filter((row) =>
    selectOf(row)[0] === "t" ? scene.town.lanes[row.ref].link === link : selectOf(row)[0] === "n" && row.ref === node,
  );
  const nearest = leastBy(
    mine.filter((row) => row.kind !== "shelter"),
    (row) => Math.abs(row.step - (own < 0 ? step : own)),
  );
  return mine.filter((row) => row.kind === "shelter" || row.step === nearest?.step);
}

/** @param {Scene} scene @param {Row} row */
function label(scene, { kind, ref, step }) {
  const name = kind === "road" || kind === "travel" ? "" : nodeName(scene, ref);
  if (kind === "shelter") return tr("Places in {name}", { name });
  const about = {
    copy: tr("At {name}", { name }),
    wait: tr("Waiting at {name}", { name }),
    exit: tr("Into {name}", { name }),
    strand: tr("Left at {name}", { name }),
  };
  return `${name ? about[/** @type {"copy"} */ (kind)] : laneName(scene, ref)}, t = ${figure(minutes(scene.town, step), 3)}`;
}

/** Terms with their signs between them. @param {{sign: number, of: Row}[]} terms @param {(row: Row) => Child | Child[]} write */
const added = (terms, write) => [
  ...terms.slice(0, MOST_TERMS).flatMap(({ sign, of }, i) => [sign < 0 ? " − " : i ? " + " : "", write(of)].flat()),
  terms.length > MOST_TERMS && " …",
];

/** @param {App} app @param {Row} row @param {boolean} isLit */
function line(app, row, isLit) {
  const symbol = symbols(app.scene.plan);
  const relation = ` ${row.kind === "copy" ? "=" : "≤"} ${figure(row.limit, 3)}`;
  return h(
    "button.line",
    { type: "button", "aria-pressed": String(isLit), onclick: () => app.choose(selectOf(row)) },
    h("span.about", null, label(app.scene, row)),
    h("span.value", { class: row.value ? "some" : "" }, symbol(row), ` = ${figure(row.value, 3)}`),
    h("span.symbols", null, added(row.terms, symbol), relation),
    h(
      "span.numbers",
      null,
      added(row.terms, (of) => figure(of.value, 3)),
      relation,
      row.kind !== "copy" && !slack(row) && h("i", null, tr("tight")),
    ),
  );
}

/** The two totals. @param {Scene} scene @returns {Figure[]} */
export function totals({ plan }) {
  const { total, paid, worth, countsPeople } = programs(plan);
  return [
    {
      label: countsPeople ? tr("The LP: stranded") : tr("The LP: the plan's total"),
      value: figure(total),
      role: "moving",
    },
    {
      label: countsPeople ? tr("The dual: the cut") : tr("The dual: the prices' total"),
      value: `${figure(paid)} − ${figure(worth)} = ${figure(paid - worth)}`,
      role: "full",
    },
  ];
}

/** @param {App} app */
export function mathematics(app) {
  const { scene } = app;
  const { primal, dual, headStart } = programs(scene.plan);
  const symbol = symbols(scene.plan);
  const lit = litRows(scene, Math.floor(app.time));
  const focus = lit.length ? lit : [leastBy(primal, (row) => -row.value * Number(row.kind !== "copy")) ?? primal[0]];
  const near = new Set(focus.flatMap((row) => (row ? [row, ...row.terms.map(({ of }) => of)] : [])));
  // Beside the picture each list scrolls by itself. Beneath it, they are short until asked.
  const isNarrow = !matchMedia("(min-width: 860px) and (min-height: 520px)").matches;
  const isWhole = dual.length <= MOST_ROWS && (!isNarrow || app.listsAllRows);
  const more = { label: tr("All rows"), on: isWhole, does: () => app.set({ listsAllRows: !isWhole }) };
  const program = (
    /** @type {Row[]} */ rows,
    /** @type {Row[]} */ variables,
    /** @type {string} */ title,
    /** @type {string} */ verb,
  ) => {
    const terms = variables
      .filter((row) => row.limit)
      .map((of) => ({ sign: of.kind === "road" || of.kind === "shelter" ? -1 : 1, of }));
    const listed = isWhole ? rows : rows.filter((row) => near.has(row));
    return h(
      "section.program",
      { class: rows === dual ? "full" : "moving", "aria-label": title },
      h("h2", null, title),
      h(
        "p.objective",
        null,
        `${verb} `,
        headStart > 0 && `${figure(headStart)} + `,
        added(terms, (of) => [`${figure(of.limit, 3)} `, symbol(of)]),
      ),
      h(
        "div.lines",
        null,
        listed.map((row) => line(app, row, lit.includes(row))),
      ),
    );
  };
  return [
    program(primal, dual, tr("The LP"), tr("minimise")),
    program(dual, primal, tr("Its dual"), tr("maximise")),
    isNarrow && dual.length <= MOST_ROWS && button(app, more),
  ];
}
