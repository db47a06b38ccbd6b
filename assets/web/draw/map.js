/** The map at one moment. As draw/map/picture.py and labels.py. */

import { census } from "../model/census.js";
import { figure, pick, tr } from "../model/language.js";
import { range, sortedBy } from "../model/lists.js";
import { TRAVEL } from "../model/network.js";
import { TRACE, minutes } from "../model/plan.js";
import { delayAt, isPerson, refAndStep } from "../model/prices.js";
import { roadUse, travel } from "../model/reach.js";
import { UNLIMITED, capacity } from "../model/town.js";
import { shading } from "../page/overlays.js";
import { evacuee, selection } from "../page/selection.js";
import { nodeName, shortPrice } from "../page/words.js";
import { drawCrowd, whereIs } from "./crowd.js";
import { drawLand, drawRoads, drawWater } from "./ground.js";
import { Layout } from "./layout.js";
import { Pen } from "./pen.js";
import { heatRole } from "./sten.js";

/** One plan in one pane. Whatever does not move is drawn once, here.
 * @param {Scene} scene @param {Plan} plan @param {number} width @param {number} height @param {Camera} camera */
export function mapPicture(scene, plan, width, height, camera) {
  const { state, town } = scene,
    layout = new Layout(scene, width, height, camera),
    shades = shading(scene, plan);
  const still = new Pen(document.createElement("canvas"), width, height),
    waysOut = new Set(layout.ground.waysOut);
  drawLand(still, layout);
  drawRoads(
    still,
    layout,
    scene,
    plan,
    shades?.links.map((band) => shades.bands[band].role),
  );
  const shelters = town.shelters.filter((k) => !waysOut.has(k));
  const tolls = plan === scene.plan ? scene.tolls : null;
  return {
    /** @param {Pen} pen @param {number} clock */
    draw(pen, clock) {
      const time = scene.still ? 0 : clock,
        trip = evacuee(scene);
      pen.context.drawImage(still.canvas, 0, 0, width, height);
      drawWater(pen, layout, time * town.level.step, shades ? 0.22 : 0.5);
      if (!scene.concealed) drawFullRoads(pen, layout, scene, plan, shades || scene.still ? -1 : time);
      drawMarks(pen, layout, scene);
      if (!scene.concealed) drawWaysOut(pen, layout, scene, plan);
      if (!scene.still) drawCrowd(pen, layout, plan, time, state.colour);
      drawPlaces(pen, layout, scene, plan, time, shelters, !shades);
      if (trip) pen.discs([[...whereIs(layout, town, trip, time).slice(0, 2), 7]], "ink", "paper", 2.5);
      drawLabels(pen, layout, scene, plan, time, shelters, tolls);
    },
    pick: (/** @type {number} */ x, /** @type {number} */ y) =>
      layout.pick(x, y, (n) => !layout.isTown || shelters.includes(n) || layout.block > 60),
    layout,
  };
}

/** @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time */
function drawFullRoads(pen, layout, { town }, plan, time) {
  /** @type {Map<number, string>} */
  const roles = new Map();
  for (const [key, people] of time > 0 ? travel(plan) : []) {
    const [i, t] = refAndStep(key),
      lane = town.lanes[i];
    if (t >= time || time > t + 1 || people < capacity(lane, t) - TRACE) continue;
    roles.set(lane.link, people > capacity(lane, t) + TRACE ? "stranded" : "full");
  }
  for (const [link, role] of roles) {
    pen.lines([layout.lines[link]], role, layout.roadWidth(town.level.links[link]) + 2, [], 0.3);
  }
}

/** The selection, and the arcs that are picked out. @param {Pen} pen @param {Layout} layout @param {Scene} scene */
function drawMarks(pen, layout, scene) {
  const { node, link } = selection(scene),
    { lanes, level } = scene.town,
    width = 2 + 3 * layout.detail;
  if (link >= 0) pen.lines([layout.lines[link]], "waiting", layout.roadWidth(level.links[link]) + 12, [], 0.45);
  if (node >= 0) pen.discs([[...layout.nodes[node], 10 + 18 * layout.detail]], "waiting", "waiting", 2, 0.25);
  for (const { kind, ref, style } of scene.marks) {
    if (kind !== TRAVEL || (style !== "more" && style !== "fewer")) continue;
    const lane = lanes[ref],
      more = style === "more",
      role = more ? "moving" : "stranded";
    pen.lines([layout.lines[lane.link]], role, width, more ? [] : [7, 5]);
    const tip = layout.along(lane.link, 0.6, more ? lane.tail : lane.head);
    if (layout.block > 20) pen.heads([tip], 3 * width, role, "paper");
  }
}

