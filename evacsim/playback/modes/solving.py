"""Watch the optimum being found, by successive shortest paths."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from evacsim.choices import Model, Objective, ViewName
from evacsim.language import figure, tr
from evacsim.playback.augmenting import Moment, last_frame, moment_at, stepped, stops, undoes
from evacsim.playback.blocks import Entry, Section
from evacsim.playback.guessing import Guess
from evacsim.playback.modes.stepping import Stepping
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, Prompt, Time, View

_PER_SECOND, _LONGEST = 0.6, 90  # frames, and the seconds that a whole run may take


@dataclass(frozen=True, kw_only=True)
class Solving(Stepping):
    """The model is "successive", or "greedy" for no undoing. With a `guess`, it is the student's turn."""

    picture: ViewName = field(default="steps", init=False)
    objective: Objective = field(default="total", init=False)
    model: Model = "successive"
    guess: Guess | None = None
    guessed_at: Moment | None = None

    def moment(self, playback: Playback) -> Moment:
        """How the run stands."""
        return moment_at(playback, min(int(self.frame), last_frame(playback)))

    def guessing(self, playback: Playback) -> Guess | None:
        """The student's path so far, in a frame that asks for one."""
        moment = self.moment(playback)
        if self.guess is None or moment.is_sent or not moment.step.path:
            return None
        return self.guess if self.guessed_at is moment else Guess()

    def guessed(self, playback: Playback, guess: Guess) -> Self:
        """The same, with this as the student's path."""
        return replace(self, guess=guess, guessed_at=self.moment(playback))

    def hides_path(self, playback: Playback) -> bool:
        """Whether the student has yet to answer."""
        guess = self.guessing(playback)
        return guess is not None and not guess.is_whole(self.moment(playback))

    def places(self, playback: Playback) -> tuple[int, ...]:
        """Those whose rows a large town shows: on the path, or where the student's may go next."""
        moment, guess = self.moment(playback), self.guessing(playback)
        if guess is not None and self.hides_path(playback):
            return guess.places(moment)
        return tuple(place for place, _ in stops(playback, moment.step.path))

    def clock(self, playback: Playback) -> Time:
        last = last_frame(playback)
        now, paths = min(self.frame, last), last // 2
        label = tr("path {i} of {n}", i=figure(min(int(now) // 2 + 1, paths)), n=figure(paths))
        return Time(now, last, 1, max(_PER_SECOND, last / _LONGEST), label)

    def highlights(self, playback: Playback, after: int) -> Iterator[int]:
        steps = enumerate(stepped(playback).steps)
        return (2 * i for i, step in steps if 2 * i > after and undoes(step.path))

    def left(self) -> Mode:
        return Watch(model="link" if self.model == "successive" else self.model)

    def prompt(self, scene: Scene) -> Prompt:
        moment = self.moment(scene.playback)
        if (guess := self.guessing(scene.playback)) is not None:
            return Prompt(guess.told(moment), guess.is_right(moment))
        return Prompt(moment.told(), not moment.step.path and self.model == "successive")

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        if self.model == "greedy":
            return tr("No undoing: each path books the earliest arrival that is free, for good.")
        return tr("A path may go forwards where there is room, or backwards where people go.")

    def legend(self, scene: Scene, view: View) -> list[Entry]:
        entries = [Entry("more", tr("the path"))]
        entries += [Entry("fewer", tr("backwards: undone"))] * (self.model != "greedy")
        heat, has_cars = tr("potential: min to the sink"), bool(scene.playback.level.per_car)
        if has_cars:
            by_car = self.moment(scene.playback).by_car
            heat = tr("potential by car" if by_car else "potential on foot")
        return [
            *entries,
            Entry("heat", heat, tr("potential")),
            *[Entry("drive", tr("by car"))] * has_cars,
            Entry("unused", tr("unused")),
            Entry("travel", tr("in use")),
            Entry("saturated", tr("full arc")),
            Entry("wait", tr("wait")),
        ]

    def panel(self, scene: Scene, view: View, minute: float) -> list[Section]:
        return self.moment(scene.playback).panel(not self.hides_path(scene.playback))
