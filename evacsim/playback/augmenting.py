"""One moment in a run of successive shortest paths: the flow so far, the next path, and the words."""

from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import groupby

import numpy as np

from evacsim.arrays import Floats
from evacsim.language import figure, tr
from evacsim.models.stepwise import SteppedPlan, flow_after, next_greedy
from evacsim.models.successive_paths import Augmentation
from evacsim.plan.difference import difference
from evacsim.plan.movement import Movement, Trip
from evacsim.plan.residual import Residual, Turn
from evacsim.plan.result import Plan
from evacsim.playback import maths, words
from evacsim.playback.blocks import Clock, Row, Section, Text
from evacsim.playback.diagram import TINY
from evacsim.playback.playback import Playback
from evacsim.sten.network import Kind

_MOST_TERMS = 7  # of a path's arithmetic, before each run of them is added up


def stepped(playback: Playback) -> SteppedPlan:
    """The plan of a model that keeps its steps."""
    assert isinstance(playback.plan, SteppedPlan)
    return playback.plan


def last_frame(playback: Playback) -> int:
    """Each path has two frames: it is found, and its people are sent. Then comes the end."""
    return 2 * (len(stepped(playback).steps) - 1)


def undoes(path: tuple[Turn, ...]) -> bool:
    """Whether a path runs backwards along any arc."""
    return any(turn.sign < 0 for turn in path)


def on_the_map(playback: Playback, path: tuple[Turn, ...]) -> list[Turn]:
    """A path through the town as it is drawn, with no layers."""
    place, lanes = playback.plan.town.place, playback.town.lanes
    return [
        turn if turn.kind == Kind.TRAVEL else turn._replace(ref=int(place[turn.ref]))
        for turn in path
        if turn.kind != Kind.TRAVEL or turn.ref < lanes
    ]


def stops(playback: Playback, path: tuple[Turn, ...]) -> list[tuple[int, int]]:
    """The place at which a path starts and each that it comes to, with the sign of the way there."""
    town, turns = playback.town, on_the_map(playback, path)
    found = [(turns[0].ref, 1)]
    for turn in turns:
        if turn.kind == Kind.TRAVEL:
            found.append((int((town.head if turn.sign > 0 else town.tail)[turn.ref]), turn.sign))
    return found


def path_name(playback: Playback, path: tuple[Turn, ...]) -> str:
    """A path by its places. An arrow that points back is a road that is undone."""
    (first, _), *rest = stops(playback, path)
    roads = (turn for turn in on_the_map(playback, path) if turn.kind == Kind.TRAVEL)
    name = playback.names.node(first)
    for (place, sign), road in zip(rest, roads, strict=True):
        name += f" {'→' if sign > 0 else '←'} {_by(playback, road, playback.names.node(place))}"
    return name


def _by(playback: Playback, road: Turn, name: str) -> str:
    """A name, with how a road is travelled where there is a choice."""
    if not playback.level.per_car:
        return name
    return tr("{name} (car)" if playback.town.by_car[road.ref] else "{name} (foot)", name=name)