/** An arrow wherever the plan crosses on to safe ground.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan */
function drawWaysOut(pen, layout, { town }, plan) {
  if (!layout.ground.waysOut.length) return;
  const safe = new Set(layout.ground.safe),
    { users } = roadUse(plan),
    size = 6 + 10 * layout.detail;
  const crossing = [...users.keys()].filter(
    (i) => users[i] && safe.has(town.lanes[i].head) && !safe.has(town.lanes[i].tail),
  );
  const tips = sortedBy(crossing, (i) => -users[i]).map((i) => layout.along(town.lanes[i].link, 1, town.lanes[i].tail));
  pen.heads(
    tips.filter((tip) => layout.sees(tip) && pen.room([tip], 1.6 * size, 1.6 * size)),
    size,
    "safe",
    "paper",
  );
}

/** A house that fills from the floor. @param {Pen} pen @param {number[]} at @param {number} r @param {number} share */
function drawHouse(pen, [x, y], r, share, role = "safe") {
  const house = [x, y - 1.15 * r, x + r, y - 0.3 * r, x + r, y + r, x - r, y + r, x - r, y - 0.3 * r, x, y - 1.15 * r];
  const level = y + r - 2.15 * r * Math.min(share, 1);
  pen.area([house], "paper");
  pen.context.save();
  pen.context.clip();
  pen.area([[x - r, level, x + r, level, x + r, y + r, x - r, y + r]], role);
  pen.context.restore();
  pen.lines([house], role, Math.max(r / 6, 1.2));
  if (share >= 1 && role !== "safe") pen.lines([[x - r / 2, y + r / 5, x + r / 2, y + r / 5]], "paper", r / 4);
}

/** Junctions, shelters and crowds. @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan
 * @param {number} time @param {number[]} shelters @param {boolean} queues whether a town's queues are drawn */
function drawPlaces(pen, layout, scene, plan, time, shelters, queues) {
  const { town } = scene,
    { nodes, detail, isTown } = layout,
    now = census(plan, time),
    r = 3.5 + 11 * detail;
  const seen = [...nodes.keys()].filter((n) => layout.sees(nodes[n], 20)),
    numbered = detail > 0.45;
  const reserve = (/** @type {number[]} */ [x, y], /** @type {number} */ half) =>
    pen.taken.push([x - half, y - half, x + half, y + half]);
  if (!isTown)
    pen.discs(
      seen.map((n) => [...nodes[n], 1.5 + 3.5 * detail]),
      "road",
      "soft",
      1.2,
    );
  const most = Math.max(...town.origins.slice(0, 5000).map((n) => town.people[n]), 1);
  const radius = (/** @type {number} */ people) =>
    detail * (numbered ? 11 + 8 * Math.min(people / most, 1.5) ** 0.5 : 3 + 12 * Math.min(people / most, 2) ** 0.5);
  for (const n of isTown ? [] : seen) reserve(nodes[n], town.people[n] ? radius(town.people[n]) : 5 * detail);

  for (const k of sortedBy(shelters, (n) => -town.places[n]).filter((n) => layout.sees(nodes[n], 20))) {
    if (isTown && !pen.room([nodes[k]], 1.6 * r, 1.6 * r) && selection(scene).node !== k) continue;
    const inside = scene.still ? 0 : now.safe[k],
      places = town.places[k],
      isFull = inside >= places - TRACE;
    const share = places === UNLIMITED ? (0.6 * inside) / (plan.saved || 1) : places ? inside / places : 1;
    drawHouse(
      pen,
      nodes[k],
      r,
      isFull ? 1 : share,
      inside > places + TRACE ? "stranded" : !places ? "soft" : isFull ? "full" : "safe",
    );
    reserve(nodes[k], r + 1);
  }
  const groups = scene.still
    ? [{ role: "waiting", people: town.people.map((all, n) => all - (scene.searches ? sent(plan, scene, n) : 0)) }]
    : [
        { role: "unready", people: now.unready },
        { role: "waiting", people: now.waiting },
        { role: "stranded", people: now.stranded },
      ];
  const houses = new Set(shelters),
    safe = new Set(layout.ground.safe),
    drawn = new Map();
  for (const { role, people } of groups.filter((group) => queues || !isTown || group.role === "stranded")) {
    const here = seen.filter((n) => people[n] >= 0.5 && !safe.has(n));
    if (!numbered || isTown) {
      pen.discs(
        here.map((n) => [...nodes[n], Math.min(radius(people[n]), 14)]),
        role,
        "",
        0,
        0.85,
      );
      continue;
    }
    for (const n of here) {
      // A second crowd at one place stands beside the first.
      const size = radius(people[n]),
        beside = drawn.get(n) ?? Number(houses.has(n)),
        [x, y] = nodes[n];
      const tint =
        role === "waiting" && scene.state.colour === "origin" && town.people[n]
          ? `group${town.origins.indexOf(n) % 12}`
          : role;
      const text = (role === "stranded" ? "✕" : "") + figure(people[n], 0);
      pen.pill(
        text,
        x - beside * 1.5 * size,
        y - beside * 0.7 * size,
        Math.round(Math.min(5 + 8 * detail, 14)),
        tint,
        size,
      );
      drawn.set(n, beside + 1);
    }
  }
}

