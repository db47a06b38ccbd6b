"""Where a game can be played."""

from evacsim.choices import GameName
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.level.schema import Level, require_plain
from evacsim.plan.result import Plan

CLOCK = 100
"""The last step of a student's plan."""
_MOST_NODES, _MOST_STEPS = 14, 40  # for routes: the whole STEN must be legible
_MOST_ARCS = 10_000  # for tolls: every change of price is answered within the frame


def uncovered(level: Level, job: str) -> str:
    """What to say of a job that knows neither cars nor departure curves; nothing if it can run."""
    try:
        require_plain(level, job)
    except EvacsimError as refusal:
        return str(refusal)
    return ""


def why_not(game: GameName, best: Plan) -> str:
    """Why the game cannot run on the level of this optimal plan; nothing if it can."""
    town, steps = best.town, best.movement.finish or 0
    if town is not town.flat:
        return uncovered(best.level, tr("This game"))
    if not best.saved or not town.lanes:
        return tr("A game needs a crowd with a road to a shelter.")
    if game == "routes" and (town.nodes > _MOST_NODES or steps > _MOST_STEPS):
        return tr(
            "Routing by hand needs a small level: up to {nodes} places and {steps} steps.",
            nodes=_MOST_NODES,
            steps=_MOST_STEPS,
        )
    if game == "tolls" and (town.nodes + town.lanes) * steps > _MOST_ARCS:
        return tr(
            "Setting tolls by hand needs a level of up to {n} arcs, such as the coastal town.",
            n=figure(_MOST_ARCS),
        )
    if game == "tolls" and best.stranded:
        return tr("People are stranded here, so the true prices are lives and not minutes.")
    return ""
