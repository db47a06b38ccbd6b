/** What never moves, and the water. As draw/map/ground.py and water.py. */

import { strandedAt } from "../model/census.js";
import { cached, entry } from "../model/lists.js";
import { isWalkway, roadUse } from "../model/reach.js";
import { channels, colourOf } from "./pen.js";

/** @typedef {import("./layout.js").Layout} Layout */

const backdrop = cached((/** @type {NonNullable<Ground["backdrop"]>} */ { picture }) =>
  Object.assign(new Image(), { src: picture }),
);

/** Wait for the picture under the map, if there is one. @param {Ground} ground */
export const loadBackdrop = async (ground) => ground.backdrop && backdrop(ground.backdrop).decode();

/** @param {Pen} pen @param {Layout} layout */
export function drawLand(pen, layout) {
  const { ground, detail } = layout;
  pen.area([[0, 0, pen.width, 0, pen.width, pen.height, 0, pen.height]], "land");
  for (const { role, rings, line } of ground.layers) {
    const points = rings.map((ring) => layout.project(ring));
    if (!line) pen.area(points, role, role === "hill" ? 0.4 : 1);
    else pen.lines(points, role, role === "sea" ? 16 * Math.max(detail, 0.4) : 2);
  }
  if (!ground.backdrop) return;
  const image = backdrop(ground.backdrop);
  const { width, height } = image;
  const [[x, y], across, down] = ground.backdrop.corners.map((corner) => layout.project(corner));
  pen.context.save();
  pen.context.transform(
    (across[0] - x) / width,
    (across[1] - y) / width,
    (down[0] - x) / height,
    (down[1] - y) / height,
    x,
    y,
  );
  pen.context.globalAlpha = 0.65;
  pen.context.drawImage(image, 0, 0);
  pen.context.restore();
}

/** The roads, in an overlay's colours if there is one. Those where people are stranded are dashed.
 * @param {Pen} pen @param {Layout} layout @param {Scene} scene @param {Plan} plan @param {string[] | undefined} roles */
export function drawRoads(pen, layout, scene, plan, roles) {
  const { links } = scene.town.level;
  const { lines, isTown, detail } = layout;
  const lost = strandedAt(plan);
  const seen = [...links.keys()].filter(
    (i) => !isTown || lines[i].some((x, k) => k % 2 === 0 && layout.sees([x, lines[i][k + 1]], 300)),
  );
  /** @type {(chosen: number[], role: (link: number) => string, more: number, dashes?: number[]) => void} */
  const stroke = (chosen, role, more, dashes) => {
    /** @type {Map<string, number[][]>} */
    const batches = new Map();
    for (const i of chosen) entry(batches, `${role(i)} ${layout.roadWidth(links[i]) + more}`, () => []).push(lines[i]);
    for (const [style, batch] of batches) pen.lines(batch, style.split(" ")[0], Number(style.split(" ")[1]), dashes);
  };
  const isCut = (/** @type {number} */ i) => !links[i].capacity && !links[i].car_capacity;
  const marksLost = !scene.concealed && !scene.still && !scene.mode && (isTown || roles);
  const stranded = seen.filter((i) => marksLost && (lost[links[i].from] || lost[links[i].to]) && !isCut(i));
  const open = seen.filter((i) => !isCut(i));
  const cased = !roles && detail > 0.3;
  stroke(
    open.filter((i) => links[i].bridge),
    () => "soft",
    4,
  );
  stroke(open, (i) => roles?.[i] ?? "kerb", cased ? 2 : roles ? 0.8 : 0);
  if (cased) stroke(open, () => "road", 0);
  stroke(stranded, () => "paper", 1.2);
  stroke(stranded, (i) => (scene.state.overlay === "stranded" && roles ? roles[i] : "stranded"), 1.2, [
    5 + 4 * detail,
    2 + 2 * detail,
  ]);
  pen.lines(
    seen.filter(isCut).map((i) => lines[i]),
    "kerb",
    2,
    [3, 4],
  );
  pen.crosses(
    seen.filter(isCut).map((i) => [...layout.along(i, 0.5).slice(0, 2), 3 + 4 * detail]),
    "ink",
  );
  if (layout.block < 34) return;

  // A diagram marks its one-way roads, and a town the way that the plan goes.
  const { lanes } = scene.town;
  const { users } = roadUse(plan);
  const shown = new Set(open);
  const leads = (/** @type {Lane} */ lane, /** @type {number} */ i) =>
    isTown ? users[i] && !scene.concealed : isWalkway(lane) && !links[lane.link].two_way;
  const tips = lanes
    .filter((lane, i) => shown.has(lane.link) && leads(lane, i))
    .map((lane) => layout.along(lane.link, 0.68, lane.tail));
  pen.heads(tips, 4 + 6 * detail, "soft");
}

const tide = cached((/** @type {NonNullable<Ground["water"]>} */ { width, minutes }) =>
  Object.assign(document.createElement("canvas"), { width, height: minutes.length / width }),
);

/** @param {Pen} pen @param {Layout} layout @param {number} minute @param {number} opacity */
export function drawWater(pen, layout, minute, opacity) {
  const { water } = layout.ground;
  if (!water) return;
  const canvas = tide(water);
  const { width, minutes, known } = water;
  const [red, green, blue] = channels(colourOf("flood"));
  const image = new ImageData(width, canvas.height);
  const pixels = image.data;
  let isWet = false;
  for (let i = 0; i < minutes.length; i++) {
    // The edge is as soft as the water is quick there, which hides the cells.
    const [across, down] = [minutes[i + 1] ?? minutes[i], minutes[i + width] ?? minutes[i]];
    const slope = Math.min(Math.abs(across - minutes[i]) + Math.abs(down - minutes[i]), 60) + 6;
    const depth = Math.min((100 * minute - minutes[i]) / slope + 1, 1) * known[i];
    if (depth <= 0) continue;
    isWet = true;
    pixels[4 * i] = red;
    pixels[4 * i + 1] = green;
    pixels[4 * i + 2] = blue;
    pixels[4 * i + 3] = 25.5 * opacity * depth;
  }
  if (!isWet) return;
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  const [left, top, right, bottom] = layout.project(water.box);
  pen.context.save();
  pen.trace(water.within.map((ring) => layout.project(ring)));
  if (water.within.length) pen.context.clip("evenodd");
  pen.context.drawImage(canvas, left, top, right - left, bottom - top);
  pen.context.restore();
}
