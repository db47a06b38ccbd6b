/** What there is to say of the selection, and its controls. As playback/inspector.py. */

import { reasons } from "../model/causes.js";
import { strandedAt } from "../model/census.js";
import { figure, tr } from "../model/language.js";
import { SKETCH } from "../model/level.js";
import { sum } from "../model/lists.js";
import { EXIT, TRAVEL, WAIT } from "../model/network.js";
import { flatTrips, minutes, pricesOf } from "../model/plan.js";
import { at, delayAt, isPerson } from "../model/prices.js";
import { roadUse, travel } from "../model/reach.js";
import { capacity } from "../model/town.js";
import { adviceFor } from "./advice.js";
import { button, row, slider } from "./controls.js";
import { closing, contraflowing, dialsOf } from "./edits.js";
import { h, icon } from "./elements.js";
import { evacuee, leaves, selection } from "./selection.js";
import { because, laneName, linkName, nodeName, price, sentences, shortPrice } from "./words.js";

/** @param {Scene} scene @param {number} n @param {number} step */
function aboutNode({ town, plan, tolls, potential, concealed }, n, step) {
  const { shelter, floods } = town.level.nodes[n];
  const water = floods !== null && tr("It floods at minute {n}.", { n: floods });
  if (concealed) return water;
  const theta = tolls?.shelter[n] ?? 0;
  const why = reasons(plan).get(n);
  const mu = potential?.(n, step) ?? Infinity;
  const paid = tolls && town.people[n] && !plan.town.original ? (pricesOf(plan)?.origin[n] ?? 0) : 0;
  const worth = isPerson(theta)
    ? tr("One more place here saves one more person.")
    : tr("One more place here saves {n} min in all.", { n: minutes(town, theta) });
  const park = plan.town.within.indexOf(n);
  const parking = tolls && park >= 0 ? tolls.shelter[park] - theta : 0;
  return sentences(
    shelter !== null && tr("People who come here: {n}.", { n: figure(plan.arrivals[n], 0) }),
    shelter !== null && tolls && (theta ? worth : tr("Its price is 0: one more place here saves nothing.")),
    parking && tr("Parking price: {price} for each person's room.", { price: price(town, parking) }),
    why && tr("Stranded: {n}, because {why}.", { n: figure(strandedAt(plan)[n], 0), why: because(why) }),
    paid && !isPerson(paid) && tr("One person fewer here saves {n} min in all.", { n: minutes(town, paid) }),
    water,
    mu < Infinity && tr("Potential now: {price} still to pay.", { price: price(town, mu) }),
  );
}

/** @param {Scene} scene @param {number} i @param {number} step */
function aboutLink({ town, plan, tolls, potential, concealed }, i, step) {
  const link = town.level.links[i];
  const lanes = [...town.lanes.keys()].filter((k) => town.lanes[k].link === i);
  const delay = tolls && potential ? Math.max(...lanes.map((k) => delayAt(tolls, k, step))) : 0;
  return sentences(
    link.capacity && tr("{time} min long, for {n} a minute.", { time: figure(link.time), n: link.capacity }),
    link.car_capacity &&
      tr("By car: {time} min, for {n} cars a minute.", { time: link.car_time ?? 0, n: link.car_capacity }),
    link.closes !== null && tr("It closes at minute {n}.", { n: link.closes }),
    !concealed &&
      tr("Users in all: {n}.", {
        n: figure(
          sum(lanes, (k) => roadUse(plan).users[k]),
          0,
        ),
      }),
    delay && tr("It is full now, and its delay is {price}.", { price: price(town, delay) }),
  );
}

