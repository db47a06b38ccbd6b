/** The map at one moment. As draw/map/picture.py. */

import { census, strandedAt } from "../model/census.js";
import { figure } from "../model/language.js";
import { TINY } from "../model/level.js";
import { entry, greatest, sortedBy } from "../model/lists.js";
import { TRAVEL } from "../model/network.js";
import { TRACE } from "../model/plan.js";
import { refAndStep } from "../model/prices.js";
import { roadUse, travel } from "../model/reach.js";
import { UNLIMITED, capacity } from "../model/town.js";
import { shading } from "../page/overlays.js";
import { evacuee, selection } from "../page/selection.js";
import { drawCrowd, whereIs } from "./crowd.js";
import { drawLand, drawRoads, drawWater } from "./ground.js";
import { drawLabels } from "./labels.js";
import { Layout } from "./layout.js";
import { Pen } from "./pen.js";
import { heatRole } from "./sten.js";

/** One plan in one pane. Whatever does not move is drawn once, here.
 * @param {Scene} scene @param {Plan} plan @param {number} width @param {number} height @param {Camera} camera */
export function mapPicture(scene, plan, width, height, camera) {
  const { state, town } = scene;
  const layout = new Layout(scene, width, height, camera);
  const shades = shading(scene, plan);
  const still = new Pen(document.createElement("canvas"), width, height);
  const waysOut = new Set(layout.ground.waysOut);
  drawLand(still, layout);
  drawRoads(
    still,
    layout,
    scene,
    plan,
    shades?.links.map((band) => shades.bands[band].role),
  );
  const shelters = town.shelters.filter((k) => !waysOut.has(k));
  return {
    /** @param {Pen} pen @param {number} clock */
    draw(pen, clock) {
      const time = scene.still ? 0 : clock;
      const trip = evacuee(scene);
      pen.context.drawImage(still.canvas, 0, 0, width, height);
      drawWater(pen, layout, time * town.level.step, shades ? 0.22 : 0.5);
      if (!scene.concealed) drawFullRoads(pen, layout, scene, plan, shades || scene.still ? -1 : time);
      drawMarks(pen, layout, scene);
      if (!scene.concealed) drawWaysOut(pen, layout, scene, plan);
      drawJunctions(pen, layout, scene, plan, time);
      if (!scene.still) drawCrowd(pen, layout, plan, time, state.colour);
      drawShelters(pen, layout, scene, plan, time, shelters);
      drawQueues(pen, layout, scene, plan, time, Boolean(shades));
      if (trip) pen.discs([[...whereIs(layout, town, trip, time).slice(0, 2), 7]], "ink", "paper", 2.5);
      drawLabels(pen, layout, scene, plan, time, shelters);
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
    const [i, t] = refAndStep(key);
    const lane = town.lanes[i];
    if (t >= time || time > t + 1 || people < capacity(lane, t) - TRACE) continue;
    roles.set(lane.link, people > capacity(lane, t) + TRACE ? "stranded" : "full");
  }
  for (const [link, role] of roles) {
    pen.lines([layout.lines[link]], role, layout.roadWidth(town.level.links[link]) + 2, [], 0.3);
  }
}

/** The selection, and the arcs that are picked out. @param {Pen} pen @param {Layout} layout @param {Scene} scene */
function drawMarks(pen, layout, scene) {
  const { node, link } = selection(scene);
  const { lanes, level } = scene.town;
  const width = Math.max(2 + 3 * layout.detail, 3.5);
  const route = scene.marks.filter(({ style }) => style === "route").map(({ ref }) => layout.lines[lanes[ref].link]);
  if (layout.isTown) pen.lines(route, "paper", width + 3);
  if (link >= 0 && layout.block < 20) {
    pen.discs([[...layout.along(link, 0.5).slice(0, 2), 9]], "waiting", "ink", 2, 0.6);
  }
  if (link >= 0) pen.lines([layout.lines[link]], "waiting", layout.roadWidth(level.links[link]) + 12, [], 0.45);
  if (node >= 0) pen.discs([[...layout.nodes[node], 10 + 18 * layout.detail]], "waiting", "waiting", 2, 0.25);
  for (const { kind, ref, style } of scene.marks) {
    if (kind !== TRAVEL || !["more", "fewer", "route"].includes(style)) continue;
    const lane = lanes[ref];
    const more = style !== "fewer";
    const role = more ? "moving" : "stranded";
    pen.lines([layout.lines[lane.link]], role, width, more ? [] : [7, 5]);
    const tip = layout.along(lane.link, 0.6, more ? lane.tail : lane.head);
    if (layout.block > 20) pen.heads([tip], 3 * width, role, "paper");
  }
}

/** An arrow wherever the plan crosses on to safe ground.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan */
function drawWaysOut(pen, layout, { town }, plan) {
  if (!layout.ground.waysOut.length) return;
  const safe = new Set(layout.ground.safe);
  const { users } = roadUse(plan);
  const size = 6 + 10 * layout.detail;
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

/** A diagram's junctions; or a town's, in the colours of their potentials.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time */
function drawJunctions(pen, layout, scene, plan, time) {
  const { nodes, detail, isTown } = layout;
  if (!isTown) {
    const dots = nodes.map((at) => [...at, 1.5 + 3.5 * detail]);
    pen.discs(dots, "road", "soft", 1.2);
    for (const at of nodes) pen.reserve(at, 5 * detail);
  } else if (scene.potential && plan === scene.plan) {
    /** @type {Map<string, number[][]>} */
    const batches = new Map();
    nodes.forEach((at, n) => {
      const mu = scene.potential?.(n, Math.floor(time)) ?? Infinity;
      if (mu < Infinity && layout.sees(at)) {
        entry(batches, heatRole(scene)(mu), () => []).push([...at, 0.8 + 7 * detail]);
      }
    });
    for (const [role, dots] of batches) pen.discs(dots, role);
  }
}

/** In a town, the larger go first, and those that would crowd them wait for a closer look.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time
 * @param {number[]} shelters */
function drawShelters(pen, layout, scene, plan, time, shelters) {
  const { nodes, isTown } = layout;
  const size = 3 + 11.5 * layout.detail;
  for (const k of sortedBy(shelters, (n) => -plan.arrivals[n]).filter((n) => layout.sees(nodes[n], 20))) {
    if (isTown && !pen.room([nodes[k]], 2.6 * size, 2.6 * size) && selection(scene).node !== k) continue;
    const inside = scene.still ? 0 : census(plan, time).safe[k];
    const places = scene.town.places[k];
    const isFull = inside >= places - TRACE;
    const share = places === UNLIMITED ? (0.6 * inside) / (plan.saved || 1) : inside / places;
    const role = inside > places + TRACE ? "stranded" : !places ? "soft" : isFull ? "full" : "safe";
    drawHouse(pen, nodes[k], size, isFull ? 1 : share, role);
    pen.reserve(nodes[k], size + 1);
  }
}

/** Those who stand still, by colour and node. Before the clock starts, that is all who have no path yet.
 * @param {Scene} scene @param {Plan} plan @param {number} time @returns {Record<string, ArrayLike<number>>} */
function standing({ still, state, town }, plan, time) {
  if (still) return { waiting: state.view === "steps" ? strandedAt(plan) : town.people };
  const { unready, waiting, stranded } = census(plan, time);
  return { unready, waiting, stranded };
}

/** A disc for each crowd, with its number if that fits. A town's would hide an overlay's colours.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {number} time
 * @param {boolean} isShaded */
function drawQueues(pen, layout, scene, plan, time, isShaded) {
  const { town, state } = scene;
  const { nodes, detail, isTown } = layout;
  const most = greatest(town.people, 1);
  const isNumbered = !isTown && (detail > 0.6 || nodes.length <= TINY);
  const radius = (/** @type {number} */ people) => {
    const share = Math.min(people / most, 1.5) ** 0.5;
    return isNumbered ? Math.max(detail * (11 + 8 * share), 9) : detail * (3 + 12 * share);
  };
  for (const n of isTown ? [] : town.origins) pen.reserve(nodes[n], radius(town.people[n]));
  const safe = new Set(layout.ground.safe);
  const beside = town.level.nodes.map((node) => Number(node.shelter !== null)); // how many marks each node has
  for (const [role, people] of Object.entries(standing(scene, plan, time))) {
    if (isTown && (isShaded || scene.potential || (role === "unready" && layout.block < 20))) continue;
    const here = [...nodes.keys()].filter((n) => people[n] >= 0.5 && !safe.has(n) && layout.sees(nodes[n], 20));
    const discs = here.map((n) => [...nodes[n], radius(people[n])]);
    if (!isNumbered) pen.discs(discs, role, "", 0, 0.85);
    for (const n of isNumbered ? here : []) {
      const size = radius(people[n]);
      const aside = beside[n]++ * size;
      const isOwn = role === "waiting" && state.colour === "origin" && town.people[n];
      const tint = isOwn ? `group${town.origins.indexOf(n) % 12}` : role;
      const text = (role === "stranded" ? "✕" : "") + figure(people[n], 0);
      const font = Math.round(Math.min(Math.max(5 + 8 * detail, 11), 14));
      pen.pill(text, nodes[n][0] - 1.5 * aside, nodes[n][1] - 0.7 * aside, font, tint, size);
    }
  }
}
