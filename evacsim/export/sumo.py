"""A plan's cars, and their roads, as files for the mesoscopic model of the traffic simulator SUMO.

Each road keeps its travel time and its capacity. What SUMO adds is that queues take space.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError, TooLargeError
from evacsim.export.graphml import metres_of
from evacsim.files.archive import write_zip
from evacsim.language import figure
from evacsim.level.layout import positions
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.sten.town import Town

MAX_CARS = 2_000_000
_CAR = 7.5  # metres of a queue: SUMO's car, and the gap in front of it
_LANE = 30  # cars a minute
_WIDEST = 600  # cars a minute: a wider link stands for no real road
_USUAL_SPEED, _FASTEST = 40 / 3.6, 1000  # metres a second
_INSTANT = 0.1  # seconds, for a link of no time
_LAST = 3  # seconds: SUMO lets cars off a quicker last road whatever its headway

_NETCCFG = """\
<configuration>
  <node-files value="town.nod.xml"/>
  <edge-files value="town.edg.xml"/>
  <connection-files value="town.con.xml"/>
  <type-files value="town.typ.xml"/>
  <output-file value="town.net.xml"/>
  <no-internal-links value="true"/>
  <precision value="4"/>
  <xml-validation value="never"/>
</configuration>
"""
# netconvert drops the types' headways, so sumo reads them again.
# No car is lifted out of a jam, so the run needs an end in case of gridlock.
_SUMOCFG = """\
<configuration>
  <net-file value="town.net.xml"/>
  <additional-files value="town.typ.xml"/>
  <route-files value="town.rou.xml"/>
  <mesosim value="true"/>
  <time-to-teleport value="-1"/>
  <end value="{end}"/>
  <tripinfo-output value="tripinfo.xml"/>
  <duration-log.statistics value="true"/>
  <no-step-log value="true"/>
  <xml-validation value="never"/>
</configuration>
"""
_README = """\
The {model} plan of evacsim, for SUMO's mesoscopic model. Run:

    netconvert -c town.netccfg
    sumo -c town.sumocfg

tripinfo.xml then gives each car's arrival, in seconds. By evacsim, {cars} cars end their drive at
minutes that add up to {total}. That leaves out {lost} more, whose ids begin with "stranded": they
drive as far as the plan takes them. SUMO knows nothing of floods, closures or full shelters.
{credit}
"""


class Car(NamedTuple):
    """One vehicle. Its times are evacsim's, in steps."""

    leaves: int
    lanes: tuple[int, ...]
    arrives: int
    saved: bool


def require_cars(level: Level) -> None:
    """Refuse a town on foot, or one with too many cars to list."""
    if not level.per_car and level.unit.strip().lower() != "cars":
        raise EvacsimError(
            'SUMO takes a town by car, and this one is on foot. Import it with --mode drive or both, or set unit = "cars".'
        )
    cars = sum(min(n.cars, n.people) if level.per_car else n.people for n in level.nodes)
    if cars > MAX_CARS:
        raise TooLargeError(
            "SUMO's files are limited to {limit:,} cars, not {n:,}.", limit=MAX_CARS, n=cars
        )


def write_sumo(plan: Plan, path: Path) -> None:
    """Write a zip of the plain network, the routes, and a configuration for each program."""
    town, cars = plan.flat.town, cars_of(plan)
    roads = (town.by_car | (not plan.level.per_car)) & (town.rate > 0) & (town.tail != town.head)
    if not roads.any():
        raise EvacsimError("The town has no road that is open to cars.")
    saved = [car.arrives for car in cars if car.saved]
    last = town.minutes(max((car.arrives for car in cars), default=0))
    readme = _README.format(
        model=plan.model,
        cars=figure(len(saved)),
        total=figure(town.minutes(sum(saved))),
        lost=figure(len(cars) - len(saved)),
        credit=plan.level.credit,
    )
    files = {
        "README.txt": readme,
        "town.netccfg": _NETCCFG,
        "town.sumocfg": _SUMOCFG.format(end=round(60 * (3 * last + 60))),
        "town.rou.xml": _document("routes", _routes(town, cars)),
        **_network(town, np.flatnonzero(roads).tolist(), {car.lanes[-1] for car in cars}),
    }
    write_zip(path, files)


def cars_of(plan: Plan) -> list[Car]:
    """Every car that moves, in order of leaving. An origin's people fill each car before the next."""
    town, per_car = plan.flat.town, plan.level.per_car
    gone, cars = Counter[int](), []
    for trip in sorted(plan.flat.trips, key=lambda trip: trip.leaves):
        if legs := [leg for leg in trip.legs if town.by_car[leg[0]] or not per_car]:
            before = gone[trip.origin]
            gone.update({trip.origin: trip.people})
            first, last = (
                math.ceil(n / (per_car or 1) - 1e-4) for n in (before, gone[trip.origin])
            )
            lanes, times = zip(*legs, strict=True)
            arrives = times[-1] + int(town.tau[lanes[-1]])
            cars += [Car(times[0], lanes, arrives, trip.shelter is not None)] * (last - first)
    return cars


