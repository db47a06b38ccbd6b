/** The words for places, amounts and causes. As playback/names.py and words.py. */

import { figure, phrase, pick, tr } from "../model/language.js";
import { minutes } from "../model/plan.js";
import { isPerson } from "../model/prices.js";

/** @param {Scene} scene @param {number} node */
export const nodeName = ({ data }, node) => pick(data.names[node]);

/** @param {Scene} scene @param {number} lane */
export const laneName = (scene, lane) =>
  `${nodeName(scene, scene.town.lanes[lane].tail)} → ${nodeName(scene, scene.town.lanes[lane].head)}`;

/** A link by its own name, or else by its ends. @param {Scene} scene @param {number} link */
export function linkName(scene, link) {
  const { from, to, two_way: both } = scene.town.level.links[link];
  return pick(scene.data.streets[link]) || `${nodeName(scene, from)} ${both ? "↔" : "→"} ${nodeName(scene, to)}`;
}

/** @param {Scene} scene @param {string} model */
export const modelName = ({ data }, model) => pick(data.models[model].title);

/** A price with no unit. One that stands for a person never shows as a number. @param {Town} town @param {number} steps */
export const shortPrice = (town, steps) => (isPerson(steps) ? tr("a life") : figure(minutes(town, steps), 3));

/** @param {Town} town @param {number} steps */
export const price = (town, steps) => (isPerson(steps) ? tr("1 person") : tr("{n} min", { n: minutes(town, steps) }));

/** A difference, with its sign. @param {number} difference */
export function change(difference) {
  const text = figure(Math.abs(difference));
  return (text === "0" ? "±" : difference > 0 ? "+" : "−") + text;
}

/** @type {Record<string, string>} */
const CAUSES = {
  no_road: phrase("no road leads to a shelter"),
  no_places: phrase("every shelter within reach is full"),
  flood: phrase("the water cuts them off"),
  deadline: phrase("they cannot arrive by the deadline"),
  no_path: phrase("this model gives them no route to the places left"),
  too_late: phrase("they are ready to leave too late"),
  no_seat: phrase("they cannot walk, and no car has a seat for them"),
  no_parking: phrase("their cars find nowhere to park"),
  queues: phrase("{cause} after the time lost in queues"),
  full: phrase("{cause} once the shelters in reach are full"),
};

/** @param {{cause: string, hindrance: string}} reason */
export const because = ({ cause, hindrance }) => tr(CAUSES[hindrance || cause], { cause: tr(CAUSES[cause]) });

/** Sentences in a row, less any that are absent. @param {unknown[]} all */
export const sentences = (...all) => all.filter(Boolean).join(" ").replaceAll("。 ", "。");
