"""Walkers, cars and late leavers as an LP written from the manual, sharing no code with evacsim."""

import math
import random
from collections import defaultdict
from fractions import Fraction

from scipy.optimize import linprog
from scipy.sparse import coo_array

from towns import random_level


def mixed_level(seed):
    """A small level with cars, departure curves or both."""
    r, level = random.Random(seed), random_level(seed)
    curves = [(), ((1, 0), (7, 1)), ((0.5, 0.3), (2, 0.3), (4.5, 1)), ((3, 1),)]
    per_car = r.choice([1, 2, 3]) if seed % 4 else None
    nodes, links = [dict(node) for node in level.nodes], [dict(link) for link in level.links]
    for node in nodes:
        node["ready"] = r.choice([(), (), (), *curves]) if seed % 3 else ()
        if per_car:
            node["cars"], node["riders"] = (
                r.choice([0, 1, 4, 9]),
                min(r.choice([0, 0, 2]), node["people"]),
            )
            node["parking"] = r.choice(
                [0, "unlimited"] if node["shelter"] is None else [0, 1, 3, "unlimited"]
            )
    for link in links if per_car else ():
        if r.random() < 0.75:
            link |= {"car_time": r.choice([0, 0.5, 1, 2]), "car_capacity": r.choice([0.4, 1, 3])}
            link["car_two_way"] = r.choice([None, None, True, False])
            if r.random() < 0.2:
                del link["time"], link["capacity"]
    ready = r.choice(curves[1:]) if seed % 3 or not per_car else ()
    return level.replace(
        nodes=nodes, links=links, per_car=per_car, ready=ready, delay=r.choice([0, 0, 0.7])
    )


def share_ready(curve, minute):
    points = [(Fraction(str(m)), Fraction(str(s))) for m, s in curve or [(0, 1)]]
    for (m0, s0), (m1, s1) in zip(points, points[1:], strict=False):  # noqa: RUF007
        if m0 <= minute < m1:
            return s0 + (s1 - s0) * (minute - m0) / (m1 - m0)
    return int(minute >= points[-1][0])


def optimum(level, horizon):
    """Saved and total, with a variable for each mode, road and step."""
    F, per_car = (lambda x: Fraction(str(x))), level.per_car or 0
    step, nodes = F(level.step), {node.id: node for node in level.nodes}
    cost, most, balance, limits, saves = [], [], defaultdict(dict), defaultdict(dict), []

    def exists(id, t):
        dry = nodes[id].floods is None or t * step < F(nodes[id].floods)
        return dry and t <= horizon and (level.deadline is None or t * step <= F(level.deadline))

    def variable(tail, head, limit=None, against=(), price=0):
        for copy, sign in ((tail, -1), (head, 1)):
            if copy:
                balance[copy][len(cost)] = sign
        for row in against:
            limits[row][len(cost)] = 1
        cost.append(price)
        most.append(limit)

    for id, node in nodes.items():
        seats = min(node.cars * per_car, node.people)
        riding = min(node.riders, seats)
        groups = [
            (riding, "c"),
            (seats - riding, "cw"),
            (node.people - node.riders - seats + riding, "w"),
        ]
        for t in (t for t in range(horizon + 1) if exists(id, t)):
            minute, curve = t * step - F(node.start) - F(level.delay), node.ready or level.ready
            for people, modes in groups:
                now, before = (
                    math.floor(people * share_ready(curve, m)) for m in (minute, minute - step)
                )
                for mode in modes if now > before else "":
                    variable(None, (mode, id, t), against=[(now - before, id, t, modes)])
            for mode in "cw":
                if exists(id, t + 1):
                    variable((mode, id, t), (mode, id, t + 1))
                if node.shelter is not None:
                    rows = [(node.shelter, id)] * (node.shelter != "unlimited")
                    if mode == "c" and node.parking != "unlimited":
                        rows.append((node.parking * per_car, id, "parking"))
                    saves.append((len(cost), t))
                    variable((mode, id, t), None, against=rows, price=t - 20 * horizon)
            if node.shelter is None and node.parking == "unlimited":
                variable(("c", id, t), ("w", id, t))
    for link in level.links:
        ways = [("w", link.time, F(link.capacity), link.two_way)]
        if link.car_time is not None:
            both = link.two_way if link.car_two_way is None else link.car_two_way
            ways.append(("c", link.car_time, F(link.car_capacity) * per_car, both))
        for mode, time, capacity, both in ways:
            back = time if mode == "c" or link.back_time is None else link.back_time
            for a, b, minutes in [(link.from_, link.to, time), (link.to, link.from_, back)][
                : 1 + both
            ]:
                tau, rate = math.floor(F(minutes) / step + F(0.5)), capacity * step
                for t in range(horizon + 1):
                    shut = link.closes is not None and (t + tau) * step >= F(link.closes)
                    if exists(a, t) and exists(b, t + tau) and not shut:
                        room = math.floor((t + 1) * rate) - math.floor(t * rate)
                        variable((mode, a, t), (mode, b, t + tau), room)

    def matrix(rows):
        cells = [(v, i, j) for i, row in enumerate(rows.values()) for j, v in row.items()]
        values, *places = zip(*cells, strict=True)
        return coo_array((values, places), shape=(len(rows), len(cost)))

    if not saves or not limits:
        return 0, 0
    bounds, room = [(0, limit) for limit in most], [row[0] for row in limits]
    x = linprog(cost, matrix(limits), room, matrix(balance), [0] * len(balance), bounds).x
    return round(sum(x[i] for i, _ in saves)), round(sum(x[i] * t for i, t in saves)) * level.step
