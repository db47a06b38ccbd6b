"""`Plan`: a model's answer, in the level's own ids and minutes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from evacsim.choices import Model, Objective
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.plan import display
from evacsim.plan.causes import Reason, causes, hindrances
from evacsim.plan.flattening import Flat, flattened
from evacsim.plan.movement import Cause, Movement, Trip
from evacsim.plan.paths import PathRecord
from evacsim.plan.prices import PERSON, Prices, is_person
from evacsim.sten.accuracy import TOLERANCE, finer_step, rounding_error
from evacsim.sten.limits import finest_step, longest_horizon
from evacsim.sten.town import UNLIMITED, Town

_ARRAYS = ("town", "movement", "variables", "prices", "paths", "trips", "flat")
_DRILL = ("obey", "others", "slow")
COUNTS = ("people", "at_risk", "already_safe")
"""What every plan of one level has in common."""


@dataclass(frozen=True)
class ShelterResult:
    """`price` is the minutes of total that one more place would save.

    It is None where the model has no prices, or where that place would save a person.
    `by_car` of the arrivals parked there, and `parking_price` is for room for one more of them.
    """

    id: str
    capacity: int | None
    arrivals: float
    full: bool
    price: float | None
    by_car: float = 0
    parking_price: float | None = None


@dataclass(frozen=True)
class OriginResult:
    """`price` is the minutes of total saved by one person fewer; None as for a shelter."""

    id: str
    people: int
    stranded: float
    price: float | None
    cause: Cause | None
    by_car: float = 0


@dataclass(frozen=True)
class Flow:
    """People who set out together along `level.links[link]`."""

    link: int
    from_: str
    to: str
    depart: float
    arrive: float
    count: float
    by_car: bool = False


@dataclass(frozen=True)
class Arrival:
    """People who enter a shelter together."""

    shelter: str
    minute: float
    count: float


def _tidy(number: Any) -> float:
    """A plain int where possible, and a float free of an LP solver's noise otherwise."""
    value = round(np.asarray(number).item(), 6)
    return int(value) if value == int(value) else value


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Who goes where and when, and what that comes to. `evacsim.solve` makes one.

    The names in `_ARRAYS` hold the answer in steps and indices. They are for evacsim's own use.
    With cars or departure curves they are those of the town's `Layers`; `flat` is for drawing.
    """

    model: Model
    objective: Objective
    town: Town
    movement: Movement
    variables: int = 0  # arcs in the LP, or paths; 0 if the model has neither
    prices: Prices | None = None  # from the link-based model, for the least total
    paths: PathRecord | None = None  # from the path-based models
    optimum: "Plan | None" = None  # what the simple plan is judged against
    seconds: float = 0.0

    @cached_property
    def flat(self) -> Flat:
        """The same by the level's own nodes and roads."""
        return flattened(self.town, self.movement, self.prices)

    @property
    def trips(self) -> tuple[Trip, ...]:
        """Everyone, in groups that each follow one route."""
        return self.movement.trips(self.town)

    @property
    def level(self) -> Level:
        """The level that was solved."""
        return self.town.level

    @property
    def people(self) -> int:
        """Everyone in the level."""
        return int(self.town.people.sum())

    @property
    def saved(self) -> float:
        """How many reach a shelter."""
        return _tidy(self.people - self.stranded)

    @property
    def stranded(self) -> float:
        """How many do not. `origins` says where, and why."""
        return _tidy(self.movement.stranded.sum())

    @property
    def already_safe(self) -> int:
        """How many start where the water never comes. The models still take them to shelters."""
        return int(self.town.people[self.town.dry].sum())

    @property
    def at_risk(self) -> int:
        """How many start anywhere else."""
        return self.people - self.already_safe

    @property
    def saved_at_risk(self) -> float:
        """How many of those at risk reach a shelter."""
        return _tidy(self.at_risk - self.movement.stranded[~self.town.dry].sum())

    @cached_property
    def by_car(self) -> float:
        """How many set out by car."""
        return _tidy(sum(self._drivers.values()))

    @cached_property
    def total_minutes(self) -> float:
        """The sum of the arrival times of those saved."""
        exits = self.movement.exits
        return _tidy(self.town.minutes(_tidy(exits.step @ exits.people)))

    @property
    def finish_minute(self) -> float | None:
        """The last arrival; None if nobody is saved."""
        finish = self.movement.finish
        return None if finish is None else self.town.minutes(finish)

    @cached_property
    def rounding_error(self) -> float:
        """The road time that rounding added on the routes taken, as a share of the total.

        It is negative where the rounding hid time.
        """
        town, travel = self.town, self.movement.travel
        added = (town.tau * self.level.step - town.time)[travel.where] @ travel.people
        return _tidy(added / self.total_minutes) if self.total_minutes else 0

    @cached_property
    def shelters(self) -> Mapping[str, ShelterResult]:
        """Each shelter, by id."""
        town, prices = self.town, self.prices
        arrivals, car_parks = self.movement.arrivals(town), self._car_parks()
        results = (
            ShelterResult(
                id=self.level.nodes[k].id,
                capacity=None if town.places[k] == UNLIMITED else int(town.places[k]),
                arrivals=_tidy(arrivals[k]),
                full=bool(arrivals[k] >= town.places[k] - 1e-4),
                price=None if prices is None else self._minutes(prices.tolls.shelter[k]),
                **car_parks.get(k, {}),
            )
            for k in town.flat.shelters
        )
        return {result.id: result for result in results}

    def _car_parks(self) -> dict[int, dict[str, Any]]:
        parked, within = self.movement.arrivals(self.town), self.town.within
        price = self.prices.tolls.shelter if self.prices else None
        return {
            k: {
                "by_car": _tidy(parked[park]),
                "parking_price": None if price is None else self._minutes(price[park] - price[k]),
            }
            for park, k in enumerate(within.tolist())
            if k >= 0
        }

    @cached_property
    def _drivers(self) -> defaultdict[int, float]:
        """By origin, the people who go any of the way by car."""
        drivers: defaultdict[int, float] = defaultdict(int)
        for trip in self.flat.trips if self.level.per_car else ():
            if trip.legs and self.town.by_car[trip.legs[0][0]]:
                drivers[trip.origin] += trip.people
        return defaultdict(int, {origin: _tidy(people) for origin, people in drivers.items()})

    @cached_property
    def origins(self) -> Mapping[str, OriginResult]:
        """Each node with people, by id."""
        (town, movement, prices), nodes = self.flat, self.level.nodes
        why, minutes, origins = causes(town, movement), cache(self._minutes), town.origins
        paid = prices.origin[origins].tolist() if prices else [PERSON] * len(origins)
        left, cars = map(cache(_tidy), movement.stranded[origins].tolist()), self._drivers
        results = (
            OriginResult(
                nodes[n].id, nodes[n].people, stranded, minutes(price), why.get(n), cars[n]
            )
            for n, stranded, price in zip(origins.tolist(), left, paid, strict=True)
        )
        return {result.id: result for result in results}

    @cached_property
    def _reasons(self) -> dict[int, Reason]:
        """Kept, since they take a search of the town and a caption asks in every frame."""
        if not self.stranded:
            return {}
        hindered = hindrances(self.town, self.movement)
        return {
            n: Reason(origin.cause, hindered[n] if origin.cause in ("flood", "deadline") else None)
            for n, origin in zip(
                self.town.flat.origins.tolist(), self.origins.values(), strict=True
            )
            if origin.cause
        }

    @cached_property
    def flows(self) -> tuple[Flow, ...]:
        """Every departure along a link, in order of time."""
        town, nodes = self.town.flat, self.level.nodes
        return tuple(
            Flow(
                link=int(town.link[lane]),
                from_=nodes[town.tail[lane]].id,
                to=nodes[town.head[lane]].id,
                depart=town.minutes(t),
                arrive=town.minutes(t + town.tau[lane]),
                count=_tidy(people),
                by_car=bool(town.by_car[lane]),
            )
            for lane, t, people in self.movement.travel.rows()
            if lane < town.lanes
        )

    @cached_property
    def arrivals(self) -> tuple[Arrival, ...]:
        """Every entry into a shelter, in order of time."""
        return tuple(
            Arrival(self.level.nodes[k].id, self.town.minutes(t), _tidy(people))
            for k, t, people in self.flat.movement.exits.rows()
        )

    def potential(self, node: str | int, minute: float) -> float | None:
        """The minutes still to pay from this node at this minute, tolls included.

        None after the finish, with no way to a shelter, or as for the other prices.
        """
        prices, step = self.prices, int(minute / self.level.step + 1e-9)
        index = self.level.index(node)
        if prices is None or not 0 <= step <= (self.movement.finish or 0):
            return None
        return self._minutes(prices.potential[step, index])

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the level lacks, and whether its step is too coarse."""
        town, found = self.town.flat, []
        if not len(town.origins):
            found.append(tr("Nobody is here yet: give a node some people."))
        if not len(town.shelters):
            found.append(tr("There is no shelter yet: give a node a shelter."))
        if town.nodes > 1 and not town.lanes:
            found.append(tr("There are no roads yet: join the nodes with links."))
        if self._coarseness:
            error, finer = self._coarseness
            said = tr(
                "Rounding to steps of {step} min shifts travel times by {error}%.",
                step=figure(self.level.step, 3),
                error=figure(100 * error, 1),
            )
            advice = (
                tr("Try step {finer}.", finer=finer)
                if finer
                else tr("No finer step is sure to fit.")
            )
            found.append(f"{said} {advice}")
        return tuple(found)

    @cached_property
    def _coarseness(self) -> tuple[float, float | None] | None:
        """The error on empty roads, or else on this plan, and a finer step; if it is too large."""
        errors = rounding_error(self.town.flat, self.level.step), abs(self.rounding_error)
        if not (error := next((e for e in errors if e > TOLERANCE), None)):
            return None
        steps, limit = self.movement.finish or 0, longest_horizon(self.town)
        if self.paths:
            steps, limit = self.paths.horizon, min(limit, self.paths.longest)
        return error, finer_step(self.town.flat, finest_step(self.town, steps, limit))

    def to_dict(self) -> dict[str, Any]:
        """What `evacsim solve --json` prints."""
        hidden = () if self.level.per_car else ("by_car", "parking_price")

        def rows(results: Iterable[object]) -> list[dict[str, Any]]:
            return [
                {k.rstrip("_"): v for k, v in vars(r).items() if k not in hidden} for r in results
            ]

        return {
            **{name: getattr(self, name) for name in ("model", "objective", *COUNTS)},
            **figures(self),
            "shelters": rows(self.shelters.values()),
            "origins": rows(self.origins.values()),
            "flows": rows(self.flows),
            "arrivals": rows(self.arrivals),
            "rounding_error": self.rounding_error,
            "warnings": list(self.warnings),
            **{key: getattr(self.level, key) for key in _DRILL if self.model == "drill"},
            **({"optimum": figures(self.optimum)} if self.optimum else {}),
        }

    def _minutes(self, price: float) -> float | None:
        return None if is_person(price) else self.town.minutes(price)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def __dir__(self) -> list[str]:
        return [name for name in super().__dir__() if name not in _ARRAYS]

    def __repr__(self) -> str:
        lines = [
            f"{self.level.title or 'Untitled level'} ({self.model} model, {self.objective} objective)",
            *_saved_lines(self),
            f"Total     {figure(self.total_minutes, 3)} min (the sum of all arrival times)",
        ]
        if self.finish_minute is not None:
            lines.append(f"Finish    minute {figure(self.finish_minute, 3)}")
        if self.level.per_car:
            lines.append(f"By car    {figure(self.by_car)} set out")
        if self.model == "drill":
            obey, others, slow = (getattr(self.level, key) for key in _DRILL)
            lines.append(
                f"Drill     {figure(obey)}% obey; the others: {others}; {figure(slow)}% slow"
            )
        if share := round(100 * self.rounding_error, 1):
            did = "added" if share > 0 else "hid"
            lines.append(f"Rounding  {did} road time worth {figure(abs(share))}% of the total")
        if (best := self.optimum) and best.total_minutes and self.saved:
            over = self.total_minutes / self.saved / (best.total_minutes / best.saved) - 1
            lines.append(
                f"Optimum   saves {figure(best.saved)} in {figure(best.total_minutes, 3)} min: this plan takes {over:+.2%} a head"
            )
        for reason, count in stranded_by_reason(self).items():
            lines.append(f"Stranded  {figure(count)}: {reason}")
        return "\n".join(lines)


def _saved_lines(plan: Plan) -> list[str]:
    everyone = f"{figure(plan.saved)} of {figure(plan.people)} {plan.level.unit}"
    if not plan.already_safe:
        return [f"Saved     {everyone}"]
    lost = _tidy(plan.already_safe - plan.saved + plan.saved_at_risk)
    return [
        f"Saved     {figure(plan.saved_at_risk)} of the {figure(plan.at_risk)} at risk",
        f"Dry       {figure(plan.already_safe)} more start where the water never comes"
        + f"; {figure(lost)} of them reach no shelter" * (lost > 0),
        f"In all    {everyone} reach a shelter",
    ]


def figures(plan: Plan | None) -> dict[str, Any]:
    """What a plan comes to, by the keys of its JSON. With no plan, each is None."""
    names = "saved", "saved_at_risk", "stranded", "total_minutes", "finish_minute"
    return {name: plan and getattr(plan, name) for name in names}


def reasons(plan: Plan) -> Mapping[int, Reason]:
    """Why people are stranded, by the node of each origin where some are."""
    return plan._reasons


def stranded_by_reason(plan: Plan) -> dict[Reason, float]:
    """How many each reason strands, the worst first."""
    counts: Counter[Any] = Counter()
    for n, reason in reasons(plan).items():
        counts.update({reason: plan.origins[plan.level.nodes[n].id].stranded})
    return dict(counts.most_common())
