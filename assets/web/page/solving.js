/** Watch the optimum being found, one cheapest path at a time, or find each path yourself.
 * As playback/augmenting.py and guessing.py. Each path has two frames: it is found, and its people are sent. */

import { residualArcs } from "../model/flow.js";
import { figure, tr } from "../model/language.js";
import { TINY } from "../model/level.js";
import { greatest, leastBy, range, sum } from "../model/lists.js";
import { APPEAR, EXIT, SHELTER, TRAVEL, WAIT, arcsOf, tripsOf } from "../model/network.js";
import { minutes, planOf } from "../model/plan.js";
import { at } from "../model/prices.js";
import { starOf, tree } from "../model/shortest.js";
import { flowAfter, nextGreedy } from "../model/successive.js";
import { button, row } from "./controls.js";
import { h } from "./elements.js";
import { parse } from "./selection.js";
import { change, laneName, nodeName, price, sentences } from "./words.js";

const ROAD = 1e6; // outweighs any wait, so that a choice takes as few roads as it can

/** @param {Turn[]} path */
const undoes = (path) => path.some((turn) => turn.sign < 0);

/** A path through the town as it is drawn, with no layers. @param {Scene} scene @param {Sten} sten @param {Turn[]} path */
const onTheMap = (scene, { arcs, town }, path) =>
  path
    .map(({ arc, sign, cost }) => ({ ...arcs[arc], sign, cost }))
    .filter(({ kind, ref }) => kind !== TRAVEL || ref < scene.town.lanes.length)
    .map((arc) => (arc.kind === TRAVEL ? arc : { ...arc, ref: town.place[arc.ref] }));

/** A path by its places. An arrow that points back is a road undone. @param {Scene} scene @param {Sten} sten @param {Turn[]} path */
function pathName(scene, sten, path) {
  const [first, ...rest] = onTheMap(scene, sten, path);
  const { lanes } = scene.town;
  const roads = rest.filter(({ kind }) => kind === TRAVEL);
  const onward = roads.map(({ ref, sign }) =>
    sign > 0 ? ` → ${nodeName(scene, lanes[ref].head)}` : ` ← ${nodeName(scene, lanes[ref].tail)}`,
  );
  return nodeName(scene, first.ref) + onward.join("");
}

/** A road at a minute, a wait, or a shelter's places. @param {Scene} scene @param {Sten} sten @param {Turn} turn */
function arcName(scene, { arcs, town }, turn) {
  const { kind, ref, time } = arcs[turn.arc];
  const t = minutes(town, time);
  if (kind === TRAVEL && ref < scene.town.lanes.length) {
    return tr("{road} at minute {t}", { road: laneName(scene, ref), t });
  }
  const name = nodeName(scene, town.place[kind === TRAVEL ? town.lanes[ref].head : ref]);
  return kind === EXIT || kind === SHELTER
    ? tr("the places in {name}", { name })
    : tr("a wait at {name} at minute {t}", { name, t });
}

/** The path that some choices trace: a crowd, and then each place or copy, by any waiting and one road.
 * A place is reached at its best time. It ends at the sink as soon as a shelter has room. If they trace none, this says why.
 * @param {Scene} scene @param {Sten} sten @param {Plan} sofar @param {Turn[]} net @param {number[]} potential
 * @param {string[]} choices */
function traced({ town, state }, sten, sofar, net, potential, choices) {
  const mu = potential.map((steps) => Math.min(steps, ROAD / 100));
  const isRoad = (/** @type {Turn} */ { arc }) =>
    sten.arcs[arc].kind === TRAVEL && sten.arcs[arc].ref < town.lanes.length;
  const { arcs, sink, copyNode, copyTime } = sten;
  const { place, origins } = sten.town;
  const [from, ...onward] = choices.map((select) => parse(town, select));
  let ends = range(origins.length)
    .filter((i) => place[origins[i]] === from.node && sofar.stranded[origins[i]])
    .map((i) => sten.copies + i);
  if (!ends.length) return tr("A path starts at a crowd that is not all sent.");
  const tails = net.map((turn) => turn.tail);
  const heads = net.map((turn) => turn.head);
  /** @type {Turn[]} */
  const path = [];
  for (const { node, step } of onward) {
    const costs = net.map((next) => {
      const { sign, tail, head, cost } = next;
      if ((sign < 0 && !state.undoing) || head === sink || path.some((turn) => turn.tail === head)) return Infinity;
      return ROAD * Number(isRoad(next)) + Math.max(cost - mu[tail] + mu[head], 0) + 1e-3;
    });
    const ways = tree(starOf(sink + 1, tails), heads, tails, costs, ends); // so each is read backwards
    const fits = (/** @type {number} */ v) =>
      ways.first[v] >= 0 && ways.cost[v] < 2 * ROAD && (step < 0 ? isRoad(net[ways.first[v]]) : copyTime[v] === step);
    const copy = leastBy(
      range(sten.copies).filter((v) => place[copyNode[v]] === node && fits(v)),
      (v) => ways.cost[v],
    );
    if (copy === undefined) return tr("No arc with room leads there in one move. Try one road at a time.");
    const doors = net.map(({ arc, sign }) => (sign > 0 && [EXIT, SHELTER].includes(arcs[arc].kind) ? 1 : Infinity));
    const inside = tree(starOf(sink + 1, heads), tails, heads, doors, [sink]).route(copy) ?? [];
    path.push(...[...(ways.route(copy) ?? []).reverse(), ...inside].map((i) => net[i]));
    if (inside.length) break;
    ends = [copy];
  }
  return path;
}

