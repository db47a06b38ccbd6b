"""The two games, and how a step of a lesson sets one up or records one."""

from collections.abc import Sequence
from itertools import pairwise, zip_longest

import numpy as np

from evacsim.analysis.games.orders import at_home, stops
from evacsim.analysis.games.rules import why_not
from evacsim.analysis.games.tolls import tolls_of
from evacsim.choices import GameName
from evacsim.errors import EvacsimError
from evacsim.language import in_each_language, tr
from evacsim.level.lesson import LessonStep
from evacsim.models.queues import Order
from evacsim.plan.movement import Tally
from evacsim.plan.prices import Tolls
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import Tolling, falling
from evacsim.playback.playback import Playback
from evacsim.sten.town import UNLIMITED


def begin(name: GameName, best: Playback) -> Game:
    """A new game against this optimum. Raises `EvacsimError` to say why there can be none."""
    if reason := why_not(name, best.plan):
        raise EvacsimError(reason)
    return Routing.of(best) if name == "routes" else Tolling.of(best)


def staged(step: LessonStep, best: Playback) -> Game | None:
    """The game that a lesson's step sets up against the least-total plan, if any."""
    if step.game is None:
        return None
    game = begin(step.game, best)
    if step.orders:
        game = Routing.of(best, _orders(step, best))
    elif step.tolls:
        game = Tolling.of(best, _tolls(step, best))
    return game.reveal() if step.reveal else game


def _lanes(best: Playback, ends: Sequence[str], road: int | None) -> list[int]:
    """The open lanes from one node to another, the quickest first."""
    town, (tail, head) = best.town, map(best.level.index, ends)
    joins = (town.tail == tail) & (town.head == head) & (town.last_entry >= 0)
    lanes = np.flatnonzero(joins & (town.link + 1 == (road or town.link + 1))).tolist()
    return sorted(lanes, key=lambda lane: town.tau[lane])


def _orders(step: LessonStep, best: Playback) -> list[Order]:
    orders: list[Order] = []
    for given in step.orders:
        legs = zip_longest(pairwise(given.route), given.roads)
        ways, origin = [_lanes(best, *leg) for leg in legs], best.level.index(given.route[0])
        if not all(ways):
            route = " → ".join(given.route)
            raise EvacsimError("The lesson's route {route} is not open.", route=route)
        people = min(given.people, at_home(best.town, orders, origin))
        groups = tuple(
            (int(size), tuple(map(best.nearest_step, minutes)))
            for size, *minutes in given.timetable
        )
        leave, lanes = best.nearest_step(given.leave), tuple(way[0] for way in ways)
        orders.append(Order(origin, lanes, people, leave, groups * (people == given.people)))
    return orders


def _tolls(step: LessonStep, best: Playback) -> Tolls:
    town, roads, shelters = best.town, dict[tuple[int, int], float](), dict[int, float]()
    for toll in step.tolls:
        price = best.nearest_step(toll.price)
        if toll.node and town.places[k := best.level.index(toll.node)] < UNLIMITED:
            shelters[k] = price
        for lane in _lanes(best, toll.link, toll.road) if toll.link else ():
            arc = {(lane, best.nearest_step(toll.minute or 0)): price}
            roads |= falling(town, lane, price) if toll.minute is None else arc
    return tolls_of(town, roads, shelters)


def recorded(game: Game) -> LessonStep:
    """A step from which `staged` sets up this game again, as it stands."""
    town, ids = game.best.town, [node.id for node in game.best.level.nodes]
    moves: dict[str, list[dict[str, object]]] = {"orders": [], "tolls": []}
    for origin, route, people, leave, groups in game.orders if isinstance(game, Routing) else ():
        order = {
            "route": [ids[node] for node in stops(town, origin, route)],
            "roads": [int(town.link[lane]) + 1 for lane in route],
            "timetable": [[size, *map(town.minutes, steps)] for size, steps in groups],
        }
        moves["orders"].append({"people": people, "leave": town.minutes(leave), **order})
    if isinstance(game, Tolling):
        for k in town.shelters[game.tolls.shelter[town.shelters] > 0].tolist():
            moves["tolls"].append({"node": ids[k], "price": town.minutes(game.tolls.shelter[k])})
        for lane, t, price in Tally(game.tolls.lane, game.tolls.step, game.tolls.delay).rows():
            road = {
                "link": [ids[town.tail[lane]], ids[town.head[lane]]],
                "road": int(town.link[lane]) + 1,
            }
            moves["tolls"].append({**road, "minute": town.minutes(t), "price": town.minutes(price)})
    said = in_each_language(lambda: tr("This is your game, as you saved it."))
    captions = {"caption": said["en"], "caption_ja": said["ja"]}
    return LessonStep.model_validate({**captions, "game": game.name, **moves})
