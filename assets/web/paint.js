/** Draws marks on a canvas. draw/tracing.py and export/web/recording.py describe each kind. */

import { clamp, data, inFrame, marksOf, once, sums } from "./data.js";

/**
 * @typedef {import("./data.js").Recording} Recording
 * @typedef {CanvasRenderingContext2D} Pen
 * @typedef {{pen: Pen, dark: boolean, frame: number, step: number, minute: number,
 *   clipped?: boolean, keeping?: boolean}} Brush
 */

const FAMILY = getComputedStyle(document.documentElement).fontFamily;
const HOUSE = [0.5, 0, 1, 0.36, 1, 1, 0, 1, 0, 0.36];
const WORTH_KEEPING = 300; // marks
const STILL = ["line", "polygon", "text", "lozenge", "disc", "house"];

/** @param {HTMLCanvasElement} canvas */
export const penOf = (canvas) => /** @type {Pen} */ (canvas.getContext("2d"));

/** @param {number} width @param {number} height */
const sheet = (width, height) => Object.assign(document.createElement("canvas"), { width, height });

/** @param {Brush} brush @param {string} colour */
const shade = (brush, colour) => (brush.dark ? colour.slice(7) : colour.slice(0, 7));

/** @param {Pen} pen @param {number[]} points */
export function trace(pen, points) {
  pen.beginPath();
  for (let i = 0; i < points.length; i += 2) pen.lineTo(points[i], points[i + 1]);
}

/** @param {Brush} brush @param {string | null} fill @param {string | null} [edge] */
function finish(brush, fill, edge, width = 1) {
  const { pen } = brush;
  if (fill) {
    pen.fillStyle = shade(brush, fill);
    pen.fill();
  }
  if (edge) {
    pen.strokeStyle = shade(brush, edge);
    pen.lineWidth = width;
    pen.stroke();
  }
}

/** @param {Pen} pen @param {number[]} corners */
function confine(pen, [left, top, right, bottom]) {
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
}

/** @param {Brush} brush @param {number[]} at @param {any[]} look */
function put(brush, at, [kind, ...style]) {
  PAINTERS[kind](brush, at, ...style);
}

const batchesOf = once((/** @type {Recording} */ recording) => recording.map((batch) => [batch]));
const holdsStill = once((/** @type {Recording} */ recording) =>
  marksOf(recording).every(({ look }) => (look[0].runs ? look[0].values : [look[0]]).every(isStill)),
);
const isStill = (/** @type {string | null} */ kind) => !kind || STILL.includes(kind);

/** @param {Brush} brush @param {Recording} recording */
export function paint(brush, recording) {
  brush.pen.lineJoin = brush.pen.lineCap = "round";
  for (const batch of batchesOf(recording)) {
    if (!brush.keeping && batch[0].x.length > WORTH_KEEPING && holdsStill(batch)) paintKept(brush, batch);
    else {
      for (const { look, points } of marksOf(batch)) {
        if (inFrame(look[0], brush.frame)) put(brush, points, look.map((value) => inFrame(value, brush.frame)));
      }
    }
  }
}

/** @type {Map<Recording, {key: string, canvas: HTMLCanvasElement}>} */
const kept = new Map();

/**
 * Many marks are drawn once for each camera and frame, and then copied.
 * @param {Brush} brush @param {Recording} recording
 */
function paintKept(brush, recording) {
  const { pen } = brush;
  const [matrix, { width, height }] = [pen.getTransform(), pen.canvas];
  const key = [matrix, width, height, brush.dark, brush.frame, loaded].join();
  const layer = kept.get(recording) ?? { key: "", canvas: sheet(width, height) };
  if (layer.key !== key) {
    layer.key = key;
    const own = penOf(Object.assign(layer.canvas, { width, height })); // which clears it
    own.setTransform(matrix);
    paint({ ...brush, pen: own, keeping: true }, recording);
  }
  kept.delete(recording);
  kept.set(recording, layer);
  if (kept.size > 8) kept.delete([...kept.keys()][0]);
  pen.save();
  pen.resetTransform();
  pen.drawImage(layer.canvas, 0, 0);
  pen.restore();
}

/** @type {Map<string, HTMLImageElement>} */
const images = new Map();
let loaded = 0;

