"""Watch one plan play out. The other modes are variations on this one."""

from dataclasses import dataclass

from evacsim.language import figure, tr
from evacsim.playback import events, generation, legend, panel, words
from evacsim.playback.blocks import Entry, Section, Text
from evacsim.playback.drills import behaviour, crowd_in_brief, drill_curve
from evacsim.playback.inspector import follow, inspect
from evacsim.playback.overlays import shading_in
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, View


@dataclass(frozen=True, kw_only=True)
class Watch(Mode):
    """Any model, on the map, the STEN or both."""

    def __post_init__(self) -> None:
        assert self.picture in ("map", "sten", "both") or self.picture == type(self).picture

    def left(self) -> Mode:
        return Watch(model=self.model, objective=self.objective)

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        if shades := shading_in(scene.playback, view):
            return shades.summary
        playback, ended = scene.playback, minute >= scene.duration
        if ended and not self.concealed and (said := generation.diagnosis_sentences(playback)):
            return " ".join(said)
        if self.model == "drill" and minute == 0:
            return (
                tr("{n}% obey the optimal plan.", n=figure(playback.level.obey))
                + " "
                + behaviour(playback.level)
            )
        text, cost = events.caption(playback, minute), words.effort(playback.plan)
        return f"{text} ({cost})" if cost and ended else text

    def legend(self, scene: Scene, view: View) -> list[Entry]:
        return legend.entries(scene, view)

    def panel(self, scene: Scene, view: View, minute: float) -> list[Section]:
        playback, priced = scene.playback, "prices" not in view.withheld
        told, card = playback.solved and not self.concealed, self.card(scene, view, minute)
        goal = panel.goal(scene.goal) if scene.goal else ()
        result = panel.result(scene, priced) if told else ()
        if shades := shading_in(playback, view, scene.rival):  # the outcome, which has no clock
            if scene.rival or shades.counts is None:
                heads = (panel.heads(scene.sides),) if scene.rival else ()
                return [heads + result, goal, card or panel.shelters(scene.sides, scene.duration)]
            return [result, goal, card or panel.bands(shades)]
        counts = panel.counts(scene.sides, minute, self.concealed, "stranding" in view.withheld)
        if self.model == "drill" and told and not card:  # the curve stands over its slider
            curve = (drill_curve(scene.drills, playback.level.obey),) if scene.drills else ()
            crowd = (Text(crowd_in_brief(playback.level), style="bold"), *curve)
            return [counts, goal, result, () if "drills" in view.withheld else crowd]
        return [
            counts,
            goal,
            result,
            panel.arrivals(scene) if told and "chart" not in view.withheld else (),
            card or (() if "limits" in view.withheld else panel.shelters(scene.sides, minute)),
        ]

    def card(self, scene: Scene, view: View, minute: float) -> Section:
        """What there is to say of the selection, or of the person being followed."""
        playback, priced = scene.playback, "prices" not in view.withheld
        if view.followed is not None:
            return follow(playback, playback.trips[view.followed], priced)
        if view.selected is None or scene.rival:
            return ()
        return inspect(playback, view.selected, minute, priced)[: 2 if self.concealed else None]