/** How many of a place's people a search has found a path for. @param {Plan} plan @param {Scene} scene @param {number} n */
const sent = (plan, scene, n) => (scene.state.view === "steps" ? scene.town.people[n] - plan.stranded[n] : 0);

/** What is written under a shelter's name, and its colour.
 * @param {Scene} scene @param {number} k @param {number} inside @param {Tolls | null} tolls @param {boolean} isBrief */
function shelterNote({ town, concealed, still, mode }, k, inside, tolls, isBrief) {
  const places = town.places[k],
    price = tolls?.shelter[k] ? shortPrice(town, tolls.shelter[k]) : "";
  if (!places) return [tr("closed"), "soft"];
  if (concealed || still) return [places === UNLIMITED ? tr("room for all") : tr("{n} places", { n: places }), "safe"];
  if (inside > places + TRACE) return [tr("{n} too many", { n: inside - places }), "stranded"];
  const count = places === UNLIMITED ? figure(inside, 0) : `${figure(inside, 0)} / ${figure(places)}`;
  const isFull = inside >= places - TRACE,
    priced = price && (isFull || mode || town.people.length < 15);
  if (isBrief)
    return [priced ? tr("price {n}", { n: price }) : isFull ? tr("full") : figure(inside, 0), isFull ? "full" : "safe"];
  return [priced ? tr("{count} · price {price}", { count, price }) : count, isFull ? "full" : "safe"];
}

/** Words go where there is room, the most needed first, and the rest wait for a closer look.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time
 * @param {number[]} shelters @param {Tolls | null} tolls */
