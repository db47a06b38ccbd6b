/** The picture: fitting and zooming it, the selection, and the town unrolling into the STEN. */

import { clamp, marksOf, part } from "./data.js";
import { paint, penOf, trace } from "./paint.js";

/**
 * @typedef {import("./data.js").Screen} Screen
 * @typedef {import("./data.js").Picture} Picture
 * @typedef {Omit<import("./paint.js").Brush, "pen">} Moment
 */

const stage = part("stage");
const [picturePen, highlightPen] = ["picture", "highlight"].map((id) =>
  penOf(/** @type {HTMLCanvasElement} */ (part(id))),
);
const LINED_UP = 0.42; // the share of the unrolling in which the places move into a column
const camera = { zoom: 1, x: 0, y: 0 }; // x and y are in CSS pixels, from the middle
let shown = { spots: marksOf([]), matrix: new DOMMatrix() };

/** @param {string} role */
const colourOf = (role) => getComputedStyle(stage).getPropertyValue(`--${role}`);

/** Zoom with a point of the stage held still, and pan. */
export function look(factor = 1, about = [0, 0], by = [0, 0]) {
  const zoom = clamp(camera.zoom * factor, 1, 16);
  const room = [stage.clientWidth, stage.clientHeight].map((side) => (side * (zoom - 1)) / 2);
  [camera.x, camera.y] = [camera.x, camera.y].map((v, i) =>
    clamp(((v - about[i]) * zoom) / camera.zoom + about[i] + by[i], -room[i], room[i]),
  );
  camera.zoom = zoom;
  stage.classList.toggle("zoomed", zoom > 1);
}

/** Clear the canvases, choose the picture that suits the stage, and fit it. @param {Screen} screen */
function fit(screen) {
  const [width, height, dense] = [stage.clientWidth, stage.clientHeight, devicePixelRatio];
  const narrow = width < 700 && width < 1.5 * height && width * camera.zoom < 700;
  const { size, spots } = screen.pictures[Number(narrow)];
  const scale = Math.min(width / size[0], height / size[1]) * camera.zoom;
  const left = (width - size[0] * scale) / 2 + camera.x;
  const top = (height - size[1] * scale) / 2 + camera.y;
  shown = { spots: marksOf(spots), matrix: new DOMMatrix([scale, 0, 0, scale, left, top]) };
  const [across, down] = [Math.round(width * dense), Math.round(height * dense)];
  for (const pen of [picturePen, highlightPen]) {
    if (pen.canvas.width !== across || pen.canvas.height !== down) {
      Object.assign(pen.canvas, { width: across, height: down });
    }
    pen.reset();
    pen.setTransform(new DOMMatrix().scale(dense).multiply(shown.matrix));
  }
  return Number(narrow);
}

/** @param {Screen} screen @param {Moment} moment @param {number | null} selected */
export function drawStage(screen, moment, selected) {
  paint({ ...moment, pen: picturePen }, screen.pictures[fit(screen)].recording);
  const pen = highlightPen;
  pen.lineCap = pen.lineJoin = "round";
  pen.strokeStyle = colourOf("ink");
  const line = Math.min(3, 4 / shown.matrix.a);
  for (const { look: [, width, card, also, stride = 0, last = Infinity], points } of shown.spots) {
    const step = Math.floor(moment.step);
    if ((card !== selected && also !== selected) || step > last) continue;
    const moved = points.map((v, i) => (i % 2 ? v : v + stride * step));
    trace(pen, [moved[0] + 0.01, moved[1], ...moved]);
    for (const outer of [true, false]) {
      pen.globalCompositeOperation = outer ? "source-over" : "destination-out";
      pen.lineWidth = width + line * (outer ? 3.4 : 1.4);
      pen.stroke();
    }
  }
}

/**
 * The places line up in a column, which sweeps along time and leaves the STEN behind.
 * @param {Screen} map @param {Screen} sten @param {Moment} moment @param {number} share
 */