class Moment:
    """How the run stands at one frame."""

    def __init__(self, whole: Playback, frame: int) -> None:
        self.whole, self.plan, self.sten = whole, stepped(whole), stepped(whole).sten
        self.number, self.is_sent = frame // 2 + 1, bool(frame % 2)
        self.step, self.done = self.plan.steps[frame // 2], self.plan.steps[: (frame + 1) // 2]
        self.flow = flow_after(self.sten, self.done)
        self.unsent = np.zeros_like(self.sten.supply)
        """By vertex: the people at each home who have no path yet."""
        strands = self.sten.of(Kind.STRAND)
        self.unsent[self.sten.tail[strands]] = self.flow[strands]
        self.potential = self.plan.steps[len(self.done)].potential.astype(float)
        self.risen = self.potential > self.step.potential

    @cached_property
    def net(self) -> Residual:
        """The residual network."""
        return Residual.of(self.sten, self.flow)

    @cached_property
    def playback(self) -> Playback:
        """Those sent so far. The rest are still waiting at home, until the run ends."""
        if not self.step.path:
            best = self.plan.optimum if self.plan.model == "successive" else None
            return Playback(
                replace(self.plan, prices=best.prices if best else None), steps=self._columns
            )
        so_far = Movement.from_flow(self.sten, self.flow)
        return Playback(
            Plan(self.plan.model, "total", self.plan.town, so_far), False, self._columns
        )

    @property
    def _columns(self) -> int:
        """Those of the whole run; in a large town, a few more than have been used so far."""
        is_tiny = self.whole.town.nodes <= TINY
        steps = self.plan.steps[: None if is_tiny else self.number]
        last = max([1, *(turn.step for step in steps for turn in step.path)])
        return last if is_tiny else min(last // 4 * 4 + 4, max(self.sten.horizon, 1))

    @property
    def by_car(self) -> bool:
        """Whether the path sets out by car, so that the potentials to show are those by car."""
        roads = (
            turn for turn in on_the_map(self.whole, self.step.path) if turn.kind == Kind.TRAVEL
        )
        return next((bool(self.whole.town.by_car[turn.ref]) for turn in roads), False)

    @cached_property
    def potentials(self) -> dict[tuple[int, int], tuple[float, bool]]:
        """By place and step: the potential, and whether it has just risen."""
        sten = self.sten
        copies = np.flatnonzero(sten.copy_node // self.whole.town.nodes == self.by_car)
        places = sten.town.place[sten.copy_node[copies]]
        keys = zip(places.tolist(), sten.copy_time[copies].tolist(), strict=True)
        values = zip(self.potential[copies].tolist(), self.risen[copies].tolist(), strict=True)
        return dict(zip(keys, values, strict=True))

    @property
    def limit(self) -> Turn | None:
        """The arc that holds the fewest; None if the crowd runs out first."""
        return next((turn for turn in self.step.path if turn.room == self.step.people), None)

    def arc_name(self, turn: Turn) -> str:
        """A road at a minute, a wait, or a shelter's places."""
        town, names = self.plan.town, self.whole.names
        minute = words.minutes(town, turn.step)
        if turn.kind == Kind.TRAVEL and turn.ref < self.whole.town.lanes:
            road = _by(self.whole, turn, names.lane(turn.ref))
            return tr("{road} at minute {t}", road=road, t=minute)
        place = names.node(
            town.place[town.head[turn.ref] if turn.kind == Kind.TRAVEL else turn.ref]
        )
        if turn.kind in (Kind.EXIT, Kind.SHELTER):
            return tr("the places in {name}", name=place)
        return tr("a wait at {name} at minute {t}", name=place, t=minute)

    def _minutes(self, steps: float) -> str:
        return words.minutes(self.plan.town, steps)

    def told(self) -> str:
        """What this frame shows."""
        if not self.step.path:
            return self._ending()
        if self.is_sent:
            return self._rise()
        said = tr(
            "The cheapest path costs {cost} min, and takes {n} from {origin}.",
            cost=self._minutes(self.step.cost),
            n=figure(self.step.people),
            origin=self.whole.names.node(self.plan.town.place[self.step.origin]),
        )
        return f"{said} {self._undoing() if undoes(self.step.path) else self._limited()}"

    def _limited(self) -> str:
        if self.limit is None:
            return tr("That is all who are left there.")
        return tr("It is limited by {arc}.", arc=self.arc_name(self.limit))

    def _undoing(self) -> str:
        """Whose plan is undone first, what they do instead, and why that pays."""
        town, path = self.plan.town, self.step.path
        at, back = next((i, turn) for i, turn in enumerate(path) if turn.sign < 0)
        loser = next(trip for trip in self.playback.plan.trips if self._takes(trip, back))
        onward = (
            t for t in on_the_map(self.whole, path[at:]) if t.kind in (Kind.TRAVEL, Kind.EXIT)
        )
        said = tr(
            "It runs backwards: people from {origin} give up {arc} for {other}.",
            origin=self.whole.names.node(town.place[loser.origin]),
            arc=self.arc_name(back),
            other=self.arc_name(next(turn for turn in onward if turn.sign > 0)),
        )
        why = tr("That pays: with no undoing, nobody more could be saved.")
        if (plain := self._plain).path:
            cost = self._minutes(plain.cost)
            why = tr("That pays: with no undoing, the best costs {cost} min.", cost=cost)
        return f"{said} {why}"

    @cached_property
    def _plain(self) -> Augmentation:
        return next_greedy(self.plan.town, self.playback.plan.movement)

    def _takes(self, trip: Trip, turn: Turn) -> bool:
        """Whether a trip goes along an arc."""
        town = self.plan.town
        if turn.kind == Kind.TRAVEL or trip.end is None:
            return (turn.ref, turn.step) in trip.legs
        if turn.kind == Kind.WAIT:
            come = [(town.head[lane], t + town.tau[lane]) for lane, t in trip.legs]
            go = [*(t for _, t in trip.legs), trip.end]
            stays = zip([(trip.origin, town.start[trip.origin]), *come], go, strict=True)
            return any(n == turn.ref and since <= turn.step < until for (n, since), until in stays)
        return trip.shelter == turn.ref and (turn.kind != Kind.EXIT or trip.end == turn.step)

    def _rise(self) -> str:
        said = tr("{n} are sent, so {done} of {people} have a path.", **self._counts())
        if not any(has_risen for _, has_risen in self.potentials.values()):
            return (
                f"{said} {tr('No potential rises: every way to the sink is as cheap as it was.')}"
            )
        rise = tr("The ringed potentials rise, because their cheapest way to the sink is now full.")
        return f"{said} {rise}"

    def _counts(self) -> dict[str, str]:
        done = self.plan.people - int(self.unsent.sum())
        counts = {"n": self.step.people, "done": done, "people": self.plan.people}
        return {name: figure(count) for name, count in counts.items()}

    def _ending(self) -> str:
        plan, best = self.plan, self.plan.optimum
        assert best
        said = tr("No path is left.") if plan.stranded else tr("Everyone has a path.")
        saved, total, _ = difference(best, plan)
        if saved:
            verdict = tr("With no undoing, {n} fewer are saved than could be.", n=figure(-saved))
        elif total:
            verdict = tr(
                "With no undoing the total is {own} min. The optimum's is {best}.",
                own=figure(plan.total_minutes),
                best=figure(best.total_minutes),
            )
        elif plan.model == "greedy":
            verdict = tr("Here nothing needed undoing, so this is the optimum too.")
        elif not maths.why_not(self.playback):
            verdict = maths.proof(self.playback)
        else:
            verdict = tr("No cycle of the residual network saves anything, so this is the optimum.")
        return f"{said} {verdict}"

    def panel(self, shown: bool) -> list[Section]:
        """The score so far, and the arithmetic of the path if that is `shown`."""
        total = self._minutes(sum(step.cost * step.people for step in self.done))
        score = (
            Clock(tr("Path no."), figure(self.number)) if self.step.path else Clock(tr("Done"), ""),
            Row(tr("Sent"), ("{done} / {people}".format(**self._counts()),)),
            Row(tr("Total, min"), (total,)),
        )
        if not (shown and self.step.path):
            return [score]
        cost, people = self.step.cost, self.step.people
        limit = [Text(self._limited(), "soft")] * undoes(self.step.path)
        each = Row(tr("Each adds"), (self._minutes(cost),), style="sum")
        times = Row(tr("× {n} people", n=figure(people)), (self._minutes(cost * people),))
        return [
            score,
            (Text(tr("The path, in minutes"), style="title"), *self._terms(), each, times, *limit),
        ]

    def _terms(self) -> list[Row]:
        """Each road and wait; on a long path, each stretch forwards or backwards."""
        names, town = self.whole.names, self.whole.town
        turns = [
            t for t in on_the_map(self.whole, self.step.path) if t.cost or t.kind == Kind.TRAVEL
        ]
        runs = [list(run) for _, run in groupby(turns, lambda t: (t.kind, t.ref, t.sign))]
        if is_long := len(runs) > _MOST_TERMS:
            runs = [list(run) for _, run in groupby(turns, lambda turn: turn.sign)]
        if len(runs) > _MOST_TERMS:
            runs[_MOST_TERMS:] = [[turn for run in runs[_MOST_TERMS:] for turn in run]]
        rows = []
        for run in runs:
            first = run[0]
            if len({turn.sign for turn in run}) > 1:
                label = tr("The rest")
            elif first.kind == Kind.TRAVEL and not is_long:
                label = _by(self.whole, first, names.lane(first.ref))
            elif is_long:
                ends = town.tail if first.sign > 0 else town.head
                place = names.node(ends[first.ref] if first.kind == Kind.TRAVEL else first.ref)
                label = tr("On from {name}" if first.sign > 0 else "Back from {name}", name=place)
            else:
                label = tr("Waiting at {name}", name=names.node(first.ref))
            minutes = words.change(town.minutes(sum(turn.cost for turn in run)))
            rows.append(Row(label, (minutes,), "ink" if first.sign > 0 else "stranded", "small"))
        return rows


moment_at = lru_cache(maxsize=4)(Moment)


@lru_cache(maxsize=2)
def highest_potential(playback: Playback) -> float:
    """The top of one scale of colours for the whole run."""
    values: Floats = np.concatenate([step.potential for step in stepped(playback).steps]).astype(
        float
    )
    return max(float(values[np.isfinite(values)].max(initial=0)), 1)


def steps_table(plan: SteppedPlan) -> list[dict[str, object]]:
    """A row for each augmentation. `cost` is in minutes a person."""
    playback, town, rows = Playback(plan), plan.town, []
    for number, step in enumerate(plan.steps[:-1], 1):
        last = next(turn for turn in reversed(step.path) if turn.kind == Kind.EXIT)
        rows.append(
            {
                "step": number,
                "cost": town.minutes(step.cost),
                "count": step.people,
                "origin": plan.level.nodes[town.place[step.origin]].id,
                "shelter": plan.level.nodes[town.place[last.ref]].id,
                "arrive": town.minutes(last.step),
                "undoes": undoes(step.path),
                "path": path_name(playback, step.path),
            }
        )
    return rows
