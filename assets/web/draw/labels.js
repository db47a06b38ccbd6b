/** The words on the map. They go where there is room, the most needed first, and the rest wait for a
 * closer look. As draw/map/labels.py. */

import { census } from "../model/census.js";
import { figure, pick, tr } from "../model/language.js";
import { TINY } from "../model/level.js";
import { greatest, range, sortedBy } from "../model/lists.js";
import { TRACE } from "../model/plan.js";
import { delayAt, isPerson } from "../model/prices.js";
import { UNLIMITED } from "../model/town.js";
import { selection } from "../page/selection.js";
import { nodeName, shortPrice } from "../page/words.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {{text: string, role: string, bold?: boolean}} Line */

const MOST_STREETS = 30;
const CRAMPED = 62; // pixels along a typical road

/** Write some lines beside a point, which may have a heading, and say whether there was room.
 * @param {Pen} pen @param {Layout} layout @param {number[]} at @param {number} gap @param {Line[]} lines
 * @param {number} least the width to keep for a line that will grow */
function write(pen, { text: size }, [x, y, ...heading], gap, lines, least = 0) {
  const widths = lines.map(({ text, bold }) => pen.measure(text, size, bold));
  const [width, height] = [greatest(widths, least) + 4, (size + 2) * lines.length];
  const [across, down] = [
    [0, 0, 1, -1, 1, -1, 1, -1],
    [1, -1, 0, 0, 1, 1, -1, -1],
  ];
  const around = (/** @type {number} */ far) =>
    across.map((side, i) => [x + side * (far + width / 2), y + down[i] * (far + height / 2)]);
  // A road's words go square to it, so that they cannot be taken for another's.
  const [dx, dy] = heading;
  const clear = gap + 2 + (Math.abs(dy) * width + Math.abs(dx) * height) / 2;
  const beside = sortedBy(
    [clear, -clear].map((far) => [x - dy * far, y + dx * far]),
    ([, low]) => -low,
  );
  const spot = pen.room(heading.length ? beside : [...around(gap), ...around(gap + 5)], width, height);
  if (!spot) return false;
  lines.forEach(({ text, role, bold }, i) => {
    pen.text(text, spot[0], spot[1] + (i + 0.5) * (size + 2) - height / 2, size, role, { bold, halo: "land" });
  });
  return true;
}

/** Write some lines on a patch of paper, whatever is there. @param {Pen} pen @param {number[]} at @param {Line[]} lines @param {number} size */
function writeOver(pen, at, lines, size) {
  const across = greatest(lines.map(({ text, bold }) => pen.measure(text, size, bold))) / 2 + 2;
  const down = (lines.length * (size + 1)) / 2 + 1;
  const [x, y] = [
    Math.min(Math.max(at[0], across), pen.width - across),
    Math.min(Math.max(at[1], down), pen.height - down),
  ];
  const [left, top, right, bottom] = [x - across, y - down, x + across, y + down];
  pen.area([[left, top, right, top, right, bottom, left, bottom]], "paper", 0.85);
  pen.taken.push([left, top, right, bottom]);
  lines.forEach(({ text, role, bold }, i) => pen.text(text, x, top + 1 + (i + 0.5) * (size + 1), size, role, { bold }));
}

/** What is written under a shelter's name.
 * @param {Scene} scene @param {number} k @param {number} inside @param {Tolls | null} tolls @param {boolean} isBrief
 * @returns {Line} */
function shelterNote({ town, still, mode }, k, inside, tolls, isBrief) {
  const places = town.places[k];
  if (!places) return { text: tr("closed"), role: "soft" };
  if (still) return { text: places === UNLIMITED ? tr("room for all") : tr("{n} places", { n: places }), role: "safe" };
  if (inside > places + TRACE) return { text: tr("{n} too many", { n: inside - places }), role: "stranded" };
  const isFull = inside >= places - TRACE;
  const role = isFull ? "full" : "safe";
  const price =
    tolls?.shelter[k] && (isFull || mode || town.people.length <= TINY) ? shortPrice(town, tolls.shelter[k]) : "";
  if (isBrief) return { text: price ? tr("price {n}", { n: price }) : isFull ? tr("full") : figure(inside, 0), role };
  const count =
    places === UNLIMITED ? tr("{n} inside", { n: figure(inside, 0) }) : `${figure(inside, 0)} / ${figure(places)}`;
  return { text: price ? tr("{count} · price {price}", { count, price }) : count, role };
}

