/** The space-time network: a row for each place, and a column for each step. As draw/sten. */

import { strandedAt } from "../model/census.js";
import { figure, tr } from "../model/language.js";
import { TINY } from "../model/level.js";
import { cached, count, greatest, leastBy, range, sortedBy } from "../model/lists.js";
import { APPEAR, EXIT, TRAVEL, WAIT } from "../model/network.js";
import { TRACE, flatTrips, minutes } from "../model/plan.js";
import { at, delayAt, isPerson, refAndStep } from "../model/prices.js";
import { travel } from "../model/reach.js";
import { bounds, capacity } from "../model/town.js";
import { concerned, selection } from "../page/selection.js";
import { nodeName, shortPrice } from "../page/words.js";
import { Pen, distanceTo } from "./pen.js";

const ALL_ROWS = 40;
const HEATS = 9;

/** The colour of a potential, on the scale of this scene's dearest. */
export const heatRole = cached((/** @type {Scene} */ { town, steps, potential }) => {
  const mus = range(Math.min(steps, 12) + 1).flatMap((t) => town.people.map((_, n) => potential?.(n, t) ?? 0));
  const top = greatest(
    mus.filter((mu) => mu < 2 ** 40),
    1,
  );
  return (/** @type {number} */ mu) =>
    isPerson(mu) ? "stranded" : `heat${Math.round(Math.min(mu / top, 1) * (HEATS - 1))}`;
});

/** The nodes that have a row. A large town shows the routes of the selection, or else its longest.
 * @param {Scene} scene @param {number} most */
function rowsOf(scene, most) {
  const { town } = scene;
  const all = range(town.people.length);
  const { toShelter } = bounds(town);
  if (all.length <= TINY) return all;
  if (all.length <= ALL_ROWS && !scene.state.select) return sortedBy(all, (n) => -toShelter[n]);
  const rows = new Set(selection(scene).node < 0 ? [] : [selection(scene).node]);
  for (const trip of scene.concealed ? [] : sortedBy(concerned(scene), ({ people, legs }) => -people * legs.length)) {
    if (rows.size >= most / 2) break;
    for (const node of [trip.origin, ...trip.legs.map(([lane]) => town.lanes[lane].head)]) rows.add(node);
  }
  return [...rows].slice(0, most);
}

/** Where everything is. Zooming spreads the rows and columns, but not the names or the minutes.
 * @param {Pen} pen @param {Scene} scene @param {Camera} camera */
function gridOf(pen, scene, camera) {
  const rows = rowsOf(scene, Math.floor(Math.max(pen.height / 13, 12)));
  const { width, height } = pen;
  const columns = scene.steps + 1;
  const size = width > 700 && rows.length <= TINY ? 13 : 11;
  // On a narrow screen a few names stand above their rows, and leave the whole width to the minutes.
  const above = width < 520 && (height - 28) / rows.length > (scene.potential ? 46 : 30);
  const longest = greatest(rows.map((n) => pen.measure(nodeName(scene, n), size, true)));
  const left = above ? 4 : Math.min(longest + 14, width * 0.27);
  const top = above ? 28 : 20;
  const right = width - (width > 520 ? 50 : 22);
  const column = Math.min((right - left) / columns, 120) * camera.zoom;
  const row = Math.min((height - top - 4) / (rows.length + 0.15), 130);
  const tall = Math.max(row, Math.min(row * camera.zoom, 46));
  const rowOf = new Map(rows.map((n, i) => [n, i]));
  const within = (/** @type {number} */ offset, /** @type {number} */ spare) =>
    Math.min(Math.max(offset - Math.max(spare, 0) / 2, -Math.max(spare, 0)), 0);
  const x0 = left + within(camera.x, column * columns - (right - left));
  const y0 = top + within(camera.y, (tall - row) * rows.length);
  const x = (/** @type {number} */ t) => x0 + (t + 0.5) * column;
  const y = (/** @type {number} */ n) => y0 + ((rowOf.get(n) ?? NaN) + 0.42) * tall;
  const drop = Math.min(tall * 0.45, 40);
  const numbered = Boolean(scene.potential) && Math.min(column, tall) > 15;
  const radius = Math.min(
    Math.min(column, tall) * (numbered ? 0.4 : 0.14),
    numbered ? Math.max(Math.min(column, tall) / 4, 8.5) : 5,
    13,
  );

  const thickest = Math.min(Math.max(Math.min(column, tall) / 7, 1.2), 6);

  /** The two ends of an arc; nothing if it is not in the picture. @param {Move} arc */
  const segment = ({ kind, ref, time }) => {
    const lane = scene.town.lanes[ref];
    let ends = [x(time), y(ref), x(time + (kind === WAIT ? 1 : 0.45)), y(ref) + (kind === EXIT ? drop : 0)];
    if (kind === TRAVEL) ends = [x(time), y(lane.tail), x(time + lane.tau), y(lane.head)];
    if (kind === APPEAR) ends = [x(time - 0.4), y(ref) - drop * 0.8, x(time), y(ref)];
    return kind > APPEAR || ends.some(Number.isNaN) ? [] : ends;
  };
  return { rows, size, above, left, top, right, column, tall, drop, radius, thickest, numbered, x, y, segment };
}