/** What a path that has just been found does. @param {Scene} scene @param {Sten} sten @param {Plan} sofar @param {Augmentation} step */
function found(scene, sten, sofar, { path, people, cost }) {
  const { town } = sten;
  const home = (/** @type {number} */ n) => nodeName(scene, town.place[n]);
  const values = { cost: minutes(town, cost), n: people, origin: home(sten.arcs[path[0].arc].ref) };
  const said = tr("The cheapest path costs {cost} min, and takes {n} from {origin}.", values);
  const back = path.find((turn) => turn.sign < 0);
  const limit = path.find((turn) => turn.room === people);
  if (!back) {
    return sentences(
      said,
      limit
        ? tr("It is limited by {arc}.", { arc: arcName(scene, sten, limit) })
        : tr("That is all who are left there."),
    );
  }
  const loser = sofar.trips.find((trip) => arcsOf(sten, trip).includes(back.arc)) ?? sofar.trips[0];
  const plain = nextGreedy(sofar);
  const leads = (/** @type {Arc} */ { kind, ref }) =>
    kind === EXIT || (kind === TRAVEL && ref < scene.town.lanes.length);
  const other = path.slice(path.indexOf(back)).find((turn) => turn.sign > 0 && leads(sten.arcs[turn.arc]));
  return sentences(
    said,
    tr("It runs backwards: people from {origin} give up {arc} for {other}.", {
      origin: home(loser.origin),
      arc: arcName(scene, sten, back),
      other: arcName(scene, sten, other ?? back),
    }),
    plain.people
      ? tr("That pays: with no undoing, the best costs {cost} min.", { cost: minutes(town, plain.cost) })
      : tr("That pays: with no undoing, nobody more could be saved."),
  );
}

/** @param {Plan} plan @param {Plan} best @param {number} undoing */
function ending({ town, saved, total, stranded }, best, undoing) {
  const said = sum(stranded) ? tr("No path is left.") : tr("Everyone has a path.");
  if (saved < best.saved) {
    return sentences(said, tr("With no undoing, {n} fewer are saved than could be.", { n: best.saved - saved }));
  }
  const totals = { own: minutes(town, total), best: minutes(town, best.total) };
  if (total > best.total) {
    return sentences(said, tr("With no undoing the total is {own} min. The optimum's is {best}.", totals));
  }
  if (!undoing) return sentences(said, tr("Here nothing needed undoing, so this is the optimum too."));
  return sentences(said, tr("No cycle of the residual network saves anything, so this is the optimum."));
}

/** A path's arithmetic: each road, and each stretch of waiting. @param {Scene} scene @param {Sten} sten @param {Augmentation} step */
function arithmetic(scene, sten, { path, people, cost }) {
  /** @type {[string, number, number][]} */
  const terms = [];
  for (const { kind, ref, sign, cost: steps } of onTheMap(scene, sten, path).filter(
    (arc) => arc.cost || arc.kind === TRAVEL,
  )) {
    const label = kind === TRAVEL ? laneName(scene, ref) : tr("Waiting at {name}", { name: nodeName(scene, ref) });
    const last = terms[terms.length - 1];
    if (last?.[0] === label && [WAIT, APPEAR].includes(kind)) last[1] += steps;
    else terms.push([label, steps, sign]);
  }
  return [
    h("h2", null, tr("The path, in minutes")),
    ...terms.map(([label, steps, sign]) => row(label, change(minutes(scene.town, steps)), sign < 0 ? "stranded" : "")),
    row(tr("Each adds"), price(scene.town, cost), "sum"),
    row(tr("× {n} people", { n: people }), price(scene.town, cost * people)),
  ];
}

