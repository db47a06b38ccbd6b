"""Build a scene. The window, the films and the stills all do it here."""

from collections.abc import Callable
from functools import lru_cache

from evacsim.analysis.challenge import Goal, judge
from evacsim.analysis.obedience import DrillRow, drill
from evacsim.language import Language, current_language, tr
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback.lesson import Cue
from evacsim.playback.plans import Plans, Request
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode

Drills = Callable[[Plan], tuple[DrillRow, ...]]
"""Gives the curve of a drill's town, or nothing while that is being worked out."""


@lru_cache(maxsize=2)
def _drills_now(plan: Plan) -> tuple[DrillRow, ...]:
    return drill(plan.level, previous=plan)


def scene_of(
    level: Level,
    mode: Mode,
    plans: Plans,
    original: Level | None = None,
    cue: Cue | None = None,
    drills: Drills = _drills_now,
) -> Scene | None:
    """What a mode shows of a level, or None until its plans are ready.

    `original` is the level before any edits, and `cue` the step of a lesson that is under way.
    """
    playback, *rivals = mode.sides(level, plans)
    edited = original is not None and original is not level and not rivals
    before = plans(mode.request(original)) if original and edited else None
    goal = None
    if original and original.challenge and (quickest := plans(Request(level, "link", "quickest"))):
        goal = _judged(Request(original), quickest, current_language())
    said = cue.words(mode.request(level), plans) if cue else ""
    if playback is None or None in rivals:
        return None
    rival = next(iter(rivals), None)
    curve = drills((rival or playback).plan) if mode.model == "drill" else ()
    return Scene(playback, rival, before, said, cue.place if cue else "", goal, drills=curve)


@lru_cache(maxsize=1)
def _judged(original: Request, quickest: Playback, language: Language) -> Goal:
    goal = judge(original.level, quickest.plan)
    return goal._replace(verdict=tr("Goal met! B shows the optimum.")) if goal.met else goal
