"""Put people and shelters on the roads."""

from collections import Counter, defaultdict
from itertools import chain, count

import numpy as np

from evacsim.errors import Message, refusal
from evacsim.importers.conventions.road_classes import OTHER, WALKING_SPEED
from evacsim.importers.geometry.lines import nearest
from evacsim.importers.geometry.shapes import span
from evacsim.importers.network import approaches
from evacsim.importers.network.cuts import cut, piece_count
from evacsim.importers.network.districts import own_doors
from evacsim.importers.options import Mode, Options
from evacsim.importers.report import Report
from evacsim.importers.survey import Lookup, Road, Spot, Survey
from evacsim.language import figure

_AT_JUNCTION = 10  # metres; a shelter this near to one needs no junction of its own
_FEW_HOMES = 100


def has_frontage(road: Road) -> bool:
    """Whether anyone could live on the road, or enter a shelter from it."""
    cars_only = road.car_capacity and not road.capacity
    return not (cars_only or road.kind.startswith(("motorway", approaches.KIND)))


def settle_at_nodes(survey: Survey, options: Options, report: Report) -> None:
    """Place the spots that name their junction."""
    lookup = Lookup(survey.junctions)
    for spot in survey.spots:
        if isinstance(spot.at, str):
            id = lookup.require(spot.at, spot.place, survey.source or "the sources")
            _settle(survey, spot, id, options, report)
    survey.spots = [spot for spot in survey.spots if not isinstance(spot.at, str)]
    if not survey.finished:  # an id that is only a number means nothing to the user
        ids = [id for id, j in survey.junctions.items() if j.shelter is not None and id.isdecimal()]
        _name_shelters(survey, dict.fromkeys(ids, ""), numbered=False)


def snap_to_roads(
    survey: Survey, mode: Mode, spacing: float, options: Options, report: Report
) -> None:
    """Place the spots that are points.

    Each joins the nearest point of the nearest road. Where there are many homes, each joins the
    nearer end of its road, once that is cut into pieces of at most `spacing` metres.
    """
    spots, survey.spots = survey.spots, []
    points = [spot.at for spot in spots if not isinstance(spot.at, str)]
    if not survey.roads:
        for spot, point in zip(spots, points, strict=True):
            _settle(survey, spot, survey.add_junction(point), options, report)
    if not survey.roads or not spots:
        return
    usable = [i for i, road in enumerate(survey.roads) if has_frontage(road)]
    usable = usable or list(range(len(survey.roads)))
    lines = [survey.line(survey.roads[i]) for i in usable]
    line, along, distance = nearest(lines, points)
    metres = distance * (survey.metres or 0)
    _report_distances(spots, metres.tolist(), options.snap, report)
    close = np.flatnonzero(metres <= options.snap).tolist()
    found = set(line.tolist())
    spans = {k: span(lines[k]) for k in found}
    homes = [spot for spot in spots if not spot.is_shelter]
    is_few = len(homes) <= _FEW_HOMES and len({spot.place for spot in homes}) == len(homes)
    pieces = {k: piece_count(survey, survey.roads[usable[k]], spacing) for k in found}
    cuts = []
    for i in close:
        k = int(line[i])
        share = float(along[i]) / spans[k] if spans[k] else 0
        if not (spots[i].is_shelter or is_few):
            share = round(share * pieces[k]) / pieces[k]
        elif min(share, 1 - share) * spans[k] * (survey.metres or 0) <= _AT_JUNCTION:
            share = round(share)
        cuts.append((usable[k], share))
    streets = {}
    names = [survey.roads[road].name for road, _ in cuts]
    speed = options.speed.get("") or (WALKING_SPEED if mode == "walk" else OTHER.speed or 1)
    feet, off = cut(survey, cuts), metres[close].tolist()
    doors = approaches.doors(survey, [spots[i] for i in close], feet, off, speed)
    if (furthest := max(off, default=0)) > _AT_JUNCTION:
        report.say(
            "Assumed",
            f"the way from a point to its road, up to {figure(furthest, 0)} m, is straight, at "
            f"{figure(speed)} km/h; a short one from a home delays its start",
        )
    ids = own_doors(survey, [spots[i] for i in close], [id for id, _ in doors])
    for i, id, (_, walk), street in zip(close, ids, doors, names, strict=True):
        junction, people = survey.junctions[id], spots[i].people
        junction.walk += (walk - junction.walk) * people / (junction.people + people or 1)
        _settle(survey, spots[i], id, options, report)
        if spots[i].is_shelter:
            streets[id] = street
    _name_shelters(survey, streets, numbered=True)


