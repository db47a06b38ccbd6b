"""Everything that a page can show: the lesson's steps, the views to explore, and a what-if."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, get_args

from evacsim.choices import Model, Objective, Overlay, ViewName
from evacsim.errors import TooLargeError
from evacsim.export.shots import staged_lesson
from evacsim.export.web.what_if import WhatIf, lesson_what_if
from evacsim.language import Language
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback.diagram import TINY
from evacsim.playback.lesson import Cue
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.travel import rival_of
from evacsim.playback.view import Pick, View

_PATHS_UP_TO = 300  # nodes; a larger town has the path model only if it is asked for


class Take(NamedTuple):
    """One scene under one view. The selection is left to the script."""

    scene: Scene
    view: View

    @property
    def subject(self) -> Playback:
        """The plan of the chosen model; in a comparison, the rival's."""
        return self.scene.rival or self.scene.playback


class Step(NamedTuple):
    """A step of the lesson, with the numbers of its take and of that take unconcealed."""

    cue: Cue
    take: int
    revealed: int
    selected: Pick | None
    captions: dict[str, str]


class Takes:
    """Solves all that a page needs. The first take is the one that the arguments describe."""

    def __init__(
        self,
        level: Level,
        solve: Callable[[Level, Model, Objective], Plan],
        look: View,
        model: Model = "link",
        objective: Objective = "total",
        what_if: WhatIf | None = None,
        bilingual: bool = True,
    ) -> None:
        self.level, self.look, self._solve = level, look, solve
        self._playbacks: list[tuple[tuple[Level, Model, Objective], Playback]] = []
        self.languages = get_args(Language) if bilingual else (look.language,)
        self.numbers: dict[Take, int] = {}
        self._tiny = len(level.nodes) <= TINY
        self._plan(level, model, objective, look)
        self.steps = self._lesson()
        self._to_explore(model, objective)
        if not what_if and self.steps:
            cue, take, _, selected, _ = self.steps[-1]
            what_if, look = lesson_what_if(cue, selected), list(self.numbers)[take].view
            model, objective = cue.model, cue.objective
        self.what_if, look = what_if, replace(look, concealed=False, followed=None, path_step=None)
        self.sizes = [
            self._plan(version, model, objective, look)
            for version in (what_if.levels if what_if else ())
        ]
        """The take at each value of the slider."""

    def _solved(self, version: Level, model: Model, aim: Objective) -> Playback:
        """Equal versions of the level share a playback, and so do equal answers."""
        asked = version, model, aim if model == "link" else "total"
        playback = next((found for key, found in self._playbacks if key == asked), None)
        if not playback:
            plan = self._solve(version, model, aim)
            playback = next((p for _, p in self._playbacks if p.plan is plan), None) or Playback(
                plan
            )
            self._playbacks.append((asked, playback))
        return playback

    def _add(self, scene: Scene, view: View) -> int:
        focus = None if self._tiny or view.name in ("map", "compare") else view.focus
        selected = view.selected if view.name == "maths" else None  # its rows light up
        view = replace(view, selected=selected, focus=focus)
        take = Take(replace(scene, lesson="", lesson_place=""), view)
        return self.numbers.setdefault(take, len(self.numbers))

    def _plan(self, version: Level, model: Model, aim: Objective, view: View) -> int:
        solved = self._solved
        if view.name == "compare":
            rival = solved(version, rival_of(model, version), aim)
            if rival is not (best := solved(version, "link", aim)):
                return self._add(Scene(best, rival), view)
            view = replace(view, name="both")
        before = None if version == self.level else solved(self.level, model, aim)
        return self._add(Scene(solved(version, model, aim), original=before), view)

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
                self._add(scene, replace(view, concealed=False)),
                view.selected,
                {language: steps[i][1].lesson for language, steps in staged.items()},
            )
            for i, (cue, scene, view) in enumerate(staged[self.look.language])
        ]

    def _views(self, version: Level, model: Model, aim: Objective, *names: ViewName) -> None:
        """These views, and their potentials if the plan has any."""
        overlays: list[Overlay] = ["none", "potentials"]
        for overlay in overlays[: 1 + (self._solved(version, model, aim).prices is not None)]:
            for name in names:
                self._plan(version, model, aim, replace(self.look, name=name, overlay=overlay))

    def _to_explore(self, model: Model, objective: Objective) -> None:
        """Every view of the level as written; and in a tiny town, the main ones of each edit."""
        level, cues = self.level, [step.cue for step in self.steps]
        chosen: list[tuple[Model, Objective]] = [("link", objective), (model, objective)]
        chosen += [(rival_of("link", level), objective)] * (len(level.nodes) <= _PATHS_UP_TO)
        chosen += [(cue.model, cue.objective) for cue in cues if cue.level is level]
        for other, aim in dict.fromkeys(chosen):
            with suppress(TooLargeError):
                self._views(
                    level, other, aim, "map", "sten", "both" if other == "link" else "compare"
                )
        for cue in cues:  # or choosing its model would bring its edit along
            with suppress(TooLargeError):
                self._views(level, cue.model, cue.objective, "map")
        for overlay in get_args(Overlay):
            self._plan(level, "link", objective, replace(self.look, name="map", overlay=overlay))
        for cue in cues if self._tiny else ():
            self._views(cue.level, cue.model, cue.objective, "map", "sten")
