/** Describe elements, and bring the document into line with that. An element that is still wanted is
 * kept, with its focus and any drag. Text is only ever set as text. */

const SVG = ["svg", "path"];
const LIVE = ["value", "checked"]; // properties that the reader changes too

/** @type {WeakMap<Node, Tag>} */
const described = new WeakMap();

/** @param {string} name a tag and its classes, such as "button.primary" @param {Tag["props"] | null} props
 * @param {(Child | Child[])[]} children @returns {Tag} */
export const h = (name, props, ...children) => ({ name, props: props ?? {}, children: children.flat() });

/** @param {Tag | string} child */
function create(child) {
  if (typeof child === "string") return document.createTextNode(child);
  const [tag] = child.name.split(".");
  return SVG.includes(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
}

/** @param {any} element @param {Tag} tag */
function update(element, tag) {
  const before = described.get(element)?.props ?? {};
  const { props } = tag;
  props.class = [...tag.name.split(".").slice(1), props.class].filter(Boolean).join(" ") || undefined;
  described.set(element, tag);
  patch(element, tag.children);
  for (const key of Object.keys({ ...before, ...props })) {
    const value = props[key];
    if (key.startsWith("on")) element[key] = value;
    else if (LIVE.includes(key) || value === before[key]) continue;
    else if (value === undefined) element.removeAttribute(key);
    else element.setAttribute(key, value);
  }
  const isTyping = element === document.activeElement && element.type === "text" && props.value === before.value;
  for (const key of LIVE) {
    if (key in props && !isTyping && `${element[key]}` !== `${props[key]}`) element[key] = props[key];
  }
}

/** A child that is absent keeps its place, so that those after it keep their elements.
 * @param {Element} parent @param {Child[]} children */
export function patch(parent, children) {
  children.forEach((given, i) => {
    const child = typeof given === "object" && given ? given : given ? String(given) : "";
    /** @type {Node} */
    let node = parent.childNodes[i];
    if (!node || described.get(node)?.name !== (typeof child === "string" ? undefined : child.name)) {
      const made = create(child);
      if (node) parent.replaceChild(made, node);
      else parent.append(made);
      node = made;
    }
    if (typeof child !== "string") update(node, child);
    else if (node.nodeValue !== child) node.nodeValue = child;
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M8 5v14M16 5v14",
  back: "M15 5l-7 7 7 7",
  on: "M9 5l7 7-7 7",
  undo: "M9 5L4 10l5 5M4 10h10a5 5 0 010 10h-3",
  close: "M6 6l12 12M18 6L6 18",
  lessons: "M4 6h16M4 12h16M4 18h16",
  theme: "M12 4a8 8 0 100 16 8 8 0 000-16v16m3-15v14m3-12v10",
};

/** @param {keyof ICONS} name */
export const icon = (name) =>
  h(`svg.icon.${name}`, { viewBox: "0 0 24 24", "aria-hidden": "true" }, h("path", { d: ICONS[name] }));