def _routes(town: Town, cars: list[Car]) -> Iterator[str]:
    yield _tag("vType", id="car", speedDev=0, maxSpeed=_FASTEST)
    routes = {lanes: i for i, lanes in enumerate(dict.fromkeys(car.lanes for car in cars))}
    for lanes, i in routes.items():
        yield _tag("route", id=f"r{i}", edges=" ".join(_edge(town, lane) for lane in lanes))
    for i, car in enumerate(cars):
        id, depart = f"{'car' if car.saved else 'stranded'}{i}", 60 * town.minutes(car.leaves)
        yield _tag("vehicle", id=id, type="car", route=f"r{routes[car.lanes]}", depart=depart)


def _network(town: Town, lanes: list[int], lasts: set[int]) -> dict[str, str]:
    """The four plain files. Every turn is allowed, as it is in the plan."""
    level, xy = town.level, positions(town.level)
    shapes = {}
    for lane in lanes:
        bends = level.links[town.link[lane]].shape[:: -1 if town.back[lane] else 1]
        shapes[lane] = np.array([xy[town.tail[lane]], *bends, xy[town.head[lane]]])
    drawn = {lane: np.hypot(*np.diff(line, axis=0).T).sum() for lane, line in shapes.items()}
    metres = level.metres or (level.crs and metres_of(level)) or None
    scale = metres or 60 * _USUAL_SPEED * town.time[lanes].sum() / (sum(drawn.values()) or 1) or 1
    edges, types = [], dict[float, str]()
    into, out_of = ([list[str]() for _ in xy] for _ in range(2))
    for lane in lanes:
        id, seconds = (
            _edge(town, lane),
            max(60 * town.time[lane], _LAST if lane in lasts else _INSTANT),
        )
        cars = min(town.rate[lane] / level.step / (level.per_car or 1), _WIDEST)
        width = max(round(cars / _LANE), 1)
        # A lane's headway is tau plus the time for a car to pass. A road too slow for that, or too
        # short to hold a car, is made faster and as much longer.
        headway = 60 * width / cars
        speed = drawn[lane] * metres / seconds if metres else _USUAL_SPEED
        speed = min(max(speed, 1.05 * _CAR / min(headway, seconds)), _FASTEST)
        tau = round(headway - _CAR / speed, 3)
        edges.append(
            _tag(
                "edge",
                id=id,
                **{"from": town.tail[lane], "to": town.head[lane]},
                name=level.links[town.link[lane]].name,
                type=types.setdefault(tau, f"t{len(types)}"),
                numLanes=width,
                speed=speed,
                length=speed * seconds,
                shape=_points(shapes[lane] * scale),
            )
        )
        out_of[town.tail[lane]].append(id)
        into[town.head[lane]].append(id)
    nodes = (
        _tag("node", id=n, x=x * scale, y=y * scale, name=level.nodes[n].label)
        for n, (x, y) in enumerate(xy.tolist())
        if into[n] or out_of[n]
    )
    pairs = (pair for ends in zip(into, out_of, strict=True) for pair in product(*ends))
    turns = (_tag("connection", **{"from": a, "to": b}) for a, b in pairs)
    # A queue drains at the road's capacity, so only a jam that meets a jam keeps SUMO's own headway.
    headways = (
        f'<type id="{id}">{_tag("meso", tauff=tau, taufj=tau, taujf=tau)}</type>'
        for tau, id in types.items()
    )
    return {
        "town.nod.xml": _document("nodes", nodes),
        "town.edg.xml": _document("edges", edges),
        "town.con.xml": _document("connections", turns),
        "town.typ.xml": _document("types", headways),
    }


def _edge(town: Town, lane: int) -> str:
    """The link's index, with a minus sign for the way back, as SUMO names its own."""
    return f"{'-' * bool(town.back[lane])}{town.link[lane]}"


def _points(line: Floats) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in line.tolist())


def _tag(tag: str, /, **values: object) -> str:
    texts = {k: f"{v:.4f}" if isinstance(v, float) else str(v) for k, v in values.items()}
    attributes = " ".join(f"{key}={quoteattr(text)}" for key, text in texts.items() if text)
    return re.sub("[\ufffe\uffff]", "\ufffd", f"<{tag} {attributes}/>")


def _document(root: str, rows: Iterable[str]) -> str:
    lines = "".join(f"  {row}\n" for row in rows)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n{lines}</{root}>\n'
