/** Beat the optimum: the player sends crowds along routes, and is shown why the plan lost.
 * As playback/games/routing.py. */

import { improve } from "../model/improving.js";
import { figure, tr } from "../model/language.js";
import { count, leastBy, sortedBy, sum } from "../model/lists.js";
import { TRAVEL, TooLarge } from "../model/network.js";
import { minutes, planOf } from "../model/plan.js";
import { followOrders } from "../model/queues.js";
import { UNLIMITED, isOpen, waysTo } from "../model/town.js";
import { button, row, slider, turned } from "./controls.js";
import { h } from "./elements.js";
import { parse } from "./selection.js";
import { change as signed, nodeName, price } from "./words.js";

const CLOCK = 100; // the last step of a player's plan

/** The nodes along a way: an origin, and then lanes. @param {Town} town @param {number[]} way */
const stops = (town, [origin, ...route]) => [origin, ...route.map((lane) => town.lanes[lane].head)];
/** @param {Order} order */
const wayOf = ({ origin, route }) => [origin, ...route];
/** @param {Town} town @param {number[]} way */
const length = (town, way) => sum(way.slice(1), (lane) => town.lanes[lane].tau);
/** @param {Town} town @param {Order[]} orders @param {number} origin */
const atHome = (town, orders, origin) => town.people[origin] - sum(orders, (o) => (o.origin === origin ? o.people : 0));

/** The quickest route that enters none of the nodes passed. @param {Town} town @param {number[]} passed @param {number} end */
const quickest = (town, passed, end) =>
  waysTo(town, [end], (lane) => (isOpen(lane) && !passed.includes(lane.head) ? lane.tau + 1e-6 : Infinity)).route(
    passed[passed.length - 1],
  );

/** A way, carried on to a place or along a road. @param {Town} town @param {number[]} way @param {string} select */
function towards(town, way, select) {
  const { node, link } = parse(town, select);
  const lanes = [...town.lanes.keys()].filter((i) => town.lanes[i].link === link && isOpen(town.lanes[i]));
  const longer = (node >= 0 ? [[]] : lanes.map((lane) => [lane])).flatMap((last) => {
    const between = quickest(town, stops(town, way), last.length ? town.lanes[last[0]].tail : node);
    const whole = [...way, ...(between ?? []), ...last];
    const passed = stops(town, whole);
    return between && new Set(passed).size === passed.length && town.shelters.some((k) => quickest(town, passed, k))
      ? [whole]
      : [];
  });
  return leastBy(longer, (whole) => length(town, whole));
}

/** The size of group in which the level counts, so that an optimum can be dialled. @param {Town} town */
function grainOf(town) {
  /** @type {(a: number, b: number) => number} */
  const gcd = (a, b) => (b ? gcd(b, a % b) : a);
  const rates = town.lanes.map(({ rate }) => (rate % 1 ? 1 : rate));
  return [...town.people, ...town.places.filter((places) => places < UNLIMITED), ...rates].reduce(gcd, 0);
}

/** Set how many take one route. The crowd's other routes make up the difference, the busiest first.
 * @param {Town} town @param {Order[]} before @param {number} i @param {number} people */
function resized(town, before, i, people) {
  const orders = [...before];
  const { origin } = orders[i];
  const wasWhole = !atHome(town, before, origin);
  orders[i] = { ...orders[i], people, timetable: [] };
  for (const k of sortedBy(orders.keys(), (j) => -orders[j].people)) {
    const spare = atHome(town, orders, origin);
    if (k === i || orders[k].origin !== origin || !(spare < 0 || (spare && wasWhole))) continue;
    orders[k] = { ...orders[k], people: Math.max(orders[k].people + spare, 0), timetable: [] };
  }
  return { orders, reveal: 0, tracing: [] };
}

/** Send those still at home, as far as the shelter has room; or else take some from another route.
 * @param {Plan} plan @param {Order[]} before @param {number[]} way */
function sent({ town, arrivals }, before, way) {
  const [origin, ...route] = way;
  const orders = before.filter((order) => order.people);
  const isIt = (/** @type {Order} */ o) => `${wayOf(o)}` === `${way}`;
  if (!orders.some(isIt)) orders.push({ origin, route, people: 0, leave: 0, timetable: [] });
  const i = orders.findIndex(isIt);
  const shelter = stops(town, way)[route.length];
  const spare = atHome(town, orders, origin);
  const more =
    Math.min(spare, town.places[shelter] - arrivals[shelter]) || spare || (orders[i].people ? 0 : grainOf(town));
  return resized(town, orders, i, orders[i].people + more);
}

