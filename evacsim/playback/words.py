"""The words for models, amounts and prices, in the current language."""

import re

from evacsim.choices import MODELS, Objective, ViewName
from evacsim.language import figure, phrase, pick, tr
from evacsim.level.schema import Level
from evacsim.plan.prices import is_person
from evacsim.plan.result import Plan
from evacsim.sten.town import Town

VIEWS: dict[ViewName, str] = {
    "map": phrase("Map"),
    "sten": phrase("Space-time"),
    "both": phrase("Both"),
    "compare": phrase("Compare"),
    "maths": phrase("Mathematics"),
    "steps": phrase("Solving"),
}
OBJECTIVES: dict[Objective, str] = {
    "total": phrase("Least total"),
    "quickest": phrase("Earliest finish"),
}


def title(level: Level) -> str:
    """The level's title."""
    return pick(level.title, level.title_ja) or tr("Untitled")


def model(plan: Plan) -> str:
    """The name of a plan's model."""
    return tr(MODELS[plan.model].title)


def effort(plan: Plan) -> str:
    """What a path-based model's answer cost."""
    seconds = figure(plan.seconds, 2 if plan.seconds < 1 else 1)
    return tr("{n} paths, {seconds} s", n=figure(plan.variables), seconds=seconds) * bool(
        plan.paths
    )


def unit(level: Level) -> str:
    """What the level counts."""
    known = {"people": tr("people"), "cars": tr("cars")}
    return pick(known.get(level.unit, level.unit), level.unit_ja)


def minutes(town: Town, steps: float) -> str:
    """Steps as a bare number of minutes."""
    return figure(steps * town.level.step, 3)


def price(town: Town, steps: float) -> str:
    """A price with its unit. One that stands for a person never shows as a number."""
    return tr("1 person") if is_person(steps) else tr("{n} min", n=minutes(town, steps))


def at_risk(plan: Plan) -> str:
    """How those in the water's way fare; nothing if that is everyone."""
    return bool(plan.already_safe) * tr(
        "Of the {n} at risk, {saved} are saved; {dry} more start on dry ground.",
        n=figure(plan.at_risk),
        saved=figure(plan.saved_at_risk, 0),
        dry=figure(plan.already_safe),
    )


def outcome(plan: Plan) -> str:
    """What a plan comes to."""
    text = at_risk(plan) or tr(
        "This plan saves {saved} of {people}, by minute {finish}.",
        saved=figure(plan.saved, 0),
        people=figure(plan.people),
        finish=figure(plan.finish_minute or 0, 3),
    )
    return f"{text} {cost_of_simplicity(plan)}".strip()


def cost_of_simplicity(plan: Plan) -> str:
    """How the simple plan stands to the optimum. A total would flatter one that saves fewer."""
    if not (plan.model == "simple" and plan.optimum and plan.saved and plan.optimum.total_minutes):
        return ""
    best = plan.optimum
    over = plan.total_minutes / plan.saved / (best.total_minutes / best.saved) - 1
    if over < 1e-9:
        return tr(
            "One route for each origin takes no longer a head than the optimum, which saves {best}.",
            best=figure(best.saved_at_risk),
        )
    return tr(
        "One route for each origin takes {over}% longer a head than the optimum, which saves {best}.",
        over=figure(100 * over, 2 if over < 0.01 else 1),
        best=figure(best.saved_at_risk),
    )


def change(difference: float) -> str:
    """A difference with its sign.

    >>> change(-1200), change(0.5), change(0)
    ('−1,200', '+0.5', '±0')
    """
    text = figure(abs(difference))
    return ("±" if text == "0" else "+" if difference > 0 else "−") + text


def listing(names: list[str], most: int = 3) -> str:
    """A few names, and how many more there are. Corners of one street share theirs."""
    names = list(dict.fromkeys(names))
    text = tr(", ").join(names[:most])
    return (
        text if len(names) <= most else tr("{names} and {n} more", names=text, n=len(names) - most)
    )


def in_order(name: str) -> list[str | int]:
    """A key that sorts names as a person would.

    >>> sorted(["Shelter 10", "hall", "Shelter 9"], key=in_order)
    ['hall', 'Shelter 9', 'Shelter 10']
    """
    return [
        int(s) if i % 2 else s for i, s in enumerate(re.split(r"([0-9]{1,9})", name.casefold()))
    ]
