"""Turn a lesson's steps into what is shown: a level, a model, a view and a caption."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from evacsim.analysis.duality import totals
from evacsim.choices import MODELS
from evacsim.errors import LevelError
from evacsim.language import figure, pick, tr
from evacsim.level.edits import change_node, contraflow, has_limits
from evacsim.level.lesson import KEY, SLOT, Edit, LessonStep
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback.games import staged
from evacsim.playback.guessing import Guess
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.play import Play
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.trace import Trace
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.plans import Plans, Request
from evacsim.playback.playback import Playback
from evacsim.playback.routes import next_evacuee
from evacsim.playback.view import Camera, Mode, View

_CARRIED = ("view", "overlay", "colour", "model", "objective", "minute")
_RESULTS = ("saved", "stranded", "total", "finish")
_EDITING = {"+", "-", "Ctrl+Z", "Ctrl+R", "Enter", "D", "S", "Shift+S", "U", "X", "Shift+R"}


@dataclass(frozen=True, eq=False)
class Cue:
    """A step, with whatever it inherits from those before filled in."""

    step: LessonStep
    level: Level
    base: Level  # as it is written, without the step's edits
    mode: Mode
    place: str
    last: bool
    withheld: frozenset[str]

    @property
    def task(self) -> str:
        """A closing caption, or one that names keys: it stays, unless it quotes figures."""
        caption = pick(self.step.caption, self.step.caption_ja)
        return caption if (self.last or KEY.search(caption)) and not SLOT.search(caption) else ""

    @property
    def exploring(self) -> str:
        """The caption once the class has left this step's plan for another."""
        return self.task or tr(
            "You are exploring. [,] returns to this step of the lesson, and [.] goes on."
        )

    @property
    def request(self) -> Request:
        """The plan that the caption speaks of."""
        return self.mode.request(self.level)

    def withholds(self, level: Level, view: View) -> frozenset[str]:
        """The topics to keep off the screen: none, once the class has gone to look for itself."""
        shown = view.mode.request(self.level), view.mode.picture, view.overlay
        if shown != (self.request, self.mode.picture, self.step.overlay or "none"):
            return frozenset()
        return self.withheld if level is self.level else self.withheld - {"edits", "limits"}

    def minute(self, duration: float) -> float:
        """Where the clock is set."""
        minute = self.step.minute or 0
        return duration if minute == "end" else min(minute, duration)

    def view(self, playback: Playback, before: View) -> View:
        """The view of this step's plan. The theme, language and text size stay as they were."""
        step, minute, mode = self.step, self.minute(playback.duration), self.mode
        selected = _selection(step, playback, playback.whole_step(minute))
        if playback.prices and type(mode) is Watch and (game := staged(step, playback)):
            mode = Play(picture=mode.picture, game=game, concealed=mode.concealed)
        follows = step.follow and mode is self.mode
        return replace(
            before,
            mode=mode,
            overlay=step.overlay or "none",
            colouring=step.colour or "plain",
            map_camera=Camera(),
            sten_camera=Camera(),
            selected=selected,
            focus=selected,
            followed=next_evacuee(playback, selected, None, minute) if follows else None,
            withheld=self.withheld,
        )

    def words(self, shown: Request, plans: Plans) -> str:
        """The caption while this plan is on show, with its figures once they are known."""
        if shown != self.request:
            return self.exploring
        playback, base = plans(self.request), plans(Request(self.base))

        def fill(slot: re.Match[str]) -> str:
            if not (playback and base):
                return "…"
            minute = self.minute(playback.duration)
            if slot[2]:
                value = _node_figure(playback, minute, slot[1], slot[2])
            else:
                value = _figure(playback.plan, base.plan, minute, slot[1])
            return tr("none") if value is None else figure(value)

        return SLOT.sub(fill, pick(self.step.caption, self.step.caption_ja))


def cues(level: Level) -> tuple[Cue, ...]:
    """Every step of the level's lesson. Each stands alone, so they can be visited in any order."""
    found, edited = [], level
    carried: dict[str, object] = {}
    edits: tuple[Edit, ...] = ()
    seen: set[tuple[object, ...]] = set()
    reached: set[str] = set()
    for i, step in enumerate(level.lesson):
        carried |= step.model_dump(include=set(_CARRIED), exclude_none=True)
        if step.edit is not None:
            try:
                edits, edited = step.edit, _edited(level, step.edit)
            except LevelError as error:
                raise LevelError("lesson step {i}: edit: {error}", i=i + 1, error=error) from None
        place, last = f"{i + 1} / {len(level.lesson)}", i + 1 == len(level.lesson)
        step = step.replace(**carried)
        mode = mode_for(step.view or "map", step.model or "link", step.objective or "total", edited)
        plan = (edits, step.model or "link", mode.objective)
        unrolled = step.view in ("sten", "both")
        if step.path and type(mode) is Watch and MODELS[mode.model].traceable:
            mode = Trace(picture=mode.picture, model=mode.model, frame=step.path - 1)
        elif isinstance(mode, Solving):
            mode = replace(
                mode, frame=2 * ((step.path or 1) - 1), guess=Guess() if step.ask else None
            )
        elif step.ask and (*plan, unrolled) not in seen:  # the class has not seen its answer
            mode = replace(mode, concealed=True)
        else:
            seen |= {(*plan, unrolled), (*plan, False)}
        topics = _topics(step, edited, last)
        reached |= {topic for topic, touched in topics.items() if touched}
        found.append(
            Cue(step, edited, level, mode, place, last, frozenset(topics.keys() - reached))
        )
        if step.play:
            carried["minute"] = "end"
    return tuple(found)


