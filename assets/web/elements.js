/** Builds the HTML that elements.py describes, and keeps it in step with the clock. */

import { inFrame, part } from "./data.js";
import { paint, penOf } from "./paint.js";

/**
 * @typedef {import("./data.js").Tree} Tree
 * @typedef {((frame: number) => void)[]} Updates
 */

export const isDark = () => document.documentElement.dataset.theme === "dark";

/**
 * Call `use` with a value now, or whenever it changes.
 * @param {any} value @param {Updates} updates @param {(value: any) => void} use
 */
function follow(value, updates, use) {
  if (!value?.runs) return use(value);
  /** @type {unknown} */
  let last;
  updates.push((frame) => {
    const now = inFrame(value, frame);
    if (now !== last) use((last = now));
  });
}

/** @param {HTMLCanvasElement} canvas @param {any[]} drawing */
function drawIcon(canvas, [recording, width, height]) {
  const [pen, sharp] = [penOf(canvas), 4];
  Object.assign(canvas, { width: width * sharp, height: height * sharp });
  canvas.style.width = `${width / 16}rem`;
  pen.scale(sharp, sharp);
  paint({ pen, dark: isDark(), frame: 0, step: 0, minute: 0 }, recording);
}

/** @param {Tree} tree @param {Updates} updates @returns {Node} */
function build(tree, updates) {
  if (tree.runs) {
    const slot = Object.assign(document.createElement("span"), { className: "slot" });
    /** @type {Updates} */
    let inner = [];
    follow(tree, updates, (now) => slot.replaceChildren(build(now, (inner = []))));
    updates.push((frame) => inner.forEach((update) => update(frame)));
    return slot;
  }
  if (typeof tree === "string") return new Text(tree);
  const [heading, ...names] = tree[0].split(" ");
  const [tag, ...classes] = heading.split(".");
  const space = tag === "svg" || tag === "path" ? "2000/svg" : "1999/xhtml";
  const node = document.createElementNS(`http://www.w3.org/${space}`, tag);
  node.classList.add(...classes);
  tree.slice(1).forEach((/** @type {Tree} */ value, /** @type {number} */ i) => {
    if (i >= names.length) node.append(build(value, updates));
    else if (node instanceof HTMLCanvasElement && names[i] === "drawing") drawIcon(node, value);
    else follow(value, updates, (now) => node.setAttribute(names[i], now));
  });
  return node;
}

/** @type {Map<string, {tree: Tree, dark: boolean, updates: Updates}>} */
const filled = new Map();

/**
 * Show a tree in the part with this id. It is built again only if it is another.
 * @param {string} id @param {Tree} tree
 */
export function fill(id, tree, frame = 0) {
  let now = filled.get(id);
  if (!now || now.tree !== tree || now.dark !== isDark()) {
    const focused = [...part(id).querySelectorAll("button, select")].findIndex((n) => n.matches(":focus"));
    filled.set(id, (now = { tree, dark: isDark(), updates: [] }));
    part(id).replaceChildren(...(tree ? [build(tree, now.updates)] : []));
    /** @type {HTMLElement | undefined} */ (part(id).querySelectorAll("button, select")[focused])?.focus();
  }
  for (const update of now.updates) update(frame);
}