/** @param {Scene} scene @param {number[]} way */
const wayName = (scene, way) =>
  stops(scene.town, way)
    .map((node) => nodeName(scene, node))
    .join(" → ");

/** How many more take each route after a change, the gains first. @param {Scene} scene @param {Order[]} after */
function shifts(scene, after) {
  /** @type {Map<string, number>} */
  const more = new Map();
  for (const order of after) count(more, wayName(scene, wayOf(order)), order.people);
  for (const order of scene.state.orders) count(more, wayName(scene, wayOf(order)), -order.people);
  return sortedBy(
    [...more].filter(([, n]) => n),
    ([, n]) => -n,
  );
}

/** @param {Scene} scene @param {NonNullable<ReturnType<improve>>} change */
function told(scene, change) {
  const gains = shifts(scene, change.orders)
    .filter(([, n]) => n > 0)
    .map(([route, n]) => tr("{n} more by {route}", { n, route }));
  const what = gains.length
    ? tr("Send {routes}", { routes: gains.join(tr(", and ")) })
    : tr("Keep the routes, but change when {n} people go", { n: change.people });
  if (change.rescues) return tr("{what}: {n} more saved.", { what, n: change.people });
  return tr("{what}: {n} minutes saved.", { what, n: minutes(scene.town, -change.each * change.people) });
}

/** @param {Scene} scene @param {Plan} plan @param {number} i @returns {import("./controls.js").Dial[]} */
function dialsOf({ town, state: { orders }, steps }, plan, i) {
  const { origin, route, people, leave } = orders[i];
  const start = town.start[origin];
  const lost = sum(plan.trips, (t) =>
    t.shelter < 0 && t.legs.length && `${[t.origin, ...t.legs.map(([k]) => k)]}` === `${[origin, ...route]}`
      ? t.people
      : 0,
  );
  const retimed = (/** @type {number} */ minute) => ({
    orders: orders.map((order, k) =>
      k === i ? { ...order, leave: Math.round(minute / town.level.step), timetable: [] } : order,
    ),
    reveal: 0,
  });
  const most = town.people[origin];
  const note = lost ? tr("{n} do not get in", { n: lost }) : "";
  return [
    {
      label: tr("How many"),
      value: people,
      most,
      limit: most,
      grain: grainOf(town),
      set: (n) => resized(town, orders, i, n),
      note,
      alarm: lost > 0,
    },
    {
      label: tr("Leaving from"),
      value: minutes(town, Math.max(leave, start)),
      least: minutes(town, start),
      most: minutes(town, steps),
      grain: town.level.step,
      set: retimed,
    },
  ];
}