/** @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time
 * @param {number[]} shelters */
function labelPlaces(pen, layout, scene, plan, time, shelters) {
  const { town, data } = scene;
  const { nodes, detail, block, isTown, isTiny } = layout;
  const [tolls, potential] = plan === scene.plan ? [scene.tolls, !scene.searches && scene.potential] : [null, null];
  const chosen = selection(scene).node;
  const busiest = sortedBy(shelters, (k) => -plan.arrivals[k]).filter((k) => layout.sees(nodes[k]));
  const others = isTiny || (!isTown && block > 75) ? sortedBy(nodes.keys(), (n) => -town.people[n]) : [];
  for (const n of new Set([chosen, ...busiest.slice(0, isTown ? pen.width / 60 : Infinity), ...others])) {
    if (n < 0 || !layout.sees(nodes[n])) continue;
    const isShelter = shelters.includes(n);
    const { floods } = town.level.nodes[n];
    const mu = potential && !isTown ? potential(n, Math.floor(time)) : Infinity;
    const note = (/** @type {number} */ inside) => shelterNote(scene, n, inside, tolls, !isTiny && block < 75);
    const isNoted = isShelter && (!isTown || block > 45 || n === chosen);
    const isNamed = !isTown || data.ground.named.includes(n);
    const lines = [
      isNamed && { text: nodeName(scene, n), role: isShelter || town.people[n] ? "ink" : "soft", bold: isShelter },
      isNoted && note(scene.still ? 0 : census(plan, time).safe[n]),
      mu < Infinity && { text: `μ = ${shortPrice(town, mu)}`, role: "full", bold: true },
      isTiny && floods !== null && { text: tr("floods at {n}", { n: floods }), role: "moving" },
    ].filter((line) => line !== false);
    // Only an optimum keeps its queues at home.
    const gap = isShelter
      ? 5 + 11.5 * detail
      : 2 + (town.people[n] || (isTiny && !plan.tolls) ? Math.max(19 * detail, 9) : 5 * detail);
    const widest = isNoted ? pen.measure(note(plan.arrivals[n]).text, layout.text) : 0;
    if (n === chosen && lines.length) {
      // The selection has all its lines, over whatever is there.
      if (!write(pen, layout, nodes[n], gap, lines, widest)) {
        writeOver(pen, [nodes[n][0], nodes[n][1] - gap - 7 * lines.length], lines, layout.text);
      }
      continue;
    }
    // With no room for all its lines, it drops the last; but a price goes before a name.
    const keepsPrice =
      !isTiny && isNoted && isNamed && tolls?.shelter[n] && note(census(plan, time).safe[n]).role === "full";
    while (lines.length && !write(pen, layout, nodes[n], gap, lines, lines[1] ? widest : 0)) {
      lines.splice(keepsPrice ? 0 : -1, 1);
    }
  }
}

/** What is written of a diagram's road: in full, and in brief. Either ends with any toll.
 * @param {Scene} scene @param {number} i @param {Tolls | null} tolls @param {number} step @returns {Line[][]} */
function roadNotes({ town, data }, i, tolls, step) {
  const { time, capacity, car_time: driven, car_capacity: cars } = town.level.links[i];
  const isWalked = capacity || !cars;
  const full = [
    pick(data.streets[i]),
    isWalked && tr("{time} min, {n}/min", { time, n: capacity }),
    driven !== null && tr("drive {time} min, {n} cars/min", { time: driven, n: cars ?? 0 }),
  ];
  const brief =
    driven === null
      ? [tr("{n} min", { n: time }), tr("{n}/min", { n: capacity })]
      : [isWalked && tr("walk {n} min", { n: time }), tr("drive {n} min", { n: driven })];
  const delay = tolls ? greatest(town.lanes.map((lane, k) => (lane.link === i ? delayAt(tolls, k, step) : 0))) : 0;
  const toll = delay
    ? [{ text: (isPerson(delay) ? "" : "+") + shortPrice(town, delay), role: "full", bold: true }]
    : [];
  return [full, brief].map((texts) => [...texts.flatMap((text) => (text ? [{ text, role: "soft" }] : [])), ...toll]);
}

