"""Made-up towns of any size, crowded enough that both roads and shelters fill."""

import random
from itertools import product
from operator import attrgetter
from typing import Any

from evacsim import Level


def queue_town(side: int = 30, people: int = 39) -> Level:
    """A square grid whose people all queue for one shelter in a corner, 20 to the minute."""
    cells = [(x, y) for x in range(side) for y in range(side)]
    nodes = [{"id": f"{x}-{y}", "x": x, "y": y, "people": people} for x, y in cells]
    nodes[0] |= {"people": 0, "shelter": "unlimited"}
    links = [
        {"from": f"{x}-{y}", "to": f"{a}-{b}", "time": 1, "capacity": 10, "two_way": True}
        for x, y in cells
        for a, b in ((x + 1, y), (x, y + 1))
        if max(a, b) < side
    ]
    return Level(title=f"Queue of {len(cells)} nodes", nodes=nodes, links=links)


def grid_town(side: int, seed: int = 0) -> Level:
    """A square grid with the sea to the east. At side 6 it has the size of the paper's case.

    Two nodes in five are origins, most of them near the sea. The shelters, most of them inland,
    have a fifth more places than there are people.
    """
    r = random.Random(seed)
    cells = [(x, y) for x in range(side) for y in range(side)]
    nodes: dict[tuple[int, int], dict[str, Any]] = {
        (x, y): {"id": f"{x}-{y}", "x": x, "y": y} for x, y in cells
    }
    inland_first = sorted(cells, key=lambda cell: r.random() ** (side / (side - cell[0])))[::-1]
    shelters, rest = inland_first[: 2 * side], inland_first[2 * side :]
    seaward_first = sorted(rest, key=lambda cell: r.random() ** (side / (1 + cell[0])))[::-1]
    origins, people = seaward_first[: 2 * len(cells) // 5], 1850 * side
    for field, chosen, total in (("people", origins, people), ("shelter", shelters, 1.2 * people)):
        shares = [r.uniform(1, 3) for _ in chosen]
        for cell, share in zip(chosen, shares, strict=True):
            nodes[cell][field] = round(total * share / sum(shares))
    links = [
        {
            "from": nodes[x, y]["id"],
            "to": nodes[neighbour]["id"],
            "time": r.randint(1, 4),
            "capacity": r.choice([20, 30, 30, 60]),
            "two_way": True,
        }
        for x, y in cells
        for neighbour in ((x + 1, y), (x, y + 1))
        if neighbour in nodes
    ]
    return Level(title=f"Grid of {len(cells)} nodes", nodes=list(nodes.values()), links=links)


def tiled(level: Level, side: int) -> Level:
    """So many by so many copies of a town, each joined to the next by a road of two minutes."""
    by_x, by_y = (sorted(level.nodes, key=attrgetter(axis)) for axis in "xy")
    width, height = by_x[-1].x - by_x[0].x, by_y[-1].y - by_y[0].y
    road = max(level.links, key=attrgetter("capacity")).replace(time=2, two_way=True, shape=())
    nodes, links = [], []
    for i, j in product(range(side), repeat=2):
        nodes += [
            n.replace(
                id=f"{i}{j}-{n.id}", x=round(n.x + i * width, 2), y=round(n.y + j * height, 2)
            )
            for n in level.nodes
        ]
        links += [
            k.replace(from_=f"{i}{j}-{k.from_}", to=f"{i}{j}-{k.to}", shape=()) for k in level.links
        ]
        for before, ends in ((i and f"{i - 1}{j}", by_x), (j and f"{i}{j - 1}", by_y)):
            if before:
                links.append(
                    road.replace(from_=f"{before}-{ends[-1].id}", to=f"{i}{j}-{ends[0].id}")
                )
    return level.replace(nodes=nodes, links=links)
