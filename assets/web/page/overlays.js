/** The maps of who can make it: the band that each street falls in, and its words. As playback/overlays.py. */

import { reasons } from "../model/causes.js";
import { strandedAt } from "../model/census.js";
import { tidy } from "../model/exact.js";
import { figure, phrase, tr } from "../model/language.js";
import { cached, entry, filled, greatest, range, sum } from "../model/lists.js";
import { dry } from "../model/plan.js";
import {
  destinations,
  emptyTime,
  latestMinute,
  plannedTime,
  readyMinute,
  roadUse,
  slowestPace,
} from "../model/reach.js";
import { flat } from "../model/town.js";
import { nodeName } from "./words.js";

/** @typedef {{label: string, role: string, people?: number}} Band */
/** @typedef {{title: string, bands: Band[], links: number[]}} Shading */

/** @type {Record<string, string>} */
export const OVERLAYS = {
  none: phrase("No overlay"),
  potentials: phrase("Potentials"),
  time: phrase("Time to safety"),
  "time-empty": phrase("Time on empty roads"),
  latest: phrase("Latest minute to leave"),
  pace: phrase("Slowest pace"),
  stranded: phrase("Who is stranded"),
  shelter: phrase("Which shelter"),
  congestion: phrase("Time a road is full"),
};
const BANDS = 6;

/** @type {Record<string, string[]>} */
const CAUSES = {
  flood: [phrase("the water is too quick"), "stranded"],
  no_road: [phrase("no road"), "group6"],
  no_places: [phrase("all shelters are full"), "group9"],
  deadline: [phrase("the deadline"), "group4"],
  no_path: [phrase("no route given"), "group0"],
  too_late: [phrase("ready too late"), "group3"],
  no_seat: [phrase("no seat in a car"), "group8"],
  no_parking: [phrase("nowhere to park"), "group5"],
  queues: [phrase("queues"), "group1"],
  full: [phrase("shelters in reach are full"), "group7"],
};

/** Round, even bands for these values, no narrower than `least`, and the band of any value.
 * @param {number[]} values @param {number} least */
function ramp(values, least, rising = true) {
  const finite = values.filter(Number.isFinite);
  const high = greatest(finite, -Infinity);
  const low = -greatest(
    finite.map((v) => -v),
    -Infinity,
  );
  const widths = range(12).flatMap((power) => [1, 2, 3, 5].map((k) => k * 10 ** (power - 3)));
  const ends = (/** @type {number} */ width) => [Math.floor(low / width + 1e-9), Math.ceil(high / width - 1e-9)];
  const width = widths.find((w) => w >= least && ends(w)[1] - ends(w)[0] <= BANDS) ?? 1;
  const [first, last] = ends(width);
  const size = finite.length ? Math.max(last - first, 1) : 0;
  const bands = range(size).map((i) => ({
    label: `${figure(tidy((first + i) * width), 3)}–${figure(tidy((first + i + 1) * width), 3)}`,
    role: `ramp${Math.round(((rising ? i : size - 1 - i) / Math.max(size - 1, 1)) * (BANDS - 1))}`,
  }));
  return {
    bands,
    of: (/** @type {number} */ value) => Math.min(Math.max(Math.ceil(value / width - 1e-9) - first - 1, 0), size - 1),
  };
}

/** Places on a ramp, but for those whose `badness` has no end. A link takes its worse end.
 * @param {Town} town @param {string} title @param {number[]} values @param {ReturnType<ramp>} scale
 * @param {number[]} badness @param {string} lost @returns {Shading} */
function ofPlaces(town, title, values, scale, badness, lost) {
  const calm = scale.bands.length;
  const bands = [...scale.bands, { label: tr("no hurry"), role: "kerb" }, { label: lost, role: "stranded" }];
  const nodes = badness.map((bad, n) => (Number.isFinite(bad) ? scale.of(values[n]) : calm + Number(bad > 0)));
  const links = town.level.links.map(({ from, to }) => nodes[badness[to] > badness[from] ? to : from]);
  return {
    title,
    links,
    bands: bands.map((band, i) => ({
      ...band,
      people: sum(town.origins, (n) => (nodes[n] === i ? town.people[n] : 0)),
    })),
  };
}