/** @typedef {ReturnType<gridOf>} Grid */

/** Every arc that the picture has, with its people. @param {Scene} scene @param {Grid} grid */
function arcsIn(scene, { rows, column }) {
  const { town, plan, steps } = scene;
  const hidden = scene.concealed || Boolean(scene.cue?.search && scene.searches);
  const shown = new Set(rows);
  const flows = hidden ? new Map() : travel(plan);
  const entering = new Map();
  const appearing = new Map();
  const waiting = new Map();
  for (const trip of flatTrips(plan)) {
    if (town.level.ready.length || town.level.nodes[trip.origin].ready.length) {
      count(appearing, at(trip.origin, trip.ready), trip.people);
    }
    if (hidden || trip.end < 0) continue;
    if (trip.shelter >= 0) count(entering, at(trip.shelter, trip.end), trip.people);
    let node = trip.origin;
    let since = trip.ready;
    for (const [lane, leave] of [...trip.legs, [-1, trip.end]]) {
      for (let t = since; t < leave && shown.has(node); t++) count(waiting, at(node, t), trip.people);
      if (lane >= 0) [node, since] = [town.lanes[lane].head, leave + town.lanes[lane].tau];
    }
  }
  /** @type {(Move & {people: number, room: number})[]} */
  const arcs = [];
  /** @type {(kind: number, ref: number, time: number, people: Map<number, number>, room?: number) => void} */
  const add = (kind, ref, time, people, room = Infinity) => {
    const taking = people.get(at(ref, time)) ?? 0;
    const faint = kind !== APPEAR && column > (rows.length <= TINY ? 8 : 30);
    if (room && (taking > TRACE || faint)) arcs.push({ kind, ref, time, people: taking, room });
  };
  for (const t of range(steps + 1)) {
    town.lanes.forEach((lane, i) => {
      if (shown.has(lane.tail) && shown.has(lane.head) && t + lane.tau <= steps) {
        add(TRAVEL, i, t, flows, capacity(lane, t));
      }
    });
    for (const n of rows.filter((node) => t <= town.lastCopy[node])) {
      if (t < Math.min(steps, town.lastCopy[n])) add(WAIT, n, t, waiting);
      if (town.level.nodes[n].shelter !== null) add(EXIT, n, t, entering);
      add(APPEAR, n, t, appearing);
    }
  }
  return arcs;
}

/** An arc that stops short of its copies, with a head. @param {Pen} pen @param {number[]} ends @param {number} gap
 * @param {string} role @param {number} width @param {number[]} dashes */
function arrow(pen, [x0, y0, x1, y1], gap, role, width, dashes = []) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const dx = (x1 - x0) / length;
  const dy = (y1 - y0) / length;
  const head = length > 2 * gap + 9 ? Math.min(3 + 1.9 * width, length / 2.5) : 0;
  const back = gap + head * 0.8;
  pen.lines([[x0, y0, x1 - dx * back, y1 - dy * back]], role, width, dashes);
  if (head) pen.heads([[x1 - dx * gap, y1 - dy * gap, dx, dy]], head, role);
}

