"""The window's state, and how it moves on with the clock."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from evacsim.app import memory
from evacsim.app.chooser import Chooser
from evacsim.app.document import Document
from evacsim.app.recovery import Recovery
from evacsim.app.solutions import QUIET, Solutions
from evacsim.app.worker import Worker
from evacsim.choices import MODELS, Solver
from evacsim.errors import EvacsimError
from evacsim.language import tr
from evacsim.level.course import load_course
from evacsim.playback.controls import Controls, Notice
from evacsim.playback.lesson import Cue
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.stepping import Stepping
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import Request
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.staging import scene_of
from evacsim.playback.view import UNROLLING_SECONDS, Camera, Mode, Time, View

_PATIENCE = 2  # seconds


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
        self.games: dict[object, Play] = {}  # the last played at each step of a lesson
        self.saved_game: Playback | None = None
        self.sheet: Chooser | None = None
        self.course = load_course()
        self.bookmark = memory.recall(self.course)
        self.offers_course = False  # in place of this level's own lesson
        self._news: Notice | None = None
        self._news_left = 0.0
        self.load(document, view.mode)
        self.look(extent=view.extent)

    def load(self, document: Document, mode: Mode) -> None:
        """Start on another level."""
        self.document, self.minute, self.playing = document, 0.0, True
        self.scene = Scene(Playback.unsolved(document.level))
        self._staged: Mode = Watch()
        self.cue: Cue | None = None
        self.step = 0
        self.opened = document.path  # its place in the course, even once a copy is saved
        self.joining: int | None = None
        self.file_error = ""
        self.enter(mode)
        self.look(map_camera=Camera(), sten_camera=Camera(), extent=(), unrolled=1.0)
        self.look(selected=None, focus=None, followed=None)

    @property
    def mode(self) -> Mode:
        """What the user has asked the screen to do. Until it can, `shown_view` has another."""
        return self.view.mode

    def enter(self, mode: Mode, then: Callable[[Playback], None] | None = None) -> None:
        """Change the mode. `then` is given its plan, once that is ready, unless all has moved on."""
        move = self.mode.picture, mode.picture
        unrolled = {("map", "sten"): 0.0, ("sten", "map"): 0.999}.get(move, 1.0)
        self.look(mode=mode, unrolled=self.view.unrolled if move[0] == move[1] else unrolled)
        self._pending = {self.subject: then} if then else {}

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
        """The view of the scene on show, less any selection that it lacks: one just added, or undone."""
        selected, focus = (
            pick if pick and self.playback.has(pick) else None
            for pick in (self.view.selected, self.view.focus)
        )
        withheld = self.cue.withholds(self.document.level, self.view) if self.cue else frozenset()
        return replace(
            self.view, mode=self._staged, selected=selected, focus=focus, withheld=withheld
        )

    @property
    def subject(self) -> Request:
        """The plan of the chosen model; in a comparison, the rival's."""
        return self.mode.request(self.document.level)

    @property
    def exploring(self) -> bool:
        """Whether the class has left the lesson's plan for another."""
        return self.cue is not None and self.subject != self.cue.request

    @property
    def time(self) -> Time:
        """Where the clock stands: the mode's, or until its plan is ready that of what is on show."""
        mode = self.mode if type(self.mode) is type(self._staged) else self._staged
        return mode.time(self.scene, self.minute)

    def set_time(self, time: float) -> None:
        """Move the mode's clock, as far as it goes."""
        time = min(max(time, 0), self.time.end)
        if type(self.mode) is type(self._staged):
            mode, time = self.mode.at(time)
            self.look(mode=mode)
        self.minute = time

    @property
    def working(self) -> bool:
        """Whether any worker is busy."""
        busy = self.solutions.charting, self.analyst.busy, self.exporter.busy
        return bool(self.solutions.under_way()) or any(busy)

    def tick(self, seconds: float) -> None:
        """Move on by so much time."""
        self.analyst.poll()
        self.exporter.poll()
        try:
            self.recovery.follow(self.document)
        except EvacsimError as why:
            self.say(tr("No recovery copy can be kept, so save often. {why}", why=why), "error")
        self._news_left -= seconds
        self._advance(seconds)
        self._show_what_is_ready()
        level = self.document.level
        unsaved = level is not self.document.stored and not (self.cue and level is self.cue.level)
        controls = Controls(self.playing, self.speed, unsaved, self._notices())
        self.scene = replace(self.scene, controls=controls)

    def _show_what_is_ready(self) -> None:
        level, solutions, cue = self.document.level, self.solutions, self.cue
        if not self.mode.suits(level):
            self.enter(self.mode.left())
        if isinstance(self.mode, Stepping) and (refusal := solutions.error(self.subject)):
            self.enter(Watch())
            self.say(str(refusal), "error")
        best = Request(level, "link", self.mode.objective)
        wanted = [self.subject, best] if self.mode.model == "drill" else [best]

        def plans(request: Request) -> Playback | None:
            wanted.append(request)
            return solutions.get(request)

        def stage(mode: Mode) -> Scene | None:
            original = cue.base if cue and not self.exploring else self.document.original
            return scene_of(level, mode, plans, original, cue, solutions.drills)

        quick = None if stage(self.mode) else self._quick_comparison()
        meanwhile = stage(quick) if quick else None
        solutions.want(wanted)
        if (scene := stage(self.mode)) is None or scene.playback is not self.playback:
            self.look(followed=None)
        if scene and (then := self._pending.pop(self.subject, None)):
            try:
                then(scene.playback)
            except EvacsimError as error:
                self.say(str(error))
            scene = stage(self.mode)
        if scene:
            self._show(scene, self.mode)
        elif quick and meanwhile:
            self._show(meanwhile, quick)
        elif (
            solutions.under_way(QUIET)
            or any(map(solutions.error, wanted))
            or not self.playback.solved
        ):
            self._stand_in(best)

    def _quick_comparison(self) -> Compare | None:
        """What to compare the optimum with while the chosen rival is slow, or refused."""
        if not isinstance(self.mode, Compare):
            return None
        is_slow = self.subject in dict(self.solutions.under_way(_PATIENCE))
        is_refused = self.solutions.error(self.subject) is not None
        return replace(self.mode, model="nearest") if is_slow or is_refused else None

    def _stand_in(self, best: Request) -> None:
        """While the wanted plan is slow or refused, show the optimum, or else the town at rest."""
        playback = self.solutions.get(best) or self.playback
        if self.solutions.error(best) and (playback.solved or playback.level is not best.level):
            playback = Playback.unsolved(best.level)
        said = self.cue.words(self.subject, self.solutions.get) if self.cue else ""
        scene = Scene(playback, lesson=said, lesson_place=self.cue.place if self.cue else "")
        self._show(scene, Watch(picture=self.mode.left().picture, concealed=self.mode.concealed))

    def _show(self, scene: Scene, mode: Mode) -> None:
        playback = scene.playback
        if playback.solved and playback.level.nodes and not self.playback.solved:
            for warning in playback.warnings[self.view.language][-1:]:
                self.say(warning, seconds=4)
        # A challenge's standing stays on show while each edit is judged.
        self.scene, self._staged = replace(scene, goal=scene.goal or self.scene.goal), mode
        if playback.solved:
            self.minute = min(self.minute, scene.duration)
        if isinstance(mode, Play):
            self.games[self.place(mode.game.name)] = mode

    def place(self, game: str) -> object:
        """Where a game is being played, so that it can be taken up again there."""
        return self.opened, self.cue and self.step, game

    def _advance(self, seconds: float) -> None:
        if self.view.unrolled < 1:
            forwards = self.mode.picture == "sten"
            share = self.view.unrolled + seconds / UNROLLING_SECONDS * (1 if forwards else -2)
            self.look(unrolled=share if 0 <= share < 1 else 1.0)
        elif self.playing and self.playback.solved and seconds:
            self.set_time(self.time.now + seconds * self.time.pace * self.speed)
            self.playing = self.time.now < self.time.end

    def _notices(self) -> tuple[Notice, ...]:
        notices = [Notice(self.file_error, "error")] if self.file_error else []
        refusal = self.solutions.error(self.subject)
        if refusal:
            notices.append(Notice(str(refusal), "error"))
        for request, worker in self.solutions.under_way(QUIET)[:1]:
            stage, model = tr(worker.stage[0]) or tr("Starting"), tr(MODELS[request.model].title)
            text = tr("{model}: {stage}… Esc cancels.", model=model, stage=stage)
            notices.append(Notice(text, "busy", worker.stage[1]))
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
