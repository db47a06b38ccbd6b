"""For `--mode both`: who has a seat, who needs one, and where cars can be left."""

import math
from itertools import compress

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from evacsim.arrays import Bools, Ints
from evacsim.importers.network.population import apportion, lanes_of, leads_to
from evacsim.importers.options import PER_CAR, RIDERS, SEATS, Options
from evacsim.importers.report import Report, counted, some
from evacsim.importers.survey import Junction, Survey
from evacsim.language import figure

_PLACES_TO_A_SPACE = 10
_LARGE = 0.2  # of the junctions of the largest network of roads for cars


def add_cars(survey: Survey, options: Options, report: Report) -> None:
    """Write `per_car`, and each junction's `cars`, `riders` and `parking`."""
    survey.settings["per_car"] = per_car = int(options.per_car or PER_CAR)
    ids, junctions = list(survey.junctions), list(survey.junctions.values())
    driving = lanes_of(survey, by_car=True)
    walking = lanes_of(survey)
    shelters = np.array([j.shelter is not None for j in junctions], dtype=bool)
    reached = _on_the_main_roads(len(junctions), driving)
    # A walk to a shelter that cars cannot reach begins at the last junction that they can.
    last_legs = walking[:, ~reached[walking[1]]]
    kerbs = leads_to(shelters & ~reached, last_legs) & reached & ~shelters
    for junction in compress(junctions, kerbs):
        junction.extra["parking"] = "unlimited"
    if names := [survey.junctions[id].name or id for id in compress(ids, shelters & ~reached)]:
        report.say(
            "Assumed",
            f"no road for cars reaches {counted(len(names), 'shelter')} ({some(names)}): any number "
            f"of cars can be left at the {counted(int(kerbs.sum()), 'node')} where the paths begin",
        )
    by_road = shelters & np.isin(np.arange(len(ids)), driving[1])
    _park(list(compress(junctions, by_road)), options, report)
    served = leads_to(np.array([bool(j.extra.get("parking")) for j in junctions]), driving)
    homes = np.array([j.people > 0 for j in junctions], dtype=bool) & ~shelters
    _seat(list(compress(junctions, homes & served)), per_car, options, report)
    if others := sum(int(j.people) for j in compress(junctions, homes & ~served)):
        report.say("Assumed", f"the {others:,} with no road for cars to any parking all walk")


def _on_the_main_roads(nodes: int, driving: Ints) -> Bools:
    """Where the town's cars can get to. A lane behind a bollard serves only itself."""
    graph = csr_array((np.ones(driving.shape[1]), driving.astype(np.int32)), shape=(nodes, nodes))
    part = connected_components(graph, connection="strong")[1]
    size = np.bincount(part)[part] * np.isin(np.arange(nodes), driving)
    return leads_to(size >= max(_LARGE * size.max(initial=0), 1), driving[::-1])


def _park(shelters: list[Junction], options: Options, report: Report) -> None:
    for junction in shelters:
        places = junction.shelter
        usual = math.ceil(places / _PLACES_TO_A_SPACE) if isinstance(places, int) else places
        junction.extra["parking"] = usual if options.parking is None else options.parking
    if shelters and options.parking is None:
        report.say(
            "Assumed",
            f"a shelter has parking for one car to every {_PLACES_TO_A_SPACE} places, and with no "
            "limit if it never fills (--parking)",
        )


def _seat(homes: list[Junction], per_car: int, options: Options, report: Report) -> None:
    """Whole cars, with what one home gets too many carried on to the next. Every rider has a seat."""
    seats = SEATS if options.seats is None else options.seats
    riders = RIDERS if options.riders is None else options.riders
    people, owed = [int(home.people) for home in homes], 0.0
    needy = apportion(list(people), round(sum(people) * riders / 100))
    for home, count, need in zip(homes, people, needy, strict=True):
        owed += count * seats / 100
        cars = math.ceil(min(max(owed, need), count) / per_car - 1e-9)
        owed -= min(cars * per_car, count)
        home.extra |= {"cars": cars, "riders": min(need, count)}
    seated = sum(min(home.extra["cars"] * per_car, int(home.people)) for home in homes)
    if homes:
        report.say(
            "Assumed",
            f"{figure(seats)}% have a seat (--seats) in a car of {per_car} (--per-car), and "
            f"{figure(riders)}% cannot walk (--riders): "
            f"{counted(sum(home.extra['cars'] for home in homes), 'car')} and "
            f"{counted(sum(needy), 'rider')}. No car is shared between nodes, and every rider has "
            f"a seat, so {seated:,} of their {sum(people):,} people have one",
        )
