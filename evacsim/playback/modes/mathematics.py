"""Show the LP beside its dual."""

from dataclasses import dataclass, field

from evacsim.choices import Model, Objective, ViewName
from evacsim.language import tr
from evacsim.playback import maths
from evacsim.playback.blocks import Entry, Section
from evacsim.playback.modes.watch import Watch
from evacsim.playback.scene import Scene
from evacsim.playback.view import View


@dataclass(frozen=True, kw_only=True)
class Mathematics(Watch):
    """Only the plan of the least total has a program to show. It needs the panel's room too."""

    picture: ViewName = field(default="maths", init=False)
    model: Model = field(default="link", init=False)
    objective: Objective = field(default="total", init=False)

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        return maths.caption(scene.playback, view.selected, scene.playback.whole_step(minute))

    def legend(self, scene: Scene, view: View) -> list[Entry]:
        if maths.why_not(scene.playback):
            return super().legend(scene, view)
        cut = [Entry("cut", tr("the cut")), Entry("behind", tr("behind the cut"))]
        symbols = (
            tr("x: people on an arc"),
            tr("μ: potential"),
            tr("λ: link delay"),
            tr("θ: shelter price"),
            tr("x, λ and θ are never negative"),
        )
        return cut * bool(scene.playback.plan.stranded) + [Entry("", text) for text in symbols]

    def panel(self, scene: Scene, view: View, minute: float) -> list[Section]:
        return []
