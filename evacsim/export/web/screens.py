"""Everything that a page can show: the lesson's steps, the views to explore, and a what-if."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, get_args

from evacsim.choices import Model, Objective, Overlay, ViewName
from evacsim.errors import TooLargeError
from evacsim.export.shots import staged_lesson
from evacsim.export.web.what_if import WhatIf, lesson_what_if
from evacsim.language import Language, speaking
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback.diagram import TINY
from evacsim.playback.lesson import Cue
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.plans import Request, solved_by
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.staging import scene_of
from evacsim.playback.view import View

_PATHS_UP_TO = 300  # nodes; a larger town has the path model only if it is asked for


class Screen(NamedTuple):
    """One scene under one view. The selection is left to the script."""

    scene: Scene
    view: View

    @property
    def subject(self) -> Playback:
        """The plan of the chosen model; in a comparison, the rival's."""
        return self.scene.rival or self.scene.playback


class Step(NamedTuple):
    """A step of the lesson, with the numbers of its screen and of that screen unconcealed."""

    cue: Cue
    screen: int
    revealed: int
    selected: Pick | None
    captions: dict[str, str]


class Screens:
    """Solves all that a page needs. The first screen is the one that the arguments describe."""

    def __init__(
        self,
        level: Level,
        solve: Callable[[Level, Model, Objective], Plan],
        look: View,
        what_if: WhatIf | None = None,
        bilingual: bool = True,
    ) -> None:
        self.level, self.look, self._plans = level, look, solved_by(solve)
        self._versions = [level]
        self.languages = get_args(Language) if bilingual else (look.language,)
        self.numbers: dict[Screen, int] = {}
        self._tiny = len(level.nodes) <= TINY
        self._plan(level, look)
        self.steps = self._lesson()
        self._to_explore()
        if not what_if and self.steps:
            cue, screen, _, selected, _ = self.steps[-1]
            what_if, look = lesson_what_if(cue, selected), list(self.numbers)[screen].view
        mode = mode_for(look.mode.picture, look.mode.model, look.mode.objective, level)
        self.what_if, look = what_if, replace(look, mode=mode, followed=None)
        self.sizes = [self._plan(version, look) for version in (what_if.levels if what_if else ())]
        """The screen at each value of the slider."""

    def _solved(self, request: Request) -> Playback:
        """Equal versions of the level share a plan."""
        if request.level not in self._versions:
            self._versions.append(request.level)
        version = self._versions[self._versions.index(request.level)]
        return self._plans(replace(request, level=version))

    def _add(self, scene: Scene, view: View) -> int:
        picture = view.mode.picture
        focus = None if self._tiny or picture in ("map", "compare") else view.focus
        selected = view.selected if picture == "maths" else None  # its rows light up
        view = replace(view, selected=selected, focus=focus, withheld=frozenset())
        original = None if scene.original is scene.playback else scene.original
        screen = Screen(replace(scene, lesson="", lesson_place="", original=original), view)
        return self.numbers.setdefault(screen, len(self.numbers))

    def _plan(self, version: Level, view: View) -> int:
        with speaking(self.look.language):
            scene = scene_of(version, view.mode, self._solved, self.level)
        assert scene
        if scene.rival is scene.playback:  # a notebook has one plan to show
            return self._plan(version, replace(view, mode=Watch(picture="both")))
        return self._add(scene, view)

    def _lesson(self) -> list[Step]:
        if not self.level.lesson:
            return []
        staged = {
            language: list(
                staged_lesson(self.level, replace(self.look, language=language), self._solved)
            )
            for language in self.languages
        }
        return [
            Step(
                cue,
                self._add(scene, view),
                self._add(scene, replace(view, mode=view.mode.revealed())),
                view.selected,
                {language: steps[i][1].lesson for language, steps in staged.items()},
            )
            for i, (cue, scene, view) in enumerate(staged[self.look.language])
        ]

    def _views(self, asked: Request, *names: ViewName) -> None:
        """These views, and their potentials if the plan has any."""
        overlays: list[Overlay] = ["none", "potentials"]
        with suppress(TooLargeError):
            for overlay in overlays[: 1 + (self._solved(asked).prices is not None)]:
                for name in names:
                    mode = mode_for(name, asked.model, asked.objective, asked.level)
                    self._plan(asked.level, replace(self.look, mode=mode, overlay=overlay))

    def _to_explore(self) -> None:
        """Every view of the level as written; and in a tiny town, the main ones of each edit."""
        level, cues, aim = self.level, [step.cue for step in self.steps], self.look.mode.objective
        rival = mode_for("compare", "link", aim, level)
        chosen = [Request(level, "link", aim), self.look.mode.request(level)]
        chosen += [rival.request(level)] * (len(level.nodes) <= _PATHS_UP_TO)
        chosen += [cue.request for cue in cues if cue.level is level]
        for asked in dict.fromkeys(chosen):
            self._views(asked, "map", "sten", "both" if asked.model == "link" else "compare")
        for cue in cues:  # or choosing its model would bring its edit along
            self._views(cue.mode.request(level), "map")
        for overlay in get_args(Overlay):
            self._plan(level, replace(self.look, mode=Watch(objective=aim), overlay=overlay))
        for cue in cues if self._tiny else ():
            self._views(cue.request, "map", "sten")