export function drawUnrolling(map, sten, moment, share) {
  const [pen, shape] = [picturePen, fit(sten)];
  const ease = (/** @type {number} */ v) => clamp(v, 0, 1) ** 2 * (3 - 2 * clamp(v, 0, 1));
  const [linedUp, swept] = [ease(share / LINED_UP), ease((share - LINED_UP) / (1 - LINED_UP))];
  const [town, { recording, size }] = [map.pictures[shape], sten.pictures[shape]];
  const rows = shown.spots.filter(({ points }) => points.length === 2);
  const begin = rows[0]?.points[0] ?? 0;
  const x = begin + swept * (size[0] + 30 - begin);
  pen.save();
  if (linedUp === 1) {
    pen.rect(0, 0, x, size[1]);
    pen.clip();
  }
  paint({ ...moment, pen }, linedUp < 1 ? town.recording : recording);
  pen.restore();
  pen.fillStyle = colourOf("paper");
  pen.globalAlpha = linedUp < 1 ? Math.min(linedUp / 0.6, 1) : 0;
  pen.fillRect(-9999, -9999, 29999, 29999);
  pen.globalAlpha = 1;
  pen.fillStyle = colourOf("moving");
  for (const row of rows) {
    const [fromX, fromY] = marksOf(town.spots)[row.look[2]].points;
    pen.beginPath();
    pen.arc(fromX + (x - fromX) * linedUp, fromY + (row.points[1] - fromY) * linedUp, row.look[1] / 2.4, 0, 7);
    pen.fill();
  }
}

/** @param {number[]} points @param {number} x @param {number} y */
function distance(points, x, y) {
  let least = Infinity;
  for (let i = 0; i === 0 || i < points.length - 2; i += 2) {
    const [px, py] = [x - points[i], y - points[i + 1]];
    const [dx, dy] = [(points[i + 2] ?? points[i]) - points[i], (points[i + 3] ?? points[i + 1]) - points[i + 1]];
    const share = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(px - dx * share, py - dy * share));
  }
  return least;
}

/** The card at a point of the stage, and in the STEN its step. A place wins over a road. @param {number[]} at */
function spotAt(at) {
  const { x, y } = shown.matrix.inverse().transformPoint(new DOMPoint(at[0], at[1]));
  let best = { gap: 14 / shown.matrix.a, card: /** @type {number | null} */ (null), step: -1 };
  for (const { look: [, width, card, , stride = 0, last = 0], points } of shown.spots) {
    for (let step = 0; step <= last; step++) {
      const far = distance(points, x - stride * step, y);
      const gap = points.length > 2 ? far : far < width / 2 ? far - 999 : far - width / 2;
      if (gap < best.gap) best = { gap, card, step: stride ? step : -1 };
    }
  }
  return best;
}

/** The card of the nearest place or road that way. @param {number | null} from @param {number[]} way */
export function spotTowards(from, [dx, dy]) {
  const middle = (/** @type {number[]} */ p) => {
    const i = 2 * Math.floor((p.length - 2) / 4);
    return [(p[i] + p[p.length - 2 - i]) / 2, (p[i + 1] + p[p.length - 1 - i]) / 2];
  };
  const start = shown.spots.find((spot) => spot.look[2] === from);
  if (!start) return shown.spots[0]?.look[2] ?? null;
  const [x, y] = middle(start.points);
  let [best, least] = [from, Infinity];
  for (const spot of shown.spots) {
    const [px, py] = middle(spot.points);
    const ahead = (px - x) * dx + (py - y) * dy;
    const cost = ahead + 2 * Math.abs((px - x) * dy - (py - y) * dx);
    if (ahead > 0.5 && cost < least && spot.look[2] !== from) [best, least] = [spot.look[2], cost];
  }
  return best;
}

/** Tap, drag, pinch and wheel. @param {(card: number | null, step: number) => void} tapped @param {() => void} moved */
export function watchStage(tapped, moved) {
  /** @type {Map<number, number[]>} */
  const fingers = new Map();
  let travelled = 0;
  const place = (/** @type {MouseEvent} */ event, share = 0.5) => {
    const box = stage.getBoundingClientRect();
    return [event.clientX - box.left - box.width * share, event.clientY - box.top - box.height * share];
  };
  const grip = () => {
    const [a, b = a] = fingers.values();
    return { at: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
  };
  stage.onpointerdown = (event) => {
    travelled = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, place(event));
    stage.setPointerCapture(event.pointerId);
  };
  stage.onpointermove = (event) => {
    if (!fingers.has(event.pointerId)) return;
    const before = grip();
    fingers.set(event.pointerId, place(event));
    const after = grip();
    const by = after.at.map((v, i) => v - before.at[i]);
    travelled += Math.hypot(by[0], by[1]);
    look(after.span / before.span, before.at, by);
    moved();
  };
  stage.onpointercancel = (event) => fingers.delete(event.pointerId);
  stage.onpointerup = (event) => {
    if (!fingers.delete(event.pointerId) || travelled > 8) return;
    const { card, step } = spotAt(place(event, 0));
    tapped(card, step);
  };
  stage.onwheel = (event) => {
    // Where the page scrolls, the wheel is left to it.
    if (!event.ctrlKey && (window !== top || document.body.scrollHeight > innerHeight + 1)) return;
    event.preventDefault();
    look(Math.exp(-clamp(event.deltaY, -100, 100) / 300), place(event));
    moved();
  };
}
