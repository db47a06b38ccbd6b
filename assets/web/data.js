/** The page's data, as evacsim/export/web packs it. */

/**
 * @typedef {any} Tree An element as data; see elements.py.
 * @typedef {{looks: any[][], shapes: number[][], x: number[], y: number[]}[]} Recording
 * @typedef {{look: any[], points: number[]}} Mark
 * @typedef {{size: number[], recording: Recording, spots: Recording}} Picture
 * @typedef {{setting: Record<string, string | number | boolean>, length: number, rate: number,
 *   held: number | null, step: number, pace: number, pictures: Picture[], legend: Tree,
 *   timeline: Tree, caption: Tree, counts: Tree, results: Tree, cards: Tree[], evacuee: Tree}} Screen
 * @typedef {{screen: number, revealed: number, at: number, play: boolean, ask: boolean,
 *   selected: number | null, place: string, caption: Tree, exploring: Tree}} Step
 * @typedef {{label: string, screens: number[], values: string[], results: string[],
 *   start: number, selected: number}} Slider
 * @typedef {{title: string, header: Tree, toolbar: Tree, help: Tree, credit: string,
 *   words: Record<string, string>, screens: Screen[], steps: Step[], slider: Slider | null}} Show
 * @typedef {{fine: number, ticks: number, teaches: boolean, selected: number | null,
 *   before: string | null, after: string | null, shows: Record<string, Show>}} Data
 */

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text @returns {Promise<Data>} */
async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const unused = (await new Response(stream).json()).values();
  const [streams, previous] = [new Map(), new Map()];
  const read = (/** @type {string} */ name) => {
    if (!streams.has(name)) streams.set(name, unused.next().value[Symbol.iterator]());
    return streams.get(name).next().value;
  };
  /** @type {unknown[]} */
  const numbered = [];
  /** @returns {any} */
  const unpack = (key = "", depth = 0, index = 0) => {
    const place = `${key} ${depth} ${Math.min(index, 4)}`;
    const letter = read(place);
    const datum = read(place + letter);
    if (letter === "n") return datum;
    if (letter === "r") return numbered[previous.set(place, (previous.get(place) ?? 0) + datum).get(place)];
    const value = letter === "s" ? datum : letter === "[" ? [] : {};
    for (let i = 0; letter !== "s" && i < datum; i++) {
      const name = letter === "[" ? i : unpack();
      value[name] = letter === "[" ? unpack(key, depth + 1, i) : unpack(name);
    }
    numbered.push(value);
    return value;
  };
  return unpack();
}

export const data = await unpacked(part("data").textContent ?? "");

/** A value that may be `Changing`, in one frame. @param {any} value @param {number} frame */
export function inFrame(value, frame) {
  if (!value?.runs) return value;
  let i = 0;
  while (i < value.runs.length && (frame -= value.runs[i]) >= 0) i++;
  return value.values[i];
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Running sums. @param {number[]} gaps */
export function sums(gaps, scale = 1, sum = 0) {
  return gaps.map((gap) => (sum += gap) / scale);
}

/**
 * A function that works once for each first argument.
 * @template {object} K @template {unknown[]} A @template V
 * @param {(key: K, ...rest: A) => V} work @returns {(key: K, ...rest: A) => V}
 */
export function once(work) {
  const known = new WeakMap();
  return (key, ...rest) => {
    if (!known.has(key)) known.set(key, work(key, ...rest));
    return known.get(key);
  };
}

/** A recording's marks, with their points in pixels. */
export const marksOf = once((/** @type {Recording} */ recording) =>
  recording.flatMap(({ looks, shapes, x, y }) => {
    const [xs, ys] = [sums(x, data.fine), sums(y, data.fine)];
    return looks.map((look, i) => {
      const points = [xs[i], ys[i]];
      shapes[i].forEach((gap, k) => points.push(points[k] + gap / data.fine));
      return { look, points };
    });
  }),
);