def _topics(step: LessonStep, level: Level, last: bool) -> dict[str, object]:
    """Each topic that a lesson holds back at first, and whether this step touches on it."""
    keys = set(KEY.findall(step.caption))
    edits = last or step.edit or level.challenge or keys & _EDITING
    models = step.model or step.objective or step.view == "compare" or keys & {"M", "Shift+M", "O"}
    priced = step.overlay == "potentials" or step.view == "maths" or "price" in step.caption
    return {
        "map": step.view not in (None, "map") or "V" in keys,
        "sten": step.view in ("sten", "both") or "V" in keys,
        "both": step.view == "both" or "V" in keys,
        "compare": step.view == "compare" or "C" in keys,
        "maths": step.view == "maths",
        "drills": last or any(edit.obey is not None for edit in step.edit or ()),
        "steps": step.view == "steps",
        "models": models,
        "overlays": step.overlay not in (None, "none") or keys & {"P", "Shift+P"},
        "games": step.game,
        "edits": edits,
        "chart": edits or models,
        "prices": priced or step.game == "tolls",
        "limits": has_limits(level),
        "stranding": step.view == "compare" or "strand" in step.caption,
    }


def _link_between(level: Level, ends: tuple[str, ...]) -> int:
    pairs = [(link.from_, link.to) for link in level.links]
    return pairs.index((ends[0], ends[1]) if ends in pairs else (ends[1], ends[0]))


def _edited(level: Level, edits: tuple[Edit, ...]) -> Level:
    for edit in edits:
        given = partial(edit.model_dump, exclude_none=True)
        if edit.node is not None:
            level = change_node(
                level, edit.node, **given(include={"people", "start", "shelter", "parking"})
            )
        if edit.link:
            link = _link_between(level, edit.link)
            level = level.with_link(link, **given(include={"time", "capacity"}))
            with suppress(LevelError):  # in a student's copy, the road may be one-way already
                level = contraflow(level, link, edit.link[1]) if edit.contraflow else level
        if settings := given(include={"deadline", "delay", "policy", "obey", "others", "slow"}):
            level = level.replace(**settings)
        if edit.unlimited_shelters:
            level = level.with_unlimited_shelters()
    return level


def _selection(step: LessonStep, playback: Playback, t: int) -> Pick | None:
    level, town = playback.level, playback.town
    if step.arc:
        tail, head = map(level.index, step.arc)
        lanes = np.flatnonzero((town.tail == tail) & (town.head == head))
        lanes = lanes[np.argsort(town.rate[lanes] == 0, kind="stable")]
        return Pick("travel", int(lanes[0]) if len(lanes) else _link_between(level, step.arc), t)
    if step.link:
        return Pick("link", _link_between(level, step.link))
    return None if step.node is None else Pick("node", level.index(step.node))


def _figure(plan: Plan, base: Plan, minute: float, name: str) -> float | None:
    if name in ("paid", "worth", "bound"):
        is_proved = plan.prices and not plan.stranded and plan.town.flat is plan.town
        return getattr(totals(plan), name.replace("bound", "dual")) if is_proved else None
    figures = {
        "people": plan.people,
        "paths": plan.variables,
        "minute": minute,
        "by_car": plan.by_car,
        "obey": plan.level.obey,
        "ratio": plan.total_minutes / base.total_minutes if base.total_minutes else 1,
    }
    for key, field in zip(
        _RESULTS, ("saved", "stranded", "total_minutes", "finish_minute"), strict=True
    ):
        now, before = (getattr(each, field) or 0 for each in (plan, base))
        figures |= {key: now, f"base_{key}": before, f"change_{key}": abs(now - before)}
    return figures[name]


def _node_figure(playback: Playback, minute: float, name: str, id: str) -> float | None:
    plan = playback.plan
    shelter, origin = plan.shelters.get(id), plan.origins.get(id)
    return {
        "price": shelter.price if shelter else None,
        "parking_price": shelter.parking_price if shelter else None,
        "arrivals": shelter.arrivals if shelter else None,
        "places": shelter.capacity if shelter else None,
        "origin_price": origin.price if origin else None,
        "people": plan.level.node(id).people,
        "potential": plan.potential(id, minute),
    }[name]
