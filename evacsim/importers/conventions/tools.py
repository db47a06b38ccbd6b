"""What the link tables of other programs mean without saying so."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Tool(NamedTuple):
    """A program, known by its `signs`: patterns that must each match the name of a column."""

    name: str = ""
    signs: str = ""
    units: Mapping[str, str] = {}  # "?" where it is any
    for_cars: bool = False  # its times and capacities are those of cars
    directed: bool = False  # each row is one direction
    lanes_each_way: bool = False


TNTP = Tool("TNTP", "initnode termnode", {"capacity": "/h", "length": "?"}, True, True, True)
GMNS = Tool(
    "GMNS",
    "fromnode(id)? tonodeid linkid|lanes freespeed|directed",
    {"capacity": "/h/lane"},
    for_cars=True,
    lanes_each_way=True,
)
PGROUTING = Tool("pgRouting", "source target cost|costs|reversecost|gid|thegeom|lengthm|tagid")
TOOLS = (
    Tool("MATSim", "freespeed permlanes", {"speed": "m/s", "capacity": "/h"}, True, True, True),
    GMNS,
    Tool("MATSim", "freespeed modes", {"speed": "m/s", "capacity": "/h"}, True, True, True),
    TNTP,
    Tool("OSMnx", "u v osmid traveltime", {"time": "s"}),
    Tool("OSMnx", "osmid reversed traveltime", {"time": "s"}),
    PGROUTING,
    Tool("TransCAD", "dir (ab|ba)\\w+", {"length": "mi", "capacity": "/h"}, True, False, True),
    Tool("TransCAD", "dir id length", {"length": "mi"}),
    Tool("AequilibraE", "anode bnode capacitya.?", {"capacity": "/h"}, True, False, True),
)
SIDES = (
    ("ab", "ba"),
    ("ft", "tf"),
    ("forward", "backward"),
    ("fwd", "bwd"),
    ("_a", "_b"),
    ("_f", "_b"),
)
"""What goes before or after the names of two columns, one for each direction."""
SHUT = 1_000_000
"""A cost below 0, or from this up, closes a direction in pgRouting."""
PGROUTING_WAYS = {"2": "both", "3": "both"}
"""Its codes for "no" and "reversible"."""
_MAIN = "road motorway motorway_link motorway trunk trunk_link primary primary_link secondary"
PGROUTING_CLASSES = {
    file: {
        str(code): "" if name == "-" else name
        for first, names in runs.items()
        for code, name in enumerate(names.split(), first)
    }
    for file, runs in {
        "mapconfig_for_cars.xml": {
            100: f"{_MAIN} secondary_link tertiary tertiary_link residential living_street service",
            117: "unclassified",
        },
        "mapconfig.xml": {
            100: f"{_MAIN} tertiary residential living_street service track pedestrian service - "
            "path cycleway footway path track steps unclassified secondary_link tertiary_link",
            201: "- - - -",  # streets with a cycle lane
            301: "track track track track track",
            401: "-",  # roundabouts
        },
    }.items()
}
"""The classes by number in osm2pgrouting's own configurations, the narrower first."""


def tool_of(names: Iterable[str]) -> Tool:
    """The program that writes columns of these plain names, or else one with no conventions."""
    lines = "\n".join(names)
    for tool in TOOLS:
        if all(re.search(f"^(?:{sign})$", lines, re.M) for sign in tool.signs.split()):
            return tool
    return Tool()
