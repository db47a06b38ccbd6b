"""The window's state, and how it moves on with the clock."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from evacsim.app import bookmarks
from evacsim.app.challenge import goal_of
from evacsim.app.chooser import Chooser
from evacsim.app.document import Document
from evacsim.app.recovery import Recovery
from evacsim.app.seat import Seat
from evacsim.app.solutions import Request, Solutions
from evacsim.app.worker import Worker
from evacsim.choices import Model, Objective, Solver
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.level.course import load_course
from evacsim.playback import words
from evacsim.playback.diagram import TINY
from evacsim.playback.games.game import Game
from evacsim.playback.generation import path_steps
from evacsim.playback.lesson import Cue
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Controls, Notice, Scene
from evacsim.playback.view import UNROLLING_SECONDS, Camera, View

QUIET = 0.3  # seconds of solving before any progress is shown
_PATHS_PER_SECOND = 1.5


class Session:
    """Actions say what is wanted; `tick` shows each plan as it becomes ready."""

    def __init__(
        self,
        document: Document,
        view: View,
        solver: Solver = "auto",
        new_worker: Callable[[], Worker] = Worker,
    ) -> None:
        self.view, self.speed = view, 1.0

        def watched() -> Worker:
            worker = new_worker()
            worker.when_restarted = lambda: self.say(
                tr("The solver stopped unexpectedly, and has been restarted."), seconds=4
            )
            return worker

        self.solutions = Solutions(solver, watched)
        self.analyst, self.exporter = watched(), watched()
        self.recovery = Recovery()
        self.model: Model = "link"
        self.rival: Model = "path"
        self.objective: Objective = "total"
        self.sheet: Chooser | None = None
        self.course = load_course()
        self.bookmark = bookmarks.recall(self.course)
        self.offers_course = False  # in place of this level's own lesson
        self._news: Notice | None = None
        self._news_left = 0.0
        self.load(document)

    def load(self, document: Document) -> None:
        """Start on another level."""
        self.document, self.minute, self.playing = document, 0.0, True
        self.scene = Scene(Playback.unsolved(document.level))
        self.seat = Seat()
        self.cue: Cue | None = None
        self.cue_is_set, self.step = False, 0
        self.opened = document.path  # its place in the course, even once a copy is saved
        self.joining: int | None = None
        self.file_error = ""
        self._path_clock = 0.0
        self.look(
            map_camera=Camera(),
            sten_camera=Camera(),
            extent=(),
            selected=None,
            focus=None,
            followed=None,
            path_step=None,
            concealed=False,
            unrolled=1.0,
        )

    def look(self, **changes: Any) -> None:
        """Change the view."""
        self.view = replace(self.view, **changes)

    def say(self, text: str, kind: str = "news", seconds: float = 2.5) -> None:
        """Show a notice for long enough to read it."""
        self._news, self._news_left = Notice(text, kind), seconds + len(text.encode()) / 25

    def hush(self) -> None:
        """Take the notice away."""
        self._news_left = 0

    @property
    def playback(self) -> Playback:
        """The plan on show. For a moment after an edit it is that of the level before."""
        return self.scene.playback

    @property
    def shown_view(self) -> View:
        """The view, less any selection that the plan on show lacks: one just added, or undone."""
        selected, focus = (
            pick if pick and self.playback.has(pick) else None
            for pick in (self.view.selected, self.view.focus)
        )
        return replace(self.view, selected=selected, focus=focus)

    @property
    def subject(self) -> Request:
        """The plan of the chosen model; in a comparison, the rival's."""
        model = self.rival if self.view.name == "compare" else self.model
        return Request(self.document.level, model, self.objective)

    @property
    def exploring(self) -> bool:
        """Whether the class has left the lesson's plan for another."""
        cue = self.cue
        return (
            cue is not None and self.subject.key != Request(cue.level, cue.model, cue.objective).key
        )

    @property
    def working(self) -> bool:
        """Whether any worker is busy."""
        return bool(self.solutions.under_way()) or self.analyst.busy or self.exporter.busy

    def tick(self, seconds: float) -> None:
        """Move on by so much time."""
        self.analyst.poll()
        self.exporter.poll()
        try:
            self.recovery.follow(self.document)
        except EvacsimError as why:
            self.say(tr("No recovery copy can be kept, so save often. {why}", why=why), "error")
        self._news_left -= seconds
        self._show_what_is_ready()
        self._advance(seconds)
        controls = Controls(self.playing, self.speed, self.document.unsaved, self._notices())
        self.scene = replace(self.scene, controls=controls)

    def _show_what_is_ready(self) -> None:
        level, original, solutions = self.document.level, self.document.original, self.solutions
        subject, best, base = (
            self.subject,
            Request(level, "link", self.objective),
            Request(original),
        )
        if self.view.name == "maths" and subject.key != Request(level).key:
            self.look(name="map")  # no other plan has a program to show
        comparing = self.view.name == "compare"
        before = replace(best if comparing else subject, level=original)
        quickest = Request(level, "link", "quickest")
        solutions.want(
            [
                best,
                subject,
                before,
                *[base] * bool(self.cue),
                *[quickest] * bool(original.challenge),
            ]
        )

        plan, optimum = solutions.get(subject), solutions.get(best)
        waited = solutions.error(subject) or any(
            w.seconds > QUIET for _, w in solutions.under_way()
        )
        cue = self.cue
        caption, place = self._caption(plan, solutions.get(base)), cue.place if cue else ""
        solved = optimum if comparing else plan or optimum
        if not (solved and (plan or waited)) and not solutions.error(best):
            if waited or not self.playback.solved:
                self.scene = replace(self.scene, lesson=caption, lesson_place=place)
            return
        main = solved or self._unsolved()
        game = self._game(main, ready=main is plan and subject.key == Request(level).key)
        main = game.playback if game else main
        if main is not self.playback:
            self._switch_to(main)
        self.scene = Scene(
            main,
            rival=plan if comparing else None,
            original=solutions.get(before)
            if level is not original and main is (optimum if comparing else plan)
            else None,
            lesson=caption,
            lesson_place=place,
            goal=goal_of(self.document, solutions.get(quickest), self.scene.goal),
            game=game,
        )
        if cue and plan and not self.exploring and not self.cue_is_set:
            unrolls = self.view.unrolled
            self.view, self.cue_is_set = replace(cue.view(main, self.view), unrolled=unrolls), True
            self.minute, self.playing = cue.minute(self.scene.duration), cue.step.play

    def _caption(self, plan: Playback | None, written: Playback | None) -> str:
        """The lesson's words. `written` is the plan of the level as its file has it."""
        if (cue := self.cue) is None:
            return ""
        if self.exploring:
            return cue.task or tr(
                "You are exploring. [,] returns to this step of the lesson, and [.] goes on."
            )
        return cue.caption(plan, written.plan) if plan and written else cue.meanwhile

    def _game(self, best: Playback, ready: bool) -> Game | None:
        """A game lasts for as long as the least-total plan that it is played against is on show."""
        seat, cue = self.seat, self.cue
        ready &= self.view.name in ("map", "sten", "both")
        if seat.game and not (ready and seat.game.best is best):
            seat.leave()
        try:
            if ready and cue and not self.cue_is_set and not self.exploring:
                seat.stage(cue.step, best)
            elif ready and seat.wanted:
                seat.sit(seat.wanted, best)
                self.minute, self.playing = 0, False
                self.look(
                    name="both" if best.town.nodes <= TINY else "map", overlay="none", selected=None
                )
        except EvacsimError as error:
            self.say(str(error))
        return seat.game

    def _unsolved(self) -> Playback:
        current = self.playback.level is self.document.level and not self.playback.solved
        return self.playback if current else Playback.unsolved(self.document.level)

    def _switch_to(self, playback: Playback) -> None:
        if (
            playback.solved
            and playback.level.nodes
            and not self.playback.solved
            and (warnings := playback.warnings[self.view.language])
        ):
            self.say(warnings[-1], seconds=4)
        self.look(followed=None, path_step=None)

    def _advance(self, seconds: float) -> None:
        view, duration = self.view, self.scene.duration
        if view.unrolled < 1:
            forwards = view.name == "sten"
            share = view.unrolled + seconds / UNROLLING_SECONDS * (1 if forwards else -2)
            self.look(unrolled=share if 0 <= share < 1 and view.name in ("map", "sten") else 1.0)
        elif self.playing and view.path_step is not None:
            found, self._path_clock = divmod(
                self._path_clock + seconds * self.speed * _PATHS_PER_SECOND, 1
            )
            last = len(path_steps(self.playback)) - 1
            self.look(path_step=min(view.path_step + int(found), last))
            self.playing = self.view.path_step != last
        elif self.playing and self.playback.solved:
            self.minute += seconds * self.scene.pace * self.speed
            self.playing = self.minute < duration
        if self.playback.solved:
            self.minute = min(self.minute, duration)

    def _notices(self) -> tuple[Notice, ...]:
        notices = [Notice(self.file_error, "error")] if self.file_error else []
        refusal = self.solutions.error(self.subject)
        if refusal:
            notices.append(Notice(str(refusal), "error"))
        for request, worker in self.solutions.under_way():
            if worker.seconds > QUIET:
                stage = tr(worker.stage[0]) or tr("Starting")
                text = tr(
                    "{model}: {stage}… Esc cancels.",
                    model=tr(words.MODELS[request.model]),
                    stage=stage,
                )
                notices.append(Notice(text, "busy", worker.stage[1]))
                break
        if self.exporter.busy:
            notices.append(Notice(tr("Exporting") + "…", "busy", self.exporter.stage[1] or 0))
        if self.joining is not None:
            notices.append(
                Notice(tr("Click the road's other end, or Tab to it and press J. Esc cancels."))
            )
        if self._news and self._news_left > 0:
            notices.append(self._news)
        return tuple(notices)

    def close(self) -> None:
        """End every worker."""
        self.solutions.close()
        self.analyst.stop()
        self.exporter.stop()