/** An arc's flow, and its cost against the fall in potential. @param {Scene} scene @param {Move} arc */
function aboutArc({ town, plan, potential, tolls, concealed }, { kind, ref, time }) {
  const lane = kind === TRAVEL ? town.lanes[ref] : null;
  const t = minutes(town, time);
  const entering = () => sum(flatTrips(plan), (trip) => (trip.shelter === ref && trip.end === time ? trip.people : 0));
  const said = sentences(
    lane && tr("It holds {n} in one step.", { n: capacity(lane, time) }),
    !concealed &&
      kind !== WAIT &&
      tr("Flow at minute {t}: {n}.", { t, n: lane ? (travel(plan).get(at(ref, time)) ?? 0) : entering() }),
  );
  if (!potential || !tolls || town.level.per_car) return [h("p", null, said)];
  const cost = lane ? lane.tau : Number(kind === WAIT);
  const toll = lane ? delayAt(tolls, ref, time) : kind === EXIT ? tolls.shelter[ref] : 0;
  const here = potential(lane?.tail ?? ref, time);
  const there = kind === EXIT ? 0 : potential(lane?.head ?? ref, time + cost);
  if (here + there === Infinity) return [h("p", null, sentences(said, tr("It leads to no shelter.")))];
  if (isPerson(here + there + toll)) {
    return [h("p", null, sentences(said, tr("Its price is a person saved, not minutes.")))];
  }
  const values = { cost: minutes(town, cost), toll: minutes(town, toll) };
  const worse = cost + toll + there - here;
  const left = [
    tr("{cost} travel + {toll} delay", values),
    tr("{cost} waiting", values),
    tr("{toll} shelter price", values),
  ][kind];
  const verdict = worse
    ? tr("It costs {n} min more than the potential falls, so it is that much worse than the best way.", {
        n: minutes(town, worse),
      })
    : tr("It costs just what the potential falls: no way is better.");
  return [
    h("p.equation", null, `${left} ${worse ? ">" : "="} ${shortPrice(town, here)} − ${shortPrice(town, there)}`),
    h("p", null, sentences(said, verdict)),
  ];
}

/** What one evacuee pays. With prices, it adds up to their origin's price. @param {Scene} scene @param {Trip} trip */
function bill({ town, tolls, potential }, trip) {
  const moving = sum(trip.legs, ([lane]) => town.lanes[lane].tau);
  const priced = tolls && potential && !town.level.per_car;
  const fees = priced ? [sum(trip.legs, ([lane, t]) => delayAt(tolls, lane, t)), tolls.shelter[trip.shelter]] : [];
  const labels = [tr("Waiting"), tr("Travel"), tr("Link delays"), tr("Shelter price")];
  return [
    ...[trip.end - moving, moving, ...fees].map((steps, i) => row(labels[i], price(town, steps))),
    row(priced ? tr("Origin's price") : tr("Arrival"), price(town, trip.end + sum(fees)), "sum"),
    h(
      "p",
      null,
      tr("Leaves at minute {leave}, safe at minute {arrive}.", {
        leave: minutes(town, leaves(trip)),
        arrive: minutes(town, trip.end),
      }),
    ),
  ];
}

/** @param {Scene} scene */
function titleOf(scene) {
  const { node, link, arc } = selection(scene);
  const trip = evacuee(scene);
  if (trip) return `${nodeName(scene, trip.origin)} → ${nodeName(scene, trip.shelter)}`;
  if (link >= 0 && !arc && scene.town.people.length > SKETCH && !scene.data.streets[link]) {
    return tr("A street with no name");
  }
  if (!arc) return node >= 0 ? nodeName(scene, node) : linkName(scene, link);
  const name = arc.kind === TRAVEL ? "" : nodeName(scene, node);
  const road = name
    ? arc.kind === WAIT
      ? tr("Waiting at {name}", { name })
      : tr("Into {name}", { name })
    : laneName(scene, arc.ref);
  return tr("{road} at minute {t}", { road, t: minutes(scene.town, arc.time) });
}

/** @param {App} app @param {boolean} editable */
export function card(app, editable) {
  const { scene } = app;
  const { node, link, arc } = selection(scene);
  const trip = evacuee(scene);
  const step = Math.floor(app.time);
  if (node < 0 && link < 0 && !trip) return null;
  const advice = scene.cue && adviceFor(scene); // with no lesson, it is the caption
  const [size, ...others] = editable && !trip ? dialsOf(scene).filter((dial) => scene.data.solves || dial.stops) : [];

  const about = () => h("p", null, node >= 0 ? aboutNode(scene, node, step) : aboutLink(scene, link, step));
  const closes = size && (link >= 0 || scene.town.level.nodes[node].shelter !== null);
  const follow = {
    label: trip ? tr("Follow the next") : tr("Follow one person"),
    does: { follow: scene.state.follow + 1 },
  };
  const actions = [
    ...(closes ? [closing(scene), ...contraflowing(scene)] : []),
    ...(editable && !scene.searches ? [follow] : []),
  ];
  const close = button(app, { label: tr("Close"), does: { select: "", follow: 0 } }, { class: "plain" }, icon("close"));
  return h(
    "section.card",
    { id: "card" },
    h("div.heading", null, h("h2", null, titleOf(scene)), close),

    h("div", null, trip ? bill(scene, trip) : arc && aboutArc(scene, arc)),
    size && slider(app, size),
    h("p", { "aria-live": "polite" }, advice?.text),
    !trip && !arc && about(),
    h(
      "div.buttons",
      null,
      actions.map((action) => button(app, action)),
    ),
    h(
      "div",
      null,
      others.map((dial) => slider(app, dial)),
    ),
  );
}
