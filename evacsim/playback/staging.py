"""Build a scene. The window, the films, the stills and the web page all do it here."""

from functools import lru_cache

from evacsim.analysis.challenge import Goal, judge
from evacsim.language import Language, current_language, tr
from evacsim.level.schema import Level
from evacsim.playback.lesson import Cue
from evacsim.playback.plans import Plans, Request
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode


def scene_of(
    level: Level, mode: Mode, plans: Plans, original: Level | None = None, cue: Cue | None = None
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
    return Scene(playback, next(iter(rivals), None), before, said, cue.place if cue else "", goal)


@lru_cache(maxsize=1)
def _judged(original: Request, quickest: Playback, language: Language) -> Goal:
    goal = judge(original.level, quickest.plan)
    return goal._replace(verdict=tr("Goal met! B shows the optimum.")) if goal.met else goal