def _name_shelters(survey: Survey, streets: dict[str, str], numbered: bool) -> None:
    """Call each nameless one after its street, or one that it meets, or else perhaps a number."""
    for road in survey.roads:
        streets |= {end: road.name for end in (road.a, road.b) if streets.get(end) == ""}
    nameless = {id: street for id, street in streets.items() if not survey.junctions[id].name}
    for number, id in enumerate((id for id in nameless if numbered and not streets[id]), 1):
        survey.junctions[id].name_as_shelter(number)
    for id in filter(streets.get, nameless):
        survey.junctions[id].name = streets[id]


def tell_shelters_apart(survey: Survey) -> None:
    """Add to a name that several share its street or its district, or else a number."""
    shelters = {id: j for id, j in survey.junctions.items() if j.shelter is not None and j.name}
    streets: defaultdict[str, set[str]] = defaultdict(set)
    for road in sorted(survey.roads, key=lambda road: road.kind == approaches.KIND):
        if road.kind == approaches.KIND:
            streets[road.a] |= streets[road.b]
        for end in (road.a, road.b) if road.name else ():
            streets[end].add(road.name)
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for id, junction in shelters.items():
        groups[junction.name].append(id)
    taken = set(groups)
    for name, ids in (group for group in groups.items() if len(group[1]) > 1):
        hints = {id: [*sorted(streets[id] - {name}), shelters[id].district] for id in ids}
        uses = Counter(hint for each in hints.values() for hint in set(each))
        for id in ids:
            own = [hint for hint in hints[id] if hint and uses[hint] == 1]
            choices = (f"{name} ({hint})" for hint in chain(own, count(1)))
            shelters[id].name = next(choice for choice in choices if choice not in taken)
            taken.add(shelters[id].name)


def _report_distances(spots: list[Spot], metres: list[float], snap: float, report: Report) -> None:
    best: dict[str, tuple[float, str]] = {}
    moved: dict[str, list[float]] = {}
    lost: Counter[str] = Counter()
    for spot, distance in zip(spots, metres, strict=True):
        if not spot.incidental:
            best[spot.source] = min(best.get(spot.source, (np.inf, "")), (distance, spot.place))
        if distance <= snap:
            moved.setdefault(spot.source, []).append(distance)
            continue
        what = "shelters" if spot.is_shelter else "points with people"
        where = f"{spot.place}: {figure(distance, 0)} m"
        report.count("Dropped", f"{what} over {figure(snap)} m from any road (--snap)", where)
        lost.update({spot.source: spot.people})
    for source, (distance, place) in best.items():
        if source not in moved:
            raise refusal(
                place,
                "it is {distance} m from the nearest road{others}. Is it the same town and "
                "coordinate system, with x or longitude first? --snap sets the limit of {snap} m.",
                distance=figure(distance, 0),
                others=Message(
                    "" if place == source else ", and no other point of the file is nearer"
                ),
                snap=figure(snap),
            )
        if lost[source]:
            report.say("Dropped", f"{source}: the {figure(lost[source], 0)} people at those points")


def _settle(survey: Survey, spot: Spot, id: str, options: Options, report: Report) -> None:
    junction = survey.junctions[id]
    if spot.people:
        start, junction.district = spot.start or 0, junction.district or spot.district
        if junction.people and start != junction.start:
            report.say("Assumed", "people who share a node leave at the mean of their start times")
            start += (junction.start - start) * junction.people / (junction.people + spot.people)
        junction.people, junction.start = junction.people + spot.people, start
    if not spot.is_shelter:
        return
    places = options.places if spot.places is None else spot.places
    if places is None:
        places = "unlimited"
        report.count(
            "Assumed", "shelters with no stated capacity never fill (--places)", spot.place
        )
    if junction.shelter is None or (spot.source.startswith("--") and isinstance(spot.at, str)):
        junction.shelter, junction.name = places, spot.name or junction.name
        return
    report.count("Assumed", "shelters that share a node with another are added to it", spot.place)
    if isinstance(places, int) and isinstance(junction.shelter, int):
        junction.shelter += places
    else:
        junction.shelter = "unlimited"
    junction.name = " + ".join(filter(None, (junction.name, spot.name)))[:200]
