/** The page's data, as evacsim/export/web packs it. */

/**
 * @typedef {any} Tree An element as data; see elements.py.
 * @typedef {{looks: any[][], shapes: number[][], x: number[], y: number[]}[]} Reel
 * @typedef {{look: any[], points: number[]}} Mark
 * @typedef {{size: number[], reel: Reel, spots: Reel}} Picture
 * @typedef {{setting: Record<string, string | number | boolean>, length: number, rate: number,
 *   held: number | null, step: number, pace: number, pictures: Picture[], legend: Tree,
 *   timeline: Tree, caption: Tree, counts: Tree, results: Tree, cards: Tree[], evacuee: Tree}} Take
 * @typedef {{take: number, revealed: number, at: number, play: boolean, ask: boolean,
 *   selected: number | null, place: string, caption: Tree, exploring: Tree}} Step
 * @typedef {{label: string, takes: number[], values: string[], start: number, selected: number}} Slider
 * @typedef {{title: string, header: Tree, toolbar: Tree, help: Tree, credit: string,
 *   words: Record<string, string>, takes: Take[], steps: Step[], slider: Slider | null}} Show
 * @typedef {{fine: number, ticks: number, teaches: boolean, selected: number | null,
 *   before: string | null, after: string | null, shows: Record<string, Show>}} Data
 */

/** @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} text @returns {Promise<Data>} */
async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const { outline, ...streams } = await new Response(stream).json();
  const [naked, strings, repeats] = [streams.n.values(), streams.s.values(), streams.r.values()];
  /** @type {unknown[]} */
  const numbered = [];
  let at = 0;
  /** @returns {any} */
  const unpack = () => {
    const letter = outline[at++];
    if (letter === "n") return naked.next().value;
    if (letter === "r") return numbered[repeats.next().value];
    const value = letter === "s" ? strings.next().value : letter === "[" ? [] : {};
    if (letter !== "s") {
      while (outline[at] !== "]") value[letter === "[" ? value.length : unpack()] = unpack();
      at++;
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

/** A reel's marks, with their points in pixels. */
export const marksOf = once((/** @type {Reel} */ reel) =>
  reel.flatMap(({ looks, shapes, x, y }) => {
    const [xs, ys] = [sums(x, data.fine), sums(y, data.fine)];
    return looks.map((look, i) => {
      const points = [xs[i], ys[i]];
      shapes[i].forEach((gap, k) => points.push(points[k] + gap / data.fine));
      return { look, points };
    });
  }),
);
