/** For a resident of a real town: where to go from a street, and whether there is time. */

import { reasons } from "../model/causes.js";
import { strandedAt } from "../model/census.js";
import { figure, phrase, pick, tr } from "../model/language.js";
import { SKETCH } from "../model/level.js";
import { cached, sum } from "../model/lists.js";
import { dry } from "../model/plan.js";
import { emptyTime, latestMinute, openShelters, plannedTime, readyMinute } from "../model/reach.js";
import { waysTo } from "../model/town.js";
import { selection, usualWay } from "./selection.js";
import { because, nodeName, sentences } from "./words.js";

const NAMED = 3;
const COMPASS = [
  phrase("north"),
  phrase("north-east"),
  phrase("east"),
  phrase("south-east"),
  phrase("south"),
  phrase("south-west"),
  phrase("west"),
  phrase("north-west"),
];

/** A street is judged from its worse end. @param {Scene} scene */
function whereFrom(scene) {
  const { node, link } = selection(scene);
  const lost = strandedAt(scene.plan);
  const far = emptyTime(scene.town);
  if (link < 0) return node;
  const { from, to } = scene.town.level.links[link];
  return (lost[to] - lost[from] || far[to] - far[from]) > 0 ? to : from;
}

/** The plan's way, or where it has none the quickest. @param {Scene} scene @param {number} node */
function wayFrom(scene, node) {
  const { town } = scene;
  const usual = usualWay(scene, node);
  if (usual) return usual;
  const walks = town.lanes.some((lane) => lane.rate && !lane.byCar);
  const cost = (/** @type {Lane} */ lane) =>
    lane.rate && lane.byCar !== walks ? (lane.time + 1e-6) * (lane.lastEntry < 0 ? 1e3 : 1) : Infinity;
  const route = waysTo(town, openShelters(town), cost).route(node);
  return route && { route, shelter: town.lanes[route[route.length - 1]]?.head ?? node };
}

/** @param {Scene} scene @param {number} node */
function timeLeft({ town, plan }, node) {
  const why = reasons(plan).get(node);
  const [ready, latest] = [readyMinute(town)[node], latestMinute(town)[node]];
  const { floods } = town.level.nodes[node];
  const water = floods !== null && tr("The water comes at minute {n}.", { n: floods });
  const lost = why && { n: figure(strandedAt(plan)[node], 0), why: because(why) };
  if (lost) return sentences(tr("There is not time for everyone: {n} here are stranded, because {why}.", lost), water);
  if (latest < ready) {
    return sentences(tr("For someone who sets out at minute {n}, there is not time.", { n: ready }), water);
  }
  if (latest === Infinity) return tr("No water cuts this way off.");
  return sentences(
    tr("There is time if you set out by minute {n}, counted from the warning.", { n: ready }),
    latest > ready + 1 && tr("After minute {n}, even empty roads would be too slow.", { n: Math.floor(latest) }),
  );
}

/** Where a route leads: by name if the place has one, and by the compass.
 * @param {Scene} scene @param {number} from @param {number} to */
function destination(scene, from, to) {
  const { nodes, safe, named } = scene.data.ground;
  const [east, south] = [0, 1].map((axis) => nodes[to][axis] - nodes[from][axis]);
  const way = tr(COMPASS[(Math.round(Math.atan2(east, -south) / (Math.PI / 4)) + 8) % 8]);
  const unnamed = safe.includes(to) ? tr("safe ground") : tr("the shelter at the end of the blue line");
  return { way, name: named.includes(to) ? nodeName(scene, to) : unnamed };
}

/** Nothing for a diagram of a few places, or with nothing selected. */
export const adviceFor = cached((/** @type {Scene} */ scene) => {
  const { town, data } = scene;
  const { safe } = data.ground;
  const node = town.people.length > SKETCH && !scene.concealed ? whereFrom(scene) : -1;
  if (node < 0) return null;
  if (safe.includes(node)) return { route: [], text: tr("This is safe ground. Stay here.") };
  const way = wayFrom(scene, node);
  if (!way) return { route: [], text: tr("No road leads from here to a shelter.") };
  if (!way.route.length || town.places[node]) return { route: [], text: tr("There is a shelter here.") };
  const out = way.route.findIndex((lane) => safe.includes(town.lanes[lane].head));
  const route = out < 0 ? way.route : way.route.slice(0, out + 1);
  const lanes = route.map((lane) => town.lanes[lane]);
  const streets = [...new Set(lanes.map((lane) => pick(data.streets[lane.link])).filter(Boolean))].slice(0, NAMED);
  const goal = { ...destination(scene, node, lanes[lanes.length - 1].head), streets: streets.join(tr(", ")) };
  const empty = { n: Math.max(Math.round(sum(lanes, (lane) => lane.time)), 1) };
  const queued = town.people[node] && out < 0 ? Math.ceil(plannedTime(scene.plan)[node]) : Infinity;
  const text = sentences(
    dry(town.level)[node] && tr("The water does not come here."),
    streets.length ? tr("Go {way} to {name}, by {streets}.", goal) : tr("Go {way} to {name}.", goal),
    lanes.some((lane) => lane.byCar)
      ? tr("It is about {n} min by car.", empty)
      : tr("It is about {n} min away.", empty),
    queued > empty.n + 1 && queued < Infinity && tr("With the queues, the last from here take {n} min.", { n: queued }),
    timeLeft(scene, node),
  );
  return { route, text };
});
