/** For a resident of a real town: where to go from a street, and whether there is time. */

import { reasons } from "../model/causes.js";
import { strandedAt } from "../model/census.js";
import { figure, pick, tr } from "../model/language.js";
import { sum } from "../model/lists.js";
import { dry } from "../model/plan.js";
import { emptyTime, latestMinute, openShelters, plannedTime, readyMinute } from "../model/reach.js";
import { waysTo } from "../model/town.js";
import { selection, usualWay } from "./selection.js";
import { because, nodeName, sentences } from "./words.js";

const SKETCH = 60;
const NAMED = 3;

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
  const lost = strandedAt(plan)[node];
  const why = reasons(plan).get(node);
  const latest = latestMinute(town)[node];
  const { floods } = town.level.nodes[node];
  const water = floods !== null && tr("The water comes at minute {n}.", { n: floods });
  if (why) {
    return sentences(
      tr("There is not time for everyone: {n} here are stranded, because {why}.", {
        n: figure(lost, 0),
        why: because(why),
      }),
      water,
    );
  }
  if (latest < readyMinute(town)[node]) return sentences(tr("There is no time to get out from here."), water);
  if (latest === Infinity) return tr("No water cuts this way off.");
  return sentences(
    tr("There is time, if you leave at once."),
    water,
    tr("Even on empty roads, leave by minute {n}.", { n: Math.floor(latest) }),
  );
}

/** Nothing for a diagram of a few places, or with nothing selected. @param {Scene} scene */
export function adviceFor(scene) {
  const { town, data } = scene;
  const node = town.people.length > SKETCH && !scene.concealed ? whereFrom(scene) : -1;
  if (node < 0 || (selection(scene).node >= 0 && town.places[node] && !data.ground.safe.includes(node))) return null;
  if (data.ground.safe.includes(node)) return { route: [], text: tr("This is safe ground. Stay here.") };
  const way = wayFrom(scene, node);
  if (!way) return { route: [], text: tr("No road leads from here to a shelter.") };
  const out = way.route.findIndex((lane) => data.ground.safe.includes(town.lanes[lane].head));
  const route = out < 0 ? way.route : way.route.slice(0, out + 1);
  const lanes = route.map((lane) => town.lanes[lane]);
  const streets = [...new Set(lanes.map((lane) => pick(data.streets[lane.link])).filter(Boolean))].slice(0, NAMED);
  const name =
    out < 0 ? nodeName(scene, way.shelter) : tr("safe ground at {name}", { name: nodeName(scene, lanes[out].head) });
  const empty = Math.max(Math.round(sum(lanes, (lane) => lane.time)), 1);
  const queued = Math.ceil(plannedTime(scene.plan)[node]);
  const text = sentences(
    dry(town.level)[node] && tr("The water does not come here."),
    streets.length
      ? tr("Go to {name}, by {streets}.", { name, streets: streets.join(tr(", ")) })
      : tr("Go to {name}.", { name }),
    lanes.some((lane) => lane.byCar)
      ? tr("It is about {n} min by car.", { n: empty })
      : tr("It is about {n} min away.", { n: empty }),
    out < 0 &&
      town.people[node] &&
      queued > empty + 1 &&
      queued < Infinity &&
      tr("With the queues, the last from here take {n} min.", { n: queued }),
    timeLeft(scene, node),
  );
  return { route, text };
}
