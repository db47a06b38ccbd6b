"""The words for walkers and cars, and for people who leave late."""

from evacsim.analysis.policies import POLICIES
from evacsim.choices import MODELS
from evacsim.language import figure, tr
from evacsim.level.schema import Level, Link, Node, time_back, ways
from evacsim.plan.prices import is_person
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.playback import Playback


def settings(plan: Plan) -> list[str]:
    """What the plan keeps to, besides the town."""
    level, quickest = plan.level, plan.objective == "quickest" and MODELS[plan.model].optimal
    said = [tr("It aims for the earliest finish.")] * quickest
    said += [tr("The warning is {n} min late.", n=figure(level.delay, 3))] * bool(level.delay)
    return said + [tr("Policy: {name}.", name=tr(POLICIES[level.policy]))] * (level.policy != "mix")


def road_label(link: Link) -> list[str]:
    """A line for each way of travelling on a road. Cars are counted in cars."""
    foot = tr("{time} min, {n}/min") if link.car_time is None else tr("walk {time} min, {n}/min")
    return [
        text.format(time=_times(link, way[0], bool(by_car)), n=figure(way[1], 3))
        for by_car, text in enumerate((foot, tr("drive {time} min, {n} cars/min")))
        if (way := ways(link, bool(by_car)))
    ]


def _slopes(link: Link) -> bool:
    return link.two_way and time_back(link) != link.time and link.capacity > 0


def _times(link: Link, time: float, by_car: bool) -> str:
    """On a slope, the quicker way's and then the slower's."""
    both = sorted([time, time_back(link)]) if _slopes(link) and not by_car else [time]
    return "–".join(figure(each, 3) for each in both)


def slope(playback: Playback, index: int) -> str:
    """Which way is uphill, if a road takes notably longer one way."""
    link, town = playback.level.links[index], playback.town
    down, up = sorted([link.time, time_back(link)])
    if not _slopes(link) or up < 1.05 * down:
        return ""
    top = playback.names.node((town.head if up == link.time else town.tail)[index])
    text = tr("It takes {up} min towards {top}, and {down} min the other way.")
    return text.format(up=figure(up, 3), top=top, down=figure(down, 3))


def road(level: Level, link: Link) -> str:
    """A road's times and capacities."""
    texts = (
        (tr("On foot: {time} min, for {n} a minute."), tr("No walking.")),
        (tr("By car: {time} min, for {n} cars a minute."), tr("No cars.")),
    )
    if not level.per_car:
        text = tr("{time} min long, for {n} a minute.")
        return text.format(time=_times(link, link.time, False), n=figure(link.capacity, 3))
    foot, car = both = ways(link, False), ways(link, True)
    said = [
        text.format(time=_times(link, way[0], by_car), n=figure(way[1], 3)) if way else closed
        for by_car, way, (text, closed) in zip((False, True), both, texts, strict=True)
    ]
    if foot and car and foot[2] != car[2]:
        said.append(tr("One-way for cars.") if foot[2] else tr("One-way on foot."))
    return " ".join(said)


def crowd(playback: Playback, n: int) -> str:
    """How many live at a node, and when they are ready."""
    level, starts, node = playback.level, playback.census.starts, playback.level.nodes[n]
    if not (node.ready or level.ready):
        text = tr("A crowd of {n}, free to leave from minute {start}.")
        return text.format(n=figure(node.people), start=figure(node.start + level.delay, 3))
    steps = starts.step[starts.node == n]
    return tr(
        "A crowd of {n}, who become ready from minute {first} to {last}.",
        n=figure(node.people),
        first=words.minutes(playback.town, steps.min()),
        last=words.minutes(playback.town, steps.max()),
    )


def drivers(playback: Playback, node: Node) -> list[str]:
    """Who drives from an origin."""
    if not (per_car := playback.level.per_car):
        return []
    said = tr(
        "Seats in cars: {seats}. Unable to walk: {riders}.",
        seats=figure(node.cars * per_car),
        riders=figure(node.riders),
    )
    if not playback.solved:
        return [said]
    by_car = playback.plan.origins[node.id].by_car
    return [tr("People who go by car: {n}.", n=figure(by_car, 0)) + " " + said]


def parking(playback: Playback, n: int) -> list[str]:
    """What becomes of cars at a node, and the price of its parking."""
    node, plan = playback.level.nodes[n], playback.plan
    if not playback.level.per_car:
        return []
    if node.shelter is None:
        return [tr("Cars can be left here, and their people walk on.")] * bool(node.parking)
    said = [
        tr("Parking with no limit.")
        if node.parking == "unlimited"
        else tr("Parking for {n} cars.", n=figure(node.parking))
    ]
    if playback.solved:
        said[0] += " " + tr(
            "People who come by car: {n}.", n=figure(plan.shelters[node.id].by_car, 0)
        )
    if plan.level.per_car and plan.prices and node.parking != "unlimited":
        theta = plan.prices.tolls.shelter
        price = theta[n + playback.town.nodes] - theta[n]
        if is_person(price):
            said.append(tr("Parking price: a life for each person's room."))
        else:
            text = tr("Parking price: {n} min for each person's room.")
            said.append(text.format(n=words.minutes(playback.town, price)))
    return said
