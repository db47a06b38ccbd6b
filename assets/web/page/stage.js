/** The pictures, and the fingers on them: a tap selects, a drag pans, and a pinch or a wheel zooms. */

import { mapPicture } from "../draw/map.js";
import { Pen } from "../draw/pen.js";
import { stenPicture } from "../draw/sten.js";
import { tr } from "../model/language.js";
import { TINY } from "../model/level.js";
import { h } from "./elements.js";
import { selection } from "./selection.js";
import { modelName } from "./words.js";

/** @type {Record<string, ("map" | "sten")[]>} */
const PANES = {
  map: ["map"],
  sten: ["sten"],
  both: ["map", "sten"],
  compare: ["map", "map"],
  maths: ["sten"],
  steps: ["map", "sten"],
};
const TAP = 8;
const MOST_ZOOM = 60; // pixels that a finger may move and still tap

export class Stage {
  /** @type {Record<string, Camera>} */
  cameras = { map: { zoom: 1, x: 0, y: 0 }, sten: { zoom: 1, x: 0, y: 0 } };
  /** @type {{key: unknown[], picture: ReturnType<mapPicture> | ReturnType<stenPicture>}[]} */
  drawn = [];
  /** @type {Map<number, number[]>} */
  fingers = new Map();
  moved = 0;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** A diagram is always whole, so only what is larger can be moved. @param {string} kind */
  zooms(kind) {
    return this.app.scene.town.people.length > TINY || (kind === "sten" && this.app.scene.steps > 24);
  }

  /** Zoom about a point, given from the pane's middle, and then pan. @param {string} kind @param {number} factor
   * @param {number[]} about @param {number[]} pan */
  move(kind, factor, about = [0, 0], pan = [0, 0]) {
    const [x, y] = about;
    const [dx, dy] = pan;
    const camera = this.cameras[kind];
    const zoom = Math.min(Math.max(camera.zoom * factor, kind === "map" ? 0.5 : 1), MOST_ZOOM);
    const by = zoom / camera.zoom;
    const reach = (kind === "map" ? 1500 : 600) * zoom;
    const held = (/** @type {number} */ offset) => Math.min(Math.max(offset, -reach), reach);
    if (this.zooms(kind)) {
      this.cameras[kind] = { zoom, x: held(x + (camera.x - x) * by + dx), y: held(y + (camera.y - y) * by + dy) };
    }
    this.app.redraw();
  }

  /** Bring a town's selection to the middle of the map, close enough to read its streets. */
  showSelection() {
    const { node, link } = selection(this.app.scene);
    const layout = this.drawn[0]?.picture.layout;
    const canvas = document.querySelector("canvas");
    if (!layout?.isTown || !canvas || (node < 0 && link < 0)) return;
    const [x, y] = node >= 0 ? layout.nodes[node] : layout.along(link, 0.5);
    const from = [x - canvas.clientWidth / 2, y - canvas.clientHeight / 2];
    this.move("map", Math.max(30 / layout.block, 1), from, [-from[0], -from[1]]);
  }

  /** @param {string} kind @param {number} pane */
  gestures(kind, pane) {
    const { fingers } = this;
    const place = (/** @type {any} */ { offsetX, offsetY, target }) => [
      offsetX - target.clientWidth / 2,
      offsetY - target.clientHeight / 2,
    ];
    const lift = (/** @type {PointerEvent} */ event) => fingers.delete(event.pointerId);
    return {
      onpointerdown: (/** @type {any} */ event) => {
        this.moved = fingers.size ? TAP : 0;
        fingers.set(event.pointerId, place(event));
        event.target.setPointerCapture(event.pointerId);
      },
      onpointermove: (/** @type {PointerEvent} */ event) => {
        const from = fingers.get(event.pointerId);
        const to = place(event);
        const [, other] = [...fingers].find(([id]) => id !== event.pointerId) ?? [];
        if (!from) return;
        fingers.set(event.pointerId, to);
        const gap = (/** @type {number[]} */ a, /** @type {number[]} */ b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
        if ((this.moved += gap(from, to)) < TAP) return;
        if (other) this.move(kind, gap(to, other) / (gap(from, other) || 1), other);
        else this.move(kind, 1, to, [to[0] - from[0], to[1] - from[1]]);
      },
      onpointerup: lift,
      onpointercancel: lift,
      onclick: (/** @type {MouseEvent} */ event) =>
        this.moved < TAP && this.app.choose(this.drawn[pane].picture.pick(event.offsetX, event.offsetY), true),
      onwheel: (/** @type {WheelEvent} */ event) => {
        if (!this.zooms(kind)) return;
        event.preventDefault();
        this.move(kind, 1.002 ** -(event.deltaY * (event.deltaMode ? 30 : 1)), place(event));
      },
    };
  }

  /** @param {string} said what the pictures show, for someone who cannot see them */
  elements(said) {
    const { scene } = this.app;
    const { view, rival } = scene.state;
    return PANES[view].map((kind, i) => {
      const zoom = (/** @type {string} */ face, /** @type {string} */ label, /** @type {() => void} */ onclick) =>
        h("button", { type: "button", "aria-label": label, title: label, onclick }, face);
      const fit = () => {
        this.cameras[kind] = { zoom: 1, x: 0, y: 0 };
        this.app.redraw();
      };
      const zooms = this.zooms(kind) && !(view === "compare" && i === 0);
      return h(
        `figure.pane.${kind}`,
        null,
        h("canvas", {
          role: "img",
          "aria-label": `${kind === "map" ? tr("Map") : tr("Space-time")}. ${said}`,
          class: this.zooms(kind) ? "moves" : "",
          ...this.gestures(kind, i),
        }),
        view === "compare" &&
          h(
            "figcaption",
            null,
            i && rival === "drill"
              ? tr("Drill: {n}% obey", { n: scene.town.level.obey })
              : modelName(scene, i ? rival : "link"),
          ),
        zooms &&
          h(
            "div.zoom",
            null,
            zoom("+", tr("Zoom in"), () => this.move(kind, 1.6)),
            zoom("−", tr("Zoom out"), () => this.move(kind, 1 / 1.6)),
            zoom("⤢", tr("Show it all"), fit),
          ),
      );
    });
  }

  draw() {
    const { scene, time } = this.app;
    const kinds = PANES[scene.state.view];
    document.querySelectorAll("canvas").forEach((canvas, i) => {
      const { clientWidth: width, clientHeight: height } = canvas;
      const camera = this.cameras[kinds[i]];
      const key = [scene, camera, width, height];
      if (!width || !height) return; // hidden, for now
      if (!this.drawn[i]?.key.every((part, k) => part === key[k])) {
        const plan = scene.state.view === "compare" && !i && scene.best ? scene.best : scene.plan;
        this.drawn[i] = {
          key,
          picture:
            kinds[i] === "map"
              ? mapPicture(scene, plan, width, height, camera)
              : stenPicture(scene, width, height, camera),
        };
      }
      this.drawn[i].picture.draw(new Pen(canvas, width, height), time);
    });
  }
}