/** @param {Pen} pen @param {Scene} scene @param {Grid} grid @param {ReturnType<arcsIn>} arcs */
function drawArcs(pen, scene, { segment, radius, column, thickest }, arcs) {
  const used = arcs.filter((arc) => arc.people);

  const most = greatest(
    used.map((arc) => (arc.kind === TRAVEL ? arc.people : 0)),
    1,
  );
  const dim = scene.marks.some(({ style }) => style === "more");
  pen.lines(arcs.filter((arc) => !arc.people).map(segment), "kerb", 1, [], 0.45);
  for (const mark of scene.marks.filter(({ style }) => style === "chosen")) {
    pen.lines([segment(mark)], "waiting", thickest + 9, [], 0.5);
  }
  for (const arc of sortedBy(used, ({ kind }) => -kind)) {
    const isFull = arc.people >= arc.room - TRACE;
    const ends = segment(arc);
    const width =
      Math.max(thickest * Math.min(arc.people / most, 1.7) ** 0.5, 1) * (used.length > 800 && column < 14 ? 0.4 : 1);
    const mode = scene.town.lanes[arc.ref]?.byCar ? "driving" : "moving";
    const going = arc.people > arc.room + TRACE ? "stranded" : isFull ? "full" : mode;
    const role = dim ? "unready" : [going, "waiting", "safe", "unready"][arc.kind];
    arrow(pen, ends, arc.kind === EXIT ? 0 : radius, role, width * (dim ? 0.7 : 1));
    if (!isFull || column < 16) continue;
    const [dx, dy] = [ends[2] - ends[0], ends[3] - ends[1]];
    const k = (width + 2) / Math.hypot(dx, dy);
    const x = ends[0] + 0.62 * dx;
    const y = ends[1] + 0.62 * dy;
    pen.lines([[x - dy * k, y + dx * k, x + dy * k, y - dx * k]], role, Math.min(width, 2)); // a bar across a full arc
  }
}

/** The path, the cycle or the cut. @param {Pen} pen @param {Scene} scene @param {Grid} grid */
function drawMarks(pen, scene, { segment, radius, thickest }) {
  for (const mark of scene.marks) {
    const ends = segment(mark);
    const width = Math.max(thickest, 3);
    const gap = mark.kind === EXIT ? 0 : radius;
    if (!ends.length || mark.kind === APPEAR) continue;
    if (mark.style === "more" || mark.style === "cut") {
      arrow(pen, ends, gap, mark.style === "cut" ? "stranded" : "moving", width);
    }
    if (mark.style === "fewer") arrow(pen, [...ends.slice(2), ...ends.slice(0, 2)], radius, "stranded", width, [6, 3]);
    if (mark.style === "blocked") {
      pen.crosses([[(ends[0] + ends[2]) / 2, (ends[1] + ends[3]) / 2, width + 1]], "stranded");
    }
  }
}

