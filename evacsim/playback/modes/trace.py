"""Step through a path-based model's search for paths."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from evacsim.choices import Model
from evacsim.language import figure, tr
from evacsim.playback import generation
from evacsim.playback.blocks import Clock, Entry, Section
from evacsim.playback.modes.stepping import Stepping
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, Time, View

_PER_SECOND = 1.5


@dataclass(frozen=True, kw_only=True)
class Trace(Stepping):
    """Each frame is a step of the search, and the people stay at home."""

    model: Model = "path"
    concealed: bool = field(default=True, init=False)

    def clock(self, playback: Playback) -> Time:
        steps = max(len(generation.path_steps(playback)), 1)
        now = min(self.frame, steps - 1)
        label = tr("search step {i} of {n}", i=figure(int(now) + 1), n=figure(steps))
        return Time(now, steps - 1, 1, _PER_SECOND, label)

    def highlights(self, playback: Playback, after: int) -> Iterator[int]:
        steps = generation.path_steps(playback)
        return (i for i in range(after + 1, len(steps)) if steps[i].shelter is None)

    def search(self, playback: Playback) -> generation.Search | None:
        steps = len(generation.path_steps(playback))
        return generation.search_at(playback, min(int(self.frame), steps - 1)) if steps else None

    def left(self) -> Mode:
        return Watch(picture=self.picture, model=self.model, objective=self.objective)

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        search = self.search(scene.playback)
        return generation.search_caption(scene.playback, search) if search else ""

    def legend(self, scene: Scene, view: View) -> list[Entry]:
        return [Entry("travel", tr("the new path")), Entry("barred", tr("full, so blocked"))]

    def panel(self, scene: Scene, view: View, minute: float) -> list[Section]:
        search = self.search(scene.playback)
        found = Clock(tr("Paths found"), figure(len(search.found) if search else 0))
        return [(found,), *super().panel(scene, view, minute)[1:]]
