"""Which way each road of a table runs."""

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import notation, osm_tags, words
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.geometry.shapes import Point
from evacsim.importers.meaning.table import Table
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Road

Way = int | tuple[int, int]
"""0 for both ways, 1 for from-to, -1 for to-from, or the compass direction of a one-way road."""
CLOSED = 2
"""The way of a road that cars may not use at all."""


def ways_of(table: Table, roads: list[Road], by_id: bool, report: Report) -> list[Way]:
    """As a column says, or else the tags, the format or the other rows."""
    layer = table.layer
    ways: list[Way | None] = [None] * len(roads)
    if table.has("two_way"):
        ways = [int(not both) for both in table.flags("two_way")]
    elif table.has("oneway"):
        column = table.each("oneway", notation.identifier)
        codes = _codes(table, {word.lower() if word else "" for word in column})
        known = {word: codes.get(word.lower(), _way(word)) for word in set(column) if word}
        ways = [known[word] if word else None for word in column]
        for i, word in enumerate(column):
            if word and ways[i] is None and not (layer.tags and table.title("oneway") == "oneway"):
                raise table.error(
                    i, "oneway", "must be yes, no or -1. To ignore the column: --column oneway="
                )
    for i, tags in enumerate(layer.tags):
        if ways[i] is None:
            ways[i] = osm_tags.direction(tags) or None
    blank: Way = int(layer.directed)
    if by_id and not layer.directed and all(way is None for way in ways):
        pairs = {(road.a, road.b) for road in roads}
        twinned = sum((road.b, road.a) in pairs for road in roads)
        blank = int(2 * twinned > len(roads))
        report.say(
            "Assumed",
            f"{layer.name}: each row is {'one direction' if blank else 'a two-way road'}, "
            f"as {twinned:,} of {len(roads):,} have a row for the way back (a oneway column decides)",
        )
    return [blank if way is None else way for way in ways]


def _codes(table: Table, used: set[str]) -> dict[str, Way]:
    """What the letters mean that could be words too: F for false or forward, N for no or none."""
    is_geofabrik = "fclass" in map(plain, table.layer.header)
    if used & {"ft", "tf"} or ("n" in used and used & {"f", "t", "b"}):  # ArcGIS
        return {"f": 1, "t": -1, "n": CLOSED}
    if "b" in used or is_geofabrik or table.title("oneway").lower() == "dir_travel":
        return {"f": 1, "t": -1}
    if used == {"n", ""}:
        raise refusal(
            table.layer.name,
            'N under {title} could be "not one-way", or ArcGIS\'s "no travel". For the first '
            'give --column oneway= and for the second write "closed".',
            title=quoted(table.title("oneway")),
        )
    return {}


def _way(word: str) -> Way | None:
    name = plain(word)
    if word == "-1" or name in words.BACKWARD:
        return -1
    for way, names in (1, words.FORWARD), (0, words.BOTH), (CLOSED, words.CLOSED):
        if name in names:
            return way
    one_way = notation.yes_or_no(word)
    return words.COMPASS.get(name.removesuffix("bound")) if one_way is None else int(one_way)


def is_backward(way: Way, line: list[Point]) -> bool:
    """Whether the road runs against its line."""
    if isinstance(way, int):
        return way < 0
    if not line:
        raise EvacsimError("A one-way road has a compass direction, but the nodes have no x and y.")
    return (line[-1][0] - line[0][0]) * way[0] + (line[-1][1] - line[0][1]) * way[1] < 0
