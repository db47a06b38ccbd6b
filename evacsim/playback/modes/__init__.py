"""The modes that the screen can be in. Each is a `view.Mode`, in a file of its own."""

from evacsim.choices import Model, Objective, ViewName
from evacsim.level.schema import Level, is_plain
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.mathematics import Mathematics
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.watch import Watch
from evacsim.playback.view import Mode


def mode_for(view: ViewName, model: Model, objective: Objective, level: Level) -> Mode:
    """The mode that a tab, a flag or a lesson's step asks for."""
    if view == "compare":
        usual = "path" if is_plain(level) else "nearest"
        return Compare(model=usual if model == "link" else model, objective=objective)
    if view == "steps":
        return Solving(model="greedy" if model == "greedy" else "successive")
    if view == "maths":
        return Mathematics()
    return Watch(picture=view, model=model, objective=objective)
