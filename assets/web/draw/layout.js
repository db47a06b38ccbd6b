/** Where the town lies in one pane, under one camera. As draw/map/layout.py. */

import { SKETCH, TINY } from "../model/level.js";
import { cached, greatest, leastBy, range } from "../model/lists.js";
import { distanceTo } from "./pen.js";

/** For each link's line, how far along it each of its points lies. */
export const runs = cached((/** @type {Ground} */ { lines }) =>
  lines.map((line) => {
    let far = 0;
    return range(line.length / 2).map(
      (i) => (far += i && Math.hypot(line[2 * i] - line[2 * i - 2], line[2 * i + 1] - line[2 * i - 1])),
    );
  }),
);

export class Layout {
  /** @param {Scene} scene @param {number} width @param {number} height @param {Camera} camera */
  constructor({ data, plans }, width, height, camera) {
    const { ground } = data;
    const [west, north, east, south] = ground.box;
    this.ground = ground;
    this.base = plans.base;
    this.isTown = ground.nodes.length > SKETCH;
    const few = (this.isTiny = ground.nodes.length <= TINY);
    const margin = (/** @type {number} */ side) => (few ? Math.min(24 + side / 11, 110) : 12 + side / 40);
    const fit = Math.min(
      (width - 2 * margin(width)) / (east - west || 1),
      (height - 1.4 * margin(height)) / (south - north || 1),
    );
    this.scale = Math.max(fit, 1e-6) * camera.zoom;
    this.left = width / 2 - ((west + east) / 2) * this.scale + camera.x;
    this.top = height / 2 - ((north + south) / 2) * this.scale + camera.y;
    /** The pixels along a typical road, and the size of the marks that suits them, up to 1. */
    this.block = ground.typical * this.scale;
    this.detail = Math.min(Math.max(Math.sqrt(this.block / (this.isTown ? 400 : 190)), 0.2), few ? 1.15 : 0.8);
    this.text = width > 700 && few ? 14 : width > 500 || (few && height > 190) ? 12 : 11;
    this.nodes = ground.nodes.map((point) => this.project(point));
    this.lines = ground.lines.map((line) => this.project(line));
    this.widest = greatest(
      this.base.links.map((link) => link.capacity + (link.car_capacity ?? 0)),
      1e-9,
    );
    this.sees = (/** @type {number[]} */ [x, y], edge = 0) =>
      x > -edge && y > -edge && x < width + edge && y < height + edge;
  }

  /** @param {number[]} points listed flat */
  project(points) {
    return points.map((value, i) => value * this.scale + (i % 2 ? this.top : this.left));
  }

  /** @param {Link} link */
  roadWidth(link) {
    const share = Math.min((link.capacity + (link.car_capacity ?? 0)) / this.widest, 4);
    if (this.block < 8) return share > 0.5 ? 1 : 0.6;
    return Math.max(Math.round(this.detail * (this.isTown ? 3 + 6 * share ** 0.5 : 4 + 11 * share ** 0.5) * 2) / 2, 1);
  }

  /** The point so far along a link, and the unit heading there, for someone who comes from a node.
   * @param {number} link @param {number} share @param {number} from */
  along(link, share, from = this.base.links[link].from) {
    const line = this.lines[link];
    const run = runs(this.ground)[link];
    const back = from !== this.base.links[link].from;
    const far = (back ? 1 - share : share) * run[run.length - 1];
    let i = 1;
    while (i < run.length - 1 && run[i] < far) i++;
    const [x, y] = [line[2 * i - 2], line[2 * i - 1]];
    const dx = line[2 * i] - x;
    const dy = line[2 * i + 1] - y;
    const part = (far - run[i - 1]) / (run[i] - run[i - 1] || 1);
    const length = (Math.hypot(dx, dy) || 1) * (back ? -1 : 1);
    return [x + dx * part, y + dy * part, dx / length, dy / length];
  }

  /** What a tap selects. In a town, a street goes before a mere corner.
   * @param {number} x @param {number} y @param {(node: number) => boolean} isMarked */
  pick(x, y, isMarked) {
    const gap = (/** @type {number} */ n) => Math.hypot(this.nodes[n][0] - x, this.nodes[n][1] - y);
    const node = leastBy(range(this.nodes.length).filter(isMarked), gap);
    if (node !== undefined && gap(node) < Math.min(26, Math.max(this.block * 0.3, 11))) return `n${node}`;
    const link = leastBy(this.lines.keys(), (i) => distanceTo(this.lines[i], x, y));
    return link !== undefined && distanceTo(this.lines[link], x, y) < 24 ? `l${link}` : "";
  }
}
