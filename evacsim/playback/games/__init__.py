"""The two games, as what is on show and what each move does to it."""

from itertools import pairwise

from evacsim.analysis.games.orders import Order, Route, at_home, quickest_way
from evacsim.analysis.games.rules import why_not
from evacsim.choices import GameName
from evacsim.errors import EvacsimError
from evacsim.level.lesson import LessonStep
from evacsim.playback.games.game import Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import WHOLE_ROAD, Tolling
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback


def begin(name: GameName, best: Playback) -> Game:
    """A new game against this optimum. Raises `EvacsimError` to say why there can be none."""
    if reason := why_not(name, best.plan):
        raise EvacsimError(reason)
    return Routing.of(best) if name == "routes" else Tolling.of(best)


def staged(step: LessonStep, best: Playback) -> Game | None:
    """The game that a lesson's step sets up against the least-total plan, if any."""
    if step.game is None:
        return None
    game, town, index = begin(step.game, best), best.town, best.level.index
    orders: list[Order] = []
    for order in step.orders:
        nodes, route = list(map(index, order.route)), Route()
        for a, b in pairwise(nodes):
            if (way := quickest_way(town, a, b, set(range(town.nodes)) - {b})) is None:
                raise EvacsimError(
                    "The lesson's route {route} is not open.", route=" → ".join(order.route)
                )
            route += way
        orders.append(Order(nodes[0], route, min(order.people, at_home(town, orders, nodes[0]))))
        game = Routing.of(best, orders)
    for toll in step.tolls:
        if toll.link:
            tail, head = map(index, toll.link)
            lanes = ((town.tail == tail) & (town.head == head)).nonzero()[0].tolist()
            booths = [Pick("travel", lane, WHOLE_ROAD) for lane in lanes]
        else:
            booths = [Pick("node", index(toll.node or ""))]
        for booth in booths:
            if isinstance(game, Tolling) and booth in game.booths:
                game = game.turn(game.booths.index(booth), round(best.step_at(toll.price)))
    return game.reveal() if step.reveal else game