/** Each link's line, with the length up to each of its points. */
const lanesOf = once((/** @type {Recording} */ recording) =>
  marksOf(recording).map(({ look, points }) => {
    const run = [0];
    for (let i = 2; i < points.length; i += 2) {
      run.push(run[run.length - 1] + Math.hypot(points[i] - points[i - 2], points[i + 1] - points[i - 1]));
    }
    return { points, run, left: look[1], spread: look[2] };
  }),
);

const tripsOf = once((/** @type {any} */ { legs, starts, times, leads }) =>
  sums(starts).map((start, i) => ({
    legs: legs[i],
    times: sums(times[i], data.ticks, start),
    leads: leads[i],
  })),
);

/** The tide's coarse grid, smoothed, and carried past its edges for a stage of another shape. */
const fieldOf = once(smoothed);

/** @param {number[]} arrivals @param {number[]} opacities @param {number} columns */
function smoothed(arrivals, opacities, columns) {
  const [rows, width, height] = [arrivals.length / columns, 270, 180];
  const [arrival, opacity] = [sums(arrivals), sums(opacities)].map((grid) =>
    Float32Array.from({ length: width * height }, (_, i) => {
      const x = clamp(((i % width) / width) * 1.5 - 0.25, 0, 0.9999) * (columns - 1);
      const y = clamp((Math.floor(i / width) / height) * 1.5 - 0.25, 0, 0.9999) * (rows - 1);
      const k = Math.floor(y) * columns + Math.floor(x);
      const across = (/** @type {number} */ j) => grid[j] + (grid[j + 1] - grid[j]) * (x % 1);
      return across(k) + (across(k + columns) - across(k)) * (y % 1);
    }),
  );
  const first = arrival.reduce((a, b) => Math.min(a, b));
  const slope = arrival.map((here, i) => {
    const change = Math.hypot((arrival[i + 1] ?? here) - here, (arrival[i + width] ?? here) - here);
    return Math.min(1.5 * change, here - first); // or the soft edge would come before the first flood
  });
  return { arrival, opacity, slope, canvas: sheet(width, height), image: new ImageData(width, height) };
}