/** Both sides of a comparison share a scale. @param {Scene} scene @param {Plan} plan @param {boolean} planned */
function time({ town, best, plan: own }, plan, planned) {
  const values = planned ? plannedTime(plan) : emptyTime(town);
  const scale = ramp([0, ...plannedTime(own), ...plannedTime(best ?? own), ...emptyTime(town)], town.level.step);
  const title = planned ? tr("Minutes to safety in the plan") : tr("Minutes to safety, empty roads");
  return ofPlaces(town, title, values, scale, values, planned ? tr("stranded") : tr("no road"));
}

/** @type {Record<string, (scene: Scene, plan: Plan) => Shading>} */
const MAKERS = {
  time: (scene, plan) => time(scene, plan, true),
  "time-empty": (scene, plan) => time(scene, plan, false),

  latest({ town }) {
    const latest = latestMinute(town);
    const badness = latest.map((minute, n) => (minute < readyMinute(town)[n] ? Infinity : -minute));
    const scale = ramp(
      badness.map((bad) => -bad),
      town.level.step,
      false,
    );
    return ofPlaces(town, tr("Latest minute to leave"), latest, scale, badness, tr("too late"));
  },

  pace({ town, data }) {
    const usual = data.ground.speed ?? 100;
    const values = slowestPace(town).map((pace) => (pace ? pace * usual : -Infinity));
    const scale = ramp(
      [0, ...values.filter(Number.isFinite).map((value) => Math.min(value, 1.45 * usual))],
      usual / 50,
    );
    const top = scale.bands[scale.bands.length - 1]; // it takes in all who would have to run, however fast
    if (values.some((value) => value > 1.45 * usual && value < Infinity)) top.label = `> ${top.label.split("–")[0]}`;
    const title = data.ground.speed ? tr("Slowest pace, m/s") : tr("Slowest pace, % of the usual");
    return ofPlaces(town, title, values, scale, values, tr("too late"));
  },

  stranded({ town }, plan) {
    const lost = strandedAt(plan);
    const safe = dry(town.level);
    const kinds = Object.keys(CAUSES);
    const bands = [
      [tr("saved"), "kerb"],
      [tr("dry, and sheltered"), "rule"],
      ...kinds.map((kind) => [tr(CAUSES[kind][0]), CAUSES[kind][1]]),
    ];
    const people = filled(bands.length);
    const nodes = safe.map(Number);
    town.people.forEach((all, n) => (people[nodes[n]] += all - lost[n]));
    for (const [n, { cause, hindrance }] of reasons(plan)) {
      people[(nodes[n] = 2 + kinds.indexOf(hindrance || cause))] += lost[n];
    }
    const badness = lost.map((count, n) => count || -Number(safe[n]));
    const links = town.level.links.map(({ from, to }) => nodes[badness[to] > badness[from] ? to : from]);
    return {
      title: tr("Saved, or why not"),
      links,
      bands: bands.map(([label, role], i) => ({ label, role, people: people[i] })),
    };
  },

  shelter(scene, plan) {
    const { shelters } = scene.town;

    const few = shelters.length <= 12;
    const bands = shelters.map((k, i) => ({
      label: few ? nodeName(scene, k) : "",
      role: `group${i % 12}`,
    }));
    const links = destinations(plan).links.map((k) => (k < 0 ? bands.length : shelters.indexOf(k)));
    return { title: tr("Streets, by shelter"), links, bands: [...bands, { label: tr("no shelter"), role: "kerb" }] };
  },

  congestion({ best, plan: own }, plan) {
    const both = [own, best ?? own].flatMap((each) => roadUse(each).fullMinutes);
    const scale = ramp(both.some(Boolean) ? [0, ...both] : [], flat(plan.town).level.step);
    const links = roadUse(plan).fullMinutes.map((full) => (full ? scale.of(full) + 1 : 0));
    return {
      title: tr("Roads, by minutes full"),
      links,
      bands: [{ label: tr("never"), role: "kerb" }, ...scale.bands],
    };
  },
};

/** @type {(scene: Scene) => Map<Plan, Shading>} */
const made = cached(() => new Map());

/** The overlay that this scene shows on a plan's map, if it colours the streets. @param {Scene} scene @param {Plan} plan */
export function shading(scene, plan) {
  const { overlay, view } = scene.state;
  const shows = !scene.concealed && !scene.searches && view !== "sten" && view !== "maths";
  return shows && overlay in MAKERS ? entry(made(scene), plan, () => MAKERS[overlay](scene, plan)) : null;
}