function drawLabels(pen, layout, scene, plan, time, shelters, tolls) {
  const { town, data } = scene,
    { nodes, text: size, isTown, detail } = layout,
    { safe } = census(plan, time);
  const line = size + 2,
    chosen = selection(scene),
    step = Math.floor(time),
    few = nodes.length < 15;
  /** @type {(at: number[], gap: number, lines: string[][], least?: number) => unknown} each line's text, role and weight */
  const write = ([x, y], gap, lines, least = 0) => {
    const width = Math.max(least, ...lines.map(([text, , bold]) => pen.measure(text, size, Boolean(bold)))) + 4;
    const height = line * lines.length,
      dx = gap + width / 2,
      dy = gap + height / 2;
    const around = [
      [0, dy],
      [0, -dy],
      [dx, 0],
      [-dx, 0],
      [dx, dy],
      [-dx, dy],
      [dx, -dy],
      [-dx, -dy],
      [0, dy + line],
      [0, -dy - line],
      [dx + line, 0],
      [-dx - line, 0],
    ];
    const spot = pen.room(
      around.map(([a, b]) => [x + a, y + b]),
      width,
      height,
    );
    lines.forEach(([text, role, bold], i) => {
      if (spot)
        pen.text(text, spot[0], spot[1] + (i + 0.5) * line - height / 2, size, role, {
          bold: Boolean(bold),
          halo: "land",
        });
    });
    return spot;
  };
  if (layout.ground.metres) drawScale(pen, layout, layout.ground.metres);
  // Keep words off a diagram's roads.
  for (const i of few ? layout.lines.keys() : []) {
    const half = layout.roadWidth(town.level.links[i]) / 2;
    for (const k of range(17)) {
      const [x, y] = layout.along(i, (k + 2) / 20);
      pen.taken.push([x - half, y - half, x + half, y + half]);
    }
  }
  const plain = isTown ? [] : sortedBy(nodes.keys(), (n) => -town.people[n]).filter(() => few || layout.block > 55);
  const named = new Set([
    chosen.node,
    ...sortedBy(shelters, (k) => -plan.arrivals[k]).slice(0, layout.block > 30 ? 400 : 14),
    ...plain,
  ]);
  for (const n of [...named].filter((k) => k >= 0 && layout.sees(nodes[k]))) {
    const isShelter = shelters.includes(n),
      gap = isShelter ? 6 + 11 * detail : town.people[n] ? 2 + 19 * detail : 2 + 5 * detail;
    const lines = [[nodeName(scene, n), isShelter || town.people[n] ? "ink" : "soft", isShelter ? "bold" : ""]];
    const { floods } = town.level.nodes[n],
      mu = scene.potential && plan === scene.plan && !scene.searches ? scene.potential(n, step) : Infinity;
    const isBrief = !few && layout.block < 60,
      noted = isShelter && (!isTown || layout.block > 45 || n === chosen.node);
    if (noted) lines.push(shelterNote(scene, n, safe[n], tolls, isBrief));
    if (few && floods !== null) lines.push([tr("floods at {n}", { n: floods }), "moving"]);
    if (!isTown && mu < Infinity) lines.push([`μ = ${shortPrice(town, mu)}`, "full", "bold"]);
    const widest = noted ? pen.measure(shelterNote(scene, n, plan.arrivals[n], tolls, isBrief)[0], size) : 0;
    if (!write(nodes[n], gap, lines, widest) && lines[1]) write(nodes[n], gap, lines.slice(0, 1));
  }
  if (isTown && scene.potential && plan === scene.plan) {
    const mus = nodes.map((_, n) => scene.potential?.(n, step) ?? Infinity),
      role = heatRole(scene);
    nodes.forEach(
      (at, n) => mus[n] < Infinity && layout.sees(at) && pen.discs([[...at, 1.5 + 6 * detail]], role(mus[n])),
    );
  }
  for (const spot of layout.ground.stayHere.map((point) => layout.project(point))) {
    if (layout.sees(spot)) write(spot, -line / 2, [[tr("stay here"), "safe", "bold"]]);
  }
  const written = new Set();
  town.level.links.forEach((link, i) => {
    const street = pick(data.streets[i]);
    if (!few && (!street || layout.block < 45 || written.has(street) || written.size > 40)) return;
    const lines = street ? [[street, "soft"]] : [],
      middle = layout.along(i, 0.45),
      gap = layout.roadWidth(link) / 2 + 3;
    if (few && (link.capacity || !link.car_capacity))
      lines.push([tr("{time} min, {n}/min", { time: link.time, n: link.capacity }), "soft"]);
    if (few && link.car_time !== null)
      lines.push([tr("drive {time} min, {n} cars/min", { time: link.car_time, n: link.car_capacity ?? 0 }), "soft"]);
    const delay =
      few && tolls && (scene.potential || scene.mode)
        ? Math.max(...town.lanes.map((lane, k) => (lane.link === i ? delayAt(tolls, k, step) : 0)))
        : 0;
    if (delay) lines.push([isPerson(delay) ? tr("a life") : `+${figure(minutes(town, delay), 3)}`, "full", "bold"]);
    if (!layout.sees(middle)) return;
    const tries = [lines, lines.slice(Number(Boolean(street)))].flatMap((some) =>
      [0.45, 0.3, 0.65].map((share) => ({ some, share })),
    );
    if (tries.some(({ some, share }) => some.length && write(layout.along(i, share), gap, some))) written.add(street);
  });
}

/** @param {Pen} pen @param {Layout} layout @param {number} metres to a unit of the ground */
function drawScale(pen, layout, metres) {
  const longest = (90 / layout.scale) * metres,
    decade = 10 ** Math.floor(Math.log10(longest));
  const length = ([5, 2].find((k) => k * decade <= longest) ?? 1) * decade,
    right = 10 + (length / metres) * layout.scale,
    y = pen.height - 9;
  pen.lines([[10, y - 4, 10, y, right, y, right, y - 4]], "ink", 1.5);
  pen.text(length < 1000 ? `${figure(length)} m` : `${figure(length / 1000)} km`, 14, y - 9, 11, "ink", {
    align: "left",
    halo: "land",
  });
  pen.taken.push([0, y - 18, right + 4, pen.height]);
}