/** The scene of one frame, from that of the whole run. @param {Scene} scene @returns {Scene} */
export function solving(scene) {
  const { state, town } = scene;
  const { sten, steps } = /** @type {NonNullable<Plan["stepwise"]>} */ (scene.plan.stepwise);
  const last = 2 * (steps.length - 1);
  const frame = Math.min(state.frame, last);
  const step = steps[frame >> 1];
  const isSent = frame % 2 === 1;
  const done = steps.slice(0, (frame + 1) >> 1);
  const flow = flowAfter(sten, done);
  const sofar = planOf(sten.town, tripsOf(sten, flow));
  const { potential } = steps[done.length];
  const people = sum(town.people);
  const asks = state.turn && !isSent && step.people;
  const net = asks ? residualArcs(sten, flow) : [];
  const trace = (/** @type {string[]} */ choices) => traced(scene, sten, sofar, net, potential, choices);
  const guess = asks && state.guess.length ? trace(state.guess) : [];
  const own = typeof guess === "string" ? [] : guess;
  const isWhole = own[own.length - 1]?.head === sten.sink;
  const hides = asks && !isWhole;
  const cost = sum(own, (turn) => turn.cost);

  let prompt = tr("Your turn: find a cheapest path. Choose the crowd that it starts from.");
  if (!step.people) prompt = ending(scene.plan, scene.plans.get(state.edits), state.undoing);
  else if (isSent) {
    const risen = range(sten.copies).filter((v) => potential[v] > step.potential[v]).length;
    prompt = sentences(
      tr("{n} are sent, so {done} of {people} have a path.", { n: step.people, done: sofar.saved, people }),
      risen
        ? tr("The potentials rise, at {n} of the copies: what has filled was their cheapest way.", { n: risen })
        : tr("No potential rises: every way to the sink is as cheap as it was."),
      "[Right]",
    );
  } else if (!asks) prompt = found(scene, sten, sofar, step);
  else if (isWhole) {
    const values = {
      own: minutes(town, cost),
      best: minutes(town, step.cost),
      route: pathName(scene, sten, step.path),
    };
    prompt =
      cost === step.cost
        ? tr("Yes: {own} min is the cheapest. [Right]", values)
        : tr("Yours costs {own} min, but {route} costs only {best}. [Right]", values);
  } else if (state.guess.length) {
    const route = own.length ? pathName(scene, sten, own) : nodeName(scene, parse(town, state.guess[0]).node);
    prompt = tr("{route} → … Choose the next place, or one of its copies.", { route });
  }

  /** @type {NonNullable<Mode["choose"]>} */
  const choose = (select) => {
    const { arc } = parse(town, select);
    const lane = arc?.kind === TRAVEL ? town.lanes[arc.ref] : null;
    const choices = [...state.guess, lane && arc ? `n${lane.head}.${arc.time + lane.tau}` : select];
    const path = select ? trace(choices) : [];
    return typeof path === "string" ? path : { guess: select ? choices : [] };
  };
  const undoing = steps.findIndex((later, i) => 2 * i > frame && undoes(later.path));
  const keys = {
    Right: {
      label: isSent || !step.people ? tr("Next path") : tr("Send them"),
      does: frame < last ? { frame: frame + 1, guess: [] } : tr("No path is left."),
    },
    "Shift+T": {
      label: tr("Skip to an undoing"),
      does: undoing < 0 ? tr("No later path runs backwards.") : { frame: 2 * undoing, guess: [] },
    },
    "Shift+N": { label: tr("No undoing"), on: !state.undoing, does: { undoing: 1 - state.undoing, guess: [] } },
    "Shift+A": { label: tr("Your turn"), on: Boolean(state.turn), does: { turn: 1 - state.turn, guess: [] } },
  };
  const panel = (/** @type {App} */ app) => {
    const places = hides
      ? range(town.people.length).map((n) => ({ label: nodeName(scene, n), does: choose(`n${n}`) }))
      : [];
    const again = hides && state.guess.length > 0 && button(app, { label: tr("Start again"), does: { guess: [] } });
    return [
      h(
        "div.buttons",
        null,
        places.filter(({ does }) => typeof does !== "string").map((action) => button(app, action)),
        again,
      ),
      h("div", null, !hides && step.people > 0 && arithmetic(scene, sten, step)),
      h(
        "div.buttons",
        null,
        [keys["Shift+N"], keys["Shift+A"], keys["Shift+T"]].map((action) => button(app, action)),
      ),
    ];
  };
  const figures = [
    { label: tr("Sent"), value: `${figure(sofar.saved)} / ${figure(people)}` },
    { label: tr("Total, min"), value: figure(minutes(town, sofar.total)) },
  ];
  const copies = new Map(range(sten.copies).map((v) => [at(sten.copyNode[v], sten.copyTime[v]), potential[v]]));
  const columns = (town.people.length <= TINY ? steps : steps.slice(0, (frame >> 1) + 1)).map(({ path }) =>
    greatest(path.map(({ arc }) => sten.arcs[arc].time)),
  );
  const clock = tr("path {i} of {n}", { i: Math.min((frame >> 1) + 1, last / 2), n: last / 2 });
  return {
    ...scene,
    state: { ...state, frame, select: hides && !own.length ? (state.guess[0] ?? "") : asks ? "" : state.select },
    plan: sofar,
    still: true,
    steps: greatest(columns, 1),
    searches: last + 1,
    marks: onTheMap(scene, sten, hides ? own : isSent ? [] : step.path).map((arc) => ({
      ...arc,
      style: arc.sign > 0 ? "more" : "fewer",
    })),
    potential: hides ? null : (node, t) => copies.get(at(node, t)) ?? Infinity,
    mode: {
      prompt,
      won: isWhole ? cost === step.cost : !step.people && Boolean(state.undoing),
      clock,
      figures,
      panel,
      keys,
      ...(hides && { choose }),
    },
  };
}