/** The scene of the game, from that of its optimum. @param {Scene} scene @returns {Scene} */
export function routing(scene) {
  const { town, state, plan: best } = scene;
  const { orders, tracing } = state;
  const plan = planOf(town, followOrders(town, orders));
  if (plan.trips.some((trip) => trip.end > CLOCK)) throw new TooLarge();
  const change = state.reveal ? improve(plan, best) : null;
  const won = plan.saved === best.saved && plan.total === best.total;
  const forgotten = town.origins.find((n) => plan.saved < best.saved && atHome(town, orders, n) > best.stranded[n]);

  /** @type {NonNullable<Mode["choose"]>} */
  const choose = (select) => {
    const { node } = parse(town, select);
    const way = tracing.length ? towards(town, tracing, select) : undefined;
    if (!select) return { tracing: [] };
    if (way) return town.shelters.includes(node) ? { ...sent(plan, orders, way), minute: 0 } : { tracing: way };
    if (town.people[node]) return { tracing: [node], reveal: 0, minute: 0 };
    return tracing.length
      ? tr("No route from here passes that way to a shelter.")
      : tr("A route starts at a crowd: an orange disc.");
  };
  const reachable = tracing.length
    ? [...town.people.keys()].filter(
        (n) => (n !== tracing[0] || town.shelters.includes(n)) && towards(town, tracing, `n${n}`),
      )
    : [];
  const endings = sortedBy(
    reachable.filter((n) => town.shelters.includes(n)),
    (n) => length(town, towards(town, tracing, `n${n}`) ?? []),
  );
  const why = { label: tr("Why?"), does: won ? tr("No cycle saves anything.") : { reveal: 1, tracing: [] } };
  let prompt = tr("{lost} Choose a crowd to add a route, move a slider, or ask [W]", {
    lost:
      plan.saved < best.saved
        ? tr("The optimum saves {n} more than you.", { n: best.saved - plan.saved })
        : tr("The optimum wins by {n} minutes.", { n: minutes(town, plan.total - best.total) }),
  });
  /** @type {Action} */
  let next = why;
  if (change) {
    [prompt, next] = [
      `${told(scene, change)} [Enter]`,
      { label: tr("Accept"), does: { orders: change.orders, reveal: 0 } },
    ];
  } else if (tracing.length) {
    prompt = tr("{route} → … Choose a shelter, or first a place or road on the way.", {
      route: wayName(scene, tracing),
    });
    next = {
      label: tr("Next move"),
      does: choose(endings.length ? `n${endings.find((k) => plan.arrivals[k] < town.places[k]) ?? endings[0]}` : ""),
    };
  } else if (won) {
    prompt = tr("You have matched the optimum! No cycle saves anything, so no plan can beat it.");
  } else if (forgotten !== undefined) {
    prompt = tr("{n} are still at {name}. Choose that crowd to give them a route.", {
      n: atHome(town, orders, forgotten),
      name: nodeName(scene, forgotten),
    });
    next = { label: tr("Next move"), does: choose(`n${forgotten}`) };
  }

  const panel = (/** @type {App} */ app) => {
    const place = (/** @type {number} */ n, /** @type {string} */ label) =>
      button(app, { label, does: choose(`n${n}`) });
    const via = reachable.filter((n) => !endings.includes(n) && !stops(town, tracing).includes(n));
    const choices = tracing.length
      ? [
          ...endings.map((n) => place(n, tr("To {name}", { name: nodeName(scene, n) }))),
          ...via.map((n) => place(n, tr("Via {name}", { name: nodeName(scene, n) }))),
          button(app, { label: tr("Cancel"), does: { tracing: [] } }),
        ]
      : town.origins.map((n) => place(n, tr("From {name}", { name: nodeName(scene, n) })));
    const cycle = change && [
      h("h2", null, tr("A negative cycle")),
      ...shifts(scene, change.orders).map(([route, n]) => row(route, signed(n), n > 0 ? "moving" : "stranded")),
      !change.rescues && row(tr("Round the cycle, each"), price(town, change.each)),
      !change.rescues && row(tr("× {n} people", { n: change.people }), price(town, change.each * change.people), "sum"),
    ];
    const routes = orders.map((order, i) =>
      h(
        "div.route",
        null,
        h("h2", null, wayName(scene, wayOf(order))),
        dialsOf(scene, plan, i).map((dial) => slider(app, dial)),
      ),
    );
    return [h("div.buttons", null, !change && choices), h("div", null, cycle), h("div", null, !change && routes)];
  };

  const even = plan.saved === best.saved;
  const last = orders.length ? dialsOf(scene, plan, orders.length - 1)[0] : null;
  const score = (/** @type {Plan} */ one) =>
    even ? price(town, one.total) : tr("saves {n}", { n: figure(one.saved) });
  const figures = [
    { label: tr("Your plan"), value: score(plan), role: won ? "safe" : even ? "moving" : "stranded" },
    { label: tr("The optimum"), value: score(best) },
  ];
  const drawn = tracing.length ? tracing.slice(1) : orders.flatMap((order) => (order.people ? order.route : []));
  /** @type {Mark[]} */
  const marks = change
    ? change.cycle.map((arc) => ({ ...arc, style: arc.sign > 0 ? "more" : "fewer" }))
    : drawn.map((ref) => ({ kind: TRAVEL, ref, time: NaN, style: "route" }));
  const keys = { Enter: next, W: why, ...(last && { "+": turned(last, 1), "-": turned(last, -1) }) };
  const select = tracing.length ? `n${stops(town, tracing).pop()}` : "";
  return {
    ...scene,
    state: { ...state, select },
    plan,
    best,
    marks,
    tolls: null,
    potential: null,
    mode: { prompt, won, figures, panel, choose, keys },
  };
}