/** A lesson cannot do without its roads' figures, so those with no room beside a road go on it.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Tolls | null} tolls @param {number} step
 * @param {number[][]} roads the boxes that keep other words off them */
function labelRoads(pen, layout, scene, tolls, step, roads) {
  const shares = [0.5, 0.4, 0.6, 0.3, 0.7];
  const left = scene.town.level.links.flatMap((link, i) => {
    const [full, brief] = roadNotes(scene, i, tolls, step);
    const fits = (/** @type {number} */ share) =>
      write(pen, layout, layout.along(i, share), layout.roadWidth(link) / 2 + 1, full);
    return layout.block > CRAMPED && shares.some(fits) ? [] : [{ i, brief }];
  });
  pen.taken = pen.taken.filter((box) => !roads.includes(box));
  for (const { i, brief } of left) {
    const width = greatest(brief.map(({ text }) => pen.measure(text, 9)));
    const spots = shares.map((share) => layout.along(i, share));
    const spot = pen.room(spots, width, 10 * brief.length) ?? (layout.block > CRAMPED ? spots[0] : null);
    if (spot) writeOver(pen, spot, brief, 9);
  }
}

/** @param {Pen} pen @param {Layout} layout @param {Scene} scene */
function labelStreets(pen, layout, scene) {
  const { streets } = scene.data;
  const written = new Set([""]);
  for (const i of [selection(scene).link, ...(layout.block > 28 ? streets.keys() : [])]) {
    const text = i < 0 ? "" : pick(streets[i]);
    if (written.has(text) || written.size > MOST_STREETS || !layout.sees(layout.lines[i])) continue;
    if (write(pen, layout, layout.along(i, 0.5), 3, [{ text, role: "soft" }])) written.add(text);
  }
}

/** @param {Pen} pen @param {Layout} layout @param {number} metres to a unit of the ground */
function drawScale(pen, layout, metres) {
  const longest = (90 / layout.scale) * metres;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = ([5, 2].find((k) => k * decade <= longest) ?? 1) * decade;
  const [right, y] = [10 + (length / metres) * layout.scale, pen.height - 9];
  const text = length < 1000 ? `${figure(length)} m` : `${figure(length / 1000)} km`;
  pen.lines([[10, y - 4, 10, y, right, y, right, y - 4]], "ink", 1.5);
  pen.text(text, 14, y - 9, 11, "ink", { align: "left", halo: "land" });
  pen.taken.push([0, y - 18, Math.max(right, 60), pen.height]);
}

/** @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time
 * @param {number[]} shelters */
export function drawLabels(pen, layout, scene, plan, time, shelters) {
  const { ground, isTiny } = layout;
  if (ground.metres) drawScale(pen, layout, ground.metres);
  if (!isTiny) pen.taken.push([pen.width - 110, pen.height - 40, pen.width, pen.height]); // the buttons that zoom
  if (scene.state.view === "compare") pen.taken.push([0, 0, 150, 19]); // the model's name
  const before = pen.taken.length;
  for (const [i, link] of isTiny ? scene.town.level.links.entries() : []) {
    for (const k of range(17)) pen.reserve(layout.along(i, (k + 2) / 20), layout.roadWidth(link) / 2 - 1);
  }
  const roads = pen.taken.slice(before);
  labelPlaces(pen, layout, scene, plan, time, shelters);
  const spots = ground.stayHere.map((point) => layout.project(point)).filter((spot) => layout.sees(spot));
  for (const spot of spots.slice(0, pen.width > 600 ? 3 : 1)) {
    write(pen, layout, spot, 0, [{ text: tr("stay here"), role: "safe", bold: true }]);
  }
  const tolls = plan === scene.plan && (scene.potential || scene.mode) ? scene.tolls : null;
  if (isTiny) labelRoads(pen, layout, scene, tolls, Math.floor(time), roads);
  else labelStreets(pen, layout, scene);
}