/** The water, the cut's side, and each shelter's way to the sink. @param {Pen} pen @param {Scene} scene @param {Grid} grid */
function drawBands(pen, scene, { rows, x, y, tall, drop, right }) {
  const { town, steps } = scene;
  const half = Math.min(tall * 0.3, 15);
  const shelters = rows.filter((n) => town.level.nodes[n].shelter !== null);
  const band = (/** @type {number} */ n, /** @type {number} */ from, /** @type {number} */ to) => [
    x(from - 0.5),
    y(n) - half,
    x(to + 0.5),
    y(n) - half,
    x(to + 0.5),
    y(n) + half,
    x(from - 0.5),
    y(n) + half,
  ];
  for (const n of rows) {
    const wet =
      town.level.nodes[n].floods !== null && minutes(town, town.lastCopy[n] + 1) >= (town.level.nodes[n].floods ?? 0);
    if (town.lastCopy[n] < steps) pen.area([band(n, town.lastCopy[n] + 1, steps)], wet ? "sea" : "rule");
    const behind = range(steps + 1).filter(
      (t) => t >= bounds(town).earliest[n] && t <= town.lastCopy[n] && (scene.potential?.(n, t) ?? 0) > 2 ** 43,
    );
    if (scene.state.view === "maths" && behind.length && strandedAt(scene.plan).some(Boolean)) {
      pen.area([band(n, behind[0], behind[behind.length - 1])], "stranded", 0.22);
    }
  }
  if (!shelters.length) return;
  const end = Math.min(x(steps + 0.5), right);
  const wide = pen.width - right > 30;
  const middle = Math.min(y(shelters[shelters.length - 1]) + drop, pen.height - 12);
  const sink = [end + (wide ? 27 : 11), middle];
  pen.lines(
    shelters.map((k) => [x(0.45), y(k) + drop, end, y(k) + drop, ...sink]),
    "safe",
    1.2,
    [],
    0.7,
  );
  pen.pill(wide ? tr("sink") : "✓", sink[0], sink[1], 11, "safe", wide ? 11 : 9);
}

/** Copies, with their potentials, and the delays on arcs. @param {Pen} pen @param {Scene} scene @param {Grid} grid */
function drawCopies(pen, scene, { rows, x, y, radius, numbered, segment, column }) {
  const { town, potential, tolls } = scene;
  const size = Math.round(Math.min(radius * 1.25, 13));
  const copies = rows.flatMap((n) => range(Math.min(scene.steps, town.lastCopy[n]) + 1).map((t) => [n, t]));
  if (column > 5) {
    pen.discs(
      copies.map(([n, t]) => [x(t), y(n), numbered ? radius / 3 : radius]),
      "paper",
      "soft",
      Math.min(radius / 2, 1.2),
    );
  }
  for (const [n, t] of potential ? copies : []) {
    const mu = potential?.(n, t) ?? Infinity;
    if (mu === Infinity || x(t) < 0 || x(t) > pen.width) continue;
    if (numbered) pen.pill(isPerson(mu) ? "!" : shortPrice(town, mu), x(t), y(n), size, heatRole(scene)(mu), radius);
    else pen.discs([[x(t), y(n), Math.max(radius * 1.8, 2)]], heatRole(scene)(mu));
    if (numbered) pen.taken.push([x(t) - radius, y(n) - radius, x(t) + radius, y(n) + radius]);
  }
  if (!tolls || !(potential || scene.mode) || column < 15) return;
  for (const [lane, time] of [...tolls.delay.keys()].map(refAndStep).filter(([k]) => k < town.lanes.length)) {
    const ends = segment({ kind: TRAVEL, ref: lane, time });
    const delay = delayAt(tolls, lane, time);
    const text = isPerson(delay) ? tr("a life") : `+${shortPrice(town, delay)}`;
    const spots = [0.3, 0.45, 0.2, 0.6, 0.75].map((k) => [
      ends[0] + k * (ends[2] - ends[0]),
      ends[1] + k * (ends[3] - ends[1]),
    ]);
    const spot = ends.length && pen.room(spots, pen.measure(text, 11, true) + 6, 15);
    if (spot) pen.pill(text, spot[0], spot[1], 11, "panel", 7.5);
  }
}

