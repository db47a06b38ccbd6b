/** A canvas with the theme's colours, and the few marks that both pictures use. */

import { entry } from "../model/lists.js";

const MANY = 100;

/** @type {Map<string, string>} */
const colours = new Map();
/** @type {Map<string, number>} */
const widths = new Map();

/** The colour of a role in the present theme, as #rrggbb. @param {string} role */
export function colourOf(role) {
  const root = document.documentElement;
  return entry(colours, `${root.dataset.theme} ${role}`, () =>
    getComputedStyle(root).getPropertyValue(`--${role}`).trim(),
  );
}

/** @param {string} colour */
export const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));

export class Pen {
  /** @type {number[][]} the boxes that words may not cover */
  taken = [];

  /** Clears the canvas. @param {HTMLCanvasElement} canvas @param {number} width @param {number} height */
  constructor(canvas, width, height) {
    this.ratio = Math.min(devicePixelRatio, 3);
    this.width = width;
    this.height = height;
    const [across, down] = [width, height].map((side) => Math.max(Math.round(side * this.ratio), 1));
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.context.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    this.context.clearRect(0, 0, width, height);
    this.context.lineJoin = "round";
    this.context.textBaseline = "middle";
    this.family = getComputedStyle(document.body).fontFamily;
  }

  /** Begin a path of these lines, each listed flat. @param {number[][]} lines */
  trace(lines) {
    const { context } = this;
    context.beginPath();
    for (const line of lines) {
      context.moveTo(line[0], line[1]);
      for (let i = 2; i < line.length; i += 2) context.lineTo(line[i], line[i + 1]);
    }
  }

  /** @param {number[][]} lines @param {string} role @param {number} width @param {number[]} dashes */
  lines(lines, role, width, dashes = [], alpha = 1) {
    const { context } = this;
    this.trace(lines);
    Object.assign(context, { strokeStyle: colourOf(role), lineWidth: width, globalAlpha: alpha });
    context.lineCap = dashes.length ? "butt" : "round";
    context.setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
    context.globalAlpha = 1;
  }

  /** Fill the path that has been begun, and perhaps outline it. @param {string} role */
  fill(role, outline = "", width = 1, alpha = 1) {
    const { context } = this;
    Object.assign(context, { fillStyle: colourOf(role), globalAlpha: alpha });
    context.fill();
    context.globalAlpha = 1;
    if (!outline) return;
    Object.assign(context, { strokeStyle: colourOf(outline), lineWidth: width });
    context.stroke();
  }

  /** What lies within an odd number of rings. @param {number[][]} rings @param {string} role */
  area(rings, role, alpha = 1) {
    this.trace(rings);
    Object.assign(this.context, { fillStyle: colourOf(role), globalAlpha: alpha });
    this.context.fill("evenodd");
    this.context.globalAlpha = 1;
  }

  /** @param {number[][]} discs each x, y and radius @param {string} role */
  discs(discs, role, outline = "", width = 1, alpha = 1) {
    if (discs.length > MANY && discs.every(([, , radius]) => radius < 3)) {
      // So small, a square looks the same, and is filled many times faster.
      Object.assign(this.context, { fillStyle: colourOf(role), globalAlpha: alpha });
      for (const [x, y, radius] of discs) {
        this.context.fillRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
      }
      this.context.globalAlpha = 1;
      return;
    }
    this.context.beginPath();
    for (const [x, y, radius] of discs) {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    this.fill(role, outline, width, alpha);
  }

  /** Arrowheads. @param {number[][]} tips each x, y and a unit heading @param {number} size @param {string} role */
  heads(tips, size, role, outline = "") {
    const corners = tips.map(([x, y, dx, dy]) => {
      const [bx, by, sx, sy] = [x - dx * size, y - dy * size, dy * size * 0.48, -dx * size * 0.48];
      return [x, y, bx + sx, by + sy, bx - sx, by - sy, x, y];
    });
    this.trace(corners);
    this.fill(role, outline);
  }

  /** @param {number[][]} crosses each x, y and radius @param {string} role */
  crosses(crosses, role, width = 2) {
    const strokes = crosses.flatMap(([x, y, r]) => [
      [x - r, y - r, x + r, y + r],
      [x - r, y + r, x + r, y - r],
    ]);
    this.lines(strokes, "paper", width + 2);
    this.lines(strokes, role, width);
  }

  /** @param {number} size @param {boolean} bold */
  font(size, bold) {
    return `${bold ? 600 : 400} ${size}px ${this.family}`;
  }

  /** @param {string} text @param {number} size */
  measure(text, size, bold = false) {
    return entry(widths, `${size} ${bold} ${text}`, () => {
      return Object.assign(this.context, { font: this.font(size, bold) }).measureText(text).width;
    });
  }

  /** @param {string} text @param {number} x @param {number} y @param {number} size @param {string} role
   * @param {{bold?: boolean, halo?: string, align?: CanvasTextAlign}} style */
  text(text, x, y, size, role, { bold = false, halo = "", align = "center" } = {}) {
    const { context } = this;
    Object.assign(context, { font: this.font(size, bold), textAlign: align, fillStyle: colourOf(role) });
    if (halo) Object.assign(context, { strokeStyle: colourOf(halo), lineWidth: 3 }).strokeText(text, x, y + 0.5);
    context.fillText(text, x, y + 0.5);
  }

  /** Words on a rounded ground, in black or white as that needs.
   * @param {string} text @param {number} x @param {number} y @param {number} size @param {string} role */
  pill(text, x, y, size, role, radius = size * 0.72) {
    const { context } = this;
    const half = Math.max(this.measure(text, size, true) / 2 + size * 0.3 - radius, 0);
    context.beginPath();
    context.arc(x + half, y, radius, -Math.PI / 2, Math.PI / 2);
    context.arc(x - half, y, radius, Math.PI / 2, -Math.PI / 2);
    context.closePath();
    this.fill(role, role.startsWith("heat") ? "soft" : "paper");
    const [red, green, blue] = channels(colourOf(role));
    this.text(text, x, y, size, 0.3 * red + 0.59 * green + 0.11 * blue > 135 ? "black" : "white", { bold: true });
  }

  /** Keep words off a square. @param {number[]} middle @param {number} half */
  reserve([x, y], half) {
    this.taken.push([x - half, y - half, x + half, y + half]);
  }

  /** Take the first of these middles at which a box is within the picture, and covers nothing taken.
   * @param {number[][]} spots @param {number} width @param {number} height */
  room(spots, width, height) {
    for (const [middle, y] of spots) {
      const x = Math.min(Math.max(middle, width / 2 + 2), this.width - width / 2 - 2);
      const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
      if (box[1] < 0 || box[3] > this.height || Math.abs(x - middle) > width / 2) continue;
      if (this.taken.some((b) => b[0] < box[2] && box[0] < b[2] && b[1] < box[3] && box[1] < b[3])) continue;
      this.taken.push(box);
      return [x, y];
    }
    return null;
  }
}

/** How far a point is from a line that is listed flat. @param {number[]} line @param {number} x @param {number} y */
export function distanceTo(line, x, y) {
  let least = Infinity;
  for (let i = 0; i + 2 < line.length; i += 2) {
    const dx = line[i + 2] - line[i];
    const dy = line[i + 3] - line[i + 1];
    const px = x - line[i];
    const py = y - line[i + 1];
    const share = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0), 1);
    least = Math.min(least, Math.hypot(px - share * dx, py - share * dy));
  }
  return least;
}
