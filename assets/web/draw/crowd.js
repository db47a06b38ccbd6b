/** The dots that stand for people on the move. As playback/crowd.py. */

import { cached, entry, sum } from "../model/lists.js";
import { flatTrips } from "../model/plan.js";
import { flat } from "../model/town.js";

const MOST_DOTS = 1500;

/** How many people a dot stands for: a round number. @param {Town} town */
export function perDot(town) {
  const least = Math.max(sum(town.people) / MOST_DOTS, 1);
  const decade = 10 ** Math.floor(Math.log10(least));
  return ([1, 2, 5].find((k) => k * decade >= least) ?? 10) * decade;
}

/** When a trip enters and leaves each lane. Roads rounded to no time share that of the roads beside them.
 * @param {Town} town @param {number[][]} legs */
function timetable({ lanes }, legs) {
  /** @type {number[][][]} */
  const runs = [];
  legs.forEach(([lane, t], i) => {
    if (!i || t > legs[i - 1][1] + lanes[legs[i - 1][0]].tau) runs.push([]);
    runs[runs.length - 1].push([lane, t, t + lanes[lane].tau]);
  });
  return runs.flatMap((run) => {
    if (run.every(([lane]) => lanes[lane].tau)) return run;
    const pace = (run[run.length - 1][2] - run[0][1]) / (sum(run, ([lane]) => lanes[lane].time) || 1);
    let t = run[0][1];
    return run.map(([lane]) => [lane, t, (t += lanes[lane].time * pace)]);
  });
}

const dotsOf = cached((/** @type {Plan} */ plan) => {
  const town = flat(plan.town);
  const size = perDot(town);
  const dots = [];
  let owed = 0.5;
  for (const trip of flatTrips(plan).filter(({ legs }) => legs.length)) {
    owed += trip.people / size;
    const legs = owed >= 1 ? timetable(town, trip.legs) : [];
    // Two irrational strides scatter the dots evenly, along the road and across it.
    for (; owed >= 1; owed--) {
      dots.push({ trip, legs, lag: ((dots.length * 0.618) % 1) - 0.5, side: ((dots.length * 0.755) % 1) - 0.5 });
    }
  }
  return dots;
});

/** The colour of a trip's people. @param {Town} town @param {Trip} trip @param {string} colouring */
function roleOf(town, trip, colouring) {
  if (colouring === "origin") return `group${town.origins.indexOf(trip.origin) % 12}`;
  if (colouring === "shelter" && trip.shelter >= 0) return `group${town.shelters.indexOf(trip.shelter) % 12}`;
  return colouring === "obey" && trip.obeys === false ? "group4" : "moving";
}

/** @param {Pen} pen @param {import("./layout.js").Layout} layout @param {Plan} plan @param {number} time
 * @param {string} colouring */
export function drawCrowd(pen, layout, plan, time, colouring) {
  const town = flat(plan.town);
  const radius = 1 + 2.6 * layout.detail;
  /** @type {Map<string, number[][]>} */
  const batches = new Map();
  for (const { trip, legs, lag, side } of dotsOf(plan)) {
    const ease = Math.min(2 * (time - legs[0][1]), 2 * (legs[legs.length - 1][2] - time), 1);
    const now = time + 0.9 * lag * ease;
    const leg = ease > 0 && legs.find(([, from, until]) => from <= now && now < until);
    if (!leg) continue;
    const { link, tail, byCar } = town.lanes[leg[0]];
    const [x, y, dx, dy] = layout.along(link, (now - leg[1]) / (leg[2] - leg[1]), tail);
    const across = side * Math.max(layout.roadWidth(town.level.links[link]) - radius, 1);
    const role = byCar && colouring === "plain" ? "driving" : roleOf(town, trip, colouring);
    entry(batches, role, () => []).push([x - dy * across, y + dx * across, byCar ? 1.25 * radius : radius]);
  }
  for (const [role, discs] of batches) pen.discs(discs, role, layout.detail > 0.45 ? "paper" : "", 0.6);
}

/** Where a trip is now. @param {import("./layout.js").Layout} layout @param {Town} town @param {Trip} trip @param {number} time */
export function whereIs(layout, town, trip, time) {
  const leg = timetable(town, trip.legs)
    .filter(([, from]) => from <= time)
    .pop();
  if (!leg) return layout.nodes[trip.origin];
  const { link, tail } = town.lanes[leg[0]];
  return layout.along(link, Math.min((time - leg[1]) / (leg[2] - leg[1] || 1e-9), 1), tail);
}