/** The names, the minutes, and who is left behind. @param {Pen} pen @param {Scene} scene @param {Grid} grid */
function drawMargins(pen, scene, { rows, x, y, left, size, above, column, tall, radius }) {
  const { town } = scene;
  const lost = scene.concealed || scene.searches ? [] : strandedAt(scene.plan);
  const chosen = selection(scene).node;
  for (const n of rows.filter((node) => lost[node] && tall > 14)) {
    const text = tr("{n} stranded", { n: Math.round(lost[n]) });
    const half = pen.measure(text, 11, true) / 2 + 6;
    const from = x(Math.min(town.lastCopy[n] + 0.6, scene.steps + 0.5));
    pen.pill(
      text,
      Math.min(from + half, pen.width - half - 2),
      y(n) - (town.lastCopy[n] < scene.steps ? 0 : radius + 10),
      11,
      "stranded",
    );
  }
  if (!above) pen.area([[0, 0, left, 0, left, pen.height, 0, pen.height]], "paper");
  rows.forEach((n, i) => {
    if (i % Math.ceil(size / tall) && n !== chosen) return;
    const isShelter = town.level.nodes[n].shelter !== null;
    const role = isShelter ? "safe" : town.people[n] ? "ink" : "soft";
    let [name] = nodeName(scene, n).split(" ("); // there is no room for coordinates
    while (!above && name.length > 2 && pen.measure(name, size, true) > left - 8) name = `${name.slice(0, -2)}…`;
    const [across, down] = above ? [left + 2, y(n) - radius - 8] : [left - 6, y(n)];
    const wide = pen.measure(name, size, true);
    if (n === chosen) {
      pen.lines(
        [above ? [across, down, across + wide, down] : [across - wide, down, across, down]],
        "waiting",
        16,
        [],
        0.4,
      );
    }
    pen.text(name, across, down, size, role, {
      bold: role !== "soft",
      align: above ? "left" : "right",
      halo: n === chosen ? "" : "paper",
    });
  });
  pen.area([[0, 0, pen.width, 0, pen.width, 17, 0, 17]], "paper");
  const needs = pen.measure(figure(minutes(town, scene.steps), 3), 11) + 7;
  const every = [1, 2, 5, 10, 20, 50, 100].find((k) => k * column > needs) ?? 500;
  for (let t = 0; t <= scene.steps; t += every) {
    if (x(t) > left) pen.text(figure(minutes(town, t), 3), x(t), 9, 11, "soft");
  }
  if (!above) pen.text(tr("minute"), left - 6, 9, 11, "soft", { align: "right" });
}

/** @param {Scene} scene @param {number} width @param {number} height @param {Camera} camera */
export function stenPicture(scene, width, height, camera) {
  const still = new Pen(document.createElement("canvas"), width, height);
  const grid = gridOf(still, scene, camera);
  const arcs = arcsIn(scene, grid);
  const { x, y, rows, segment } = grid;
  drawBands(still, scene, grid);
  drawArcs(still, scene, grid, arcs);
  drawMarks(still, scene, grid);
  drawCopies(still, scene, grid);
  drawMargins(still, scene, grid);
  return {
    /** @param {Pen} pen @param {number} time */
    draw(pen, time) {
      if (!scene.still && x(time) > grid.left) pen.lines([[x(time), 18, x(time), height]], "ink", 1.5, [], 0.55);
      pen.context.drawImage(still.canvas, 0, 0, width, height);
      if (scene.still || time % 1 === 0) return;
      const under = arcs.flatMap((arc) => {
        const [x0, y0, x1, y1] = arc.people && arc.kind <= WAIT ? segment(arc) : [];
        const share = (x(time) - x0) / (x1 - x0);
        return share > 0 && share < 1 && x(time) > grid.left
          ? [[x(time), y0 + share * (y1 - y0), Math.min(grid.tall / 5, 4)]]
          : [];
      });
      pen.discs(under, "ink", "paper");
    },
    /** A copy selects its node, at its step. @param {number} across @param {number} down */
    pick(across, down) {
      const node = leastBy(rows, (n) => Math.abs(y(n) - down));
      const step = leastBy(range(scene.steps + 1), (t) => Math.abs(x(t) - across)) ?? 0;
      if (node === undefined) return "";
      if (across < grid.left) return `n${node}`;
      if (Math.hypot(x(step) - across, y(node) - down) < Math.max(grid.radius, Math.min(grid.column * 0.3, 12))) {
        return `n${node}.${step}`;
      }
      const gap = (/** @type {Move} */ arc) => distanceTo(segment(arc), across, down);
      const arc = leastBy(
        arcs.filter(({ kind }) => kind <= EXIT),
        (one) => gap(one) - (one.people ? 3 : 0),
      );
      return arc && gap(arc) < 18 ? `${"twx"[arc.kind]}${arc.ref}.${arc.time}` : "";
    },
    layout: null,
  };
}