/** @type {Record<string, (brush: Brush, points: number[], ...style: any[]) => void>} */
const PAINTERS = {
  line(brush, points, colour, width, dash) {
    const { pen } = brush;
    if (dash) {
      pen.save();
      pen.setLineDash([dash]);
      pen.lineCap = "butt";
    }
    trace(pen, points);
    finish(brush, null, colour, width);
    if (dash) pen.restore();
  },
  polygon(brush, points, colour) {
    trace(brush.pen, points);
    finish(brush, colour);
  },
  text(brush, [x, y], text, size, colour, bold, halo, align) {
    const { pen } = brush;
    pen.font = `${bold ? 600 : 400} ${size}px ${FAMILY}`;
    pen.textAlign = /** @type {CanvasTextAlign[]} */ (["left", "center", "right"])[align];
    if (halo) {
      pen.strokeStyle = shade(brush, halo);
      pen.lineWidth = 4;
      pen.strokeText(text, x, y + 0.35 * size);
    }
    pen.fillStyle = shade(brush, colour);
    pen.fillText(text, x, y + 0.35 * size);
  },
  disc(brush, [x, y], diameter, fill, edge, rim) {
    brush.pen.beginPath();
    brush.pen.arc(x, y, Math.max(diameter - (edge ? rim : 0), 0) / 2, 0, 2 * Math.PI);
    finish(brush, fill, edge, rim);
  },
  lozenge(brush, [x, y], width, height, radius, fill, edge) {
    brush.pen.beginPath();
    brush.pen.roundRect(x - width / 2, y - height / 2, width, height, radius);
    finish(brush, fill, edge);
  },
  house(brush, at, size, filled, colour, empty) {
    const [left, top, wall] = [at[0] - size / 2, at[1] - size / 2, Math.max(0.075 * size, 1.4)];
    const inner = HOUSE.map((v, i) =>
      i % 2 ? top + 1.25 * wall + v * (size - 2.25 * wall) : left + wall + v * (size - 2 * wall),
    );
    PAINTERS.polygon(brush, HOUSE.map((v, i) => (i % 2 ? top : left) + v * size), colour);
    if (filled >= size) return;
    brush.pen.save();
    confine(brush.pen, [left, top, left + size, top + (size - filled) * (1 - wall / size)]);
    PAINTERS.polygon(brush, inner, empty);
    brush.pen.restore();
  },
  picture({ pen }, [x, y], src, width, height) {
    let image = images.get(src);
    if (!image) {
      images.set(src, (image = Object.assign(new Image(), { src })));
      image.onload = () => {
        loaded += 1;
        dispatchEvent(new Event("resize"));
      };
    }
    if (image.complete) pen.drawImage(image, x - width / 2, y - height / 2, width, height);
  },
  tide(brush, [, , width, height], colour, columns, unit, least, arrivals, opacities) {
    const { arrival, opacity, slope, canvas, image } = fieldOf(arrivals, opacities, columns);
    const [pen, now] = [penOf(canvas), brush.minute / unit];
    for (let i = 0; i < arrival.length; i++) {
      const depth = (now - arrival[i]) / (slope[i] + least / unit) + 0.8;
      image.data[4 * i + 3] = clamp(depth, 0, 1) * 8 * opacity[i];
    }
    pen.putImageData(image, 0, 0);
    pen.globalCompositeOperation = "source-in";
    pen.fillStyle = shade(brush, colour);
    pen.fillRect(0, 0, canvas.width, canvas.height);
    brush.pen.drawImage(canvas, -width / 4, -height / 4, 1.5 * width, 1.5 * height);
  },
  clip(brush, corners) {
    if (brush.clipped) brush.pen.restore();
    brush.clipped = corners.length > 2;
    if (!brush.clipped) return;
    brush.pen.save();
    confine(brush.pen, corners);
  },
  enter({ pen }, corners) {
    pen.save();
    confine(pen, corners);
    pen.translate(corners[0], corners[1]);
  },
  leave({ pen }) {
    pen.restore();
  },
  layer(brush, [x, y], recording, opacity) {
    const { pen } = brush;
    pen.save();
    pen.translate(x, y);
    pen.globalAlpha *= opacity;
    const large = !brush.keeping && marksOf(recording).length > WORTH_KEEPING;
    (large ? paintKept : paint)({ ...brush, frame: 0, clipped: false }, recording);
    pen.restore();
  },
  slide(brush, _, recording, speed, drawnAt) {
    PAINTERS.layer(brush, [(brush.step - drawnAt) * speed, 0], recording, 1);
  },
  glide(brush, _, look, ...columns) {
    const [starts, xs, ys] = columns.slice(0, 3).map((gaps) => sums(gaps));
    const [spans, across, down] = columns.slice(3);
    starts.forEach((start, i) => {
      const share = (brush.step - start) / spans[i];
      if (!(share > 0 && share < 1)) return;
      put(brush, [xs[i] + across[i] * share, ys[i] + down[i] * share].map((v) => v / data.fine), look);
    });
  },
  /** As `Crowd.at` and `MapLayout.along`. A dot's number stands for the frame of its look. */
  crowd(brush, _, walkers, lines, [looks]) {
    if (!walkers) return;
    const [{ step }, lanes, { sides }] = [brush, lanesOf(lines), walkers];
    let dot = 0;
    for (const { legs, times, leads } of tripsOf(walkers)) {
      const slack = Math.min(Math.min(step - times[0], times[times.length - 1] - step) * 1.6, 1);
      for (let k = 0; slack > 0 && k < leads.length; k++) {
        const own = step + (leads[k] / data.ticks) * slack;
        let leg = 0;
        while (times[2 * leg + 2] <= own) leg++;
        const share = (own - times[2 * leg]) / (times[2 * leg + 1] - times[2 * leg] || 1e-9);
        if (share > 1) continue;
        const [{ points, run, left, spread }, back] = [lanes[legs[leg] >> 1], legs[leg] & 1];
        const far = (back ? 1 - share : share) * run[run.length - 1];
        let i = 0;
        while (i < run.length - 2 && run[i + 1] < far) i++;
        const [x, y, length] = [points[2 * i], points[2 * i + 1], run[i + 1] - run[i] || 1];
        const [dx, dy] = [(points[2 * i + 2] - x) / length, (points[2 * i + 3] - y) / length];
        const aside = (left + sides[(dot + k) % sides.length] * spread) * (back ? -1 : 1);
        const at = [x + dx * (far - run[i]) + dy * aside, y + dy * (far - run[i]) - dx * aside];
        put(brush, at, inFrame(looks, dot + k));
      }
      dot += leads.length;
    }
  },
};
