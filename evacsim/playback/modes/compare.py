"""Set another model beside the optimum."""

from dataclasses import dataclass, field

from evacsim.choices import Model, ViewName
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.plan.difference import difference
from evacsim.playback import events, generation, words
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import Plans, Request
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, View


@dataclass(frozen=True, kw_only=True)
class Compare(Watch):
    """`model` is the rival's, and `objective` the optimum's."""

    picture: ViewName = field(default="compare", init=False)
    model: Model = "path"

    def sides(self, level: Level, plans: Plans) -> tuple[Playback | None, ...]:
        return plans(Request(level, "link", self.objective)), plans(self.request(level))

    def left(self) -> Mode:
        return Watch(objective=self.objective)

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        rival = scene.sides[0]
        said = generation.diagnosis_sentences(rival)
        if said and minute >= rival.duration and not self.concealed:
            return " ".join(said)
        model = words.model(rival.plan)
        if minute < scene.duration:
            return tr("{model}: {text}", model=model, text=events.caption(rival, minute))
        saved, total, finish = difference(scene.playback.plan, rival.plan)
        if total is None or finish is None:
            text = tr("{model} strands {n} whom the link-based plan saves.")
            return text.format(model=model, n=figure(-saved, 0 if saved <= -1 else 2))
        return tr(
            "{model} saves as many. Against the link-based plan, its total is {total} min and its finish {finish} min.",
            model=model,
            total=words.change(total),
            finish=words.change(finish),
        )
