"""Road classes and their defaults. docs/importing.md gives the source of each figure."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from evacsim.importers.conventions.words import word_set

WALKING_SPEED = 3.6  # km/h, which is 1 m/s
WALKING_FLOW = 78.0  # people a minute for each metre of width, which is 1.3 a second


class RoadClass(NamedTuple):
    """A width of None closes the class to walkers, and a speed of None to cars."""

    width: float | None  # metres that a crowd can use
    speed: float | None = None  # km/h
    lanes: float = 1  # in each direction
    hourly: float = 600  # cars an hour in each lane


OTHER = RoadClass(3, 25)
CLASSES = {
    "motorway": RoadClass(None, 120, 2, 2000),
    "motorway_link": RoadClass(None, 80, 1, 1500),
    "trunk": RoadClass(6, 80, 1, 2000),
    "trunk_link": RoadClass(4, 50, 1, 1500),
    "primary": RoadClass(6, 80, 1, 1500),
    "primary_link": RoadClass(4, 60, 1, 1500),
    "secondary": RoadClass(5, 30, 1, 1000),
    "secondary_link": RoadClass(4, 30, 1, 1000),
    "tertiary": RoadClass(4, 25),
    "tertiary_link": RoadClass(4, 25),
    "unclassified": RoadClass(3, 45),
    "residential": RoadClass(3, 15),
    "living_street": RoadClass(3, 10, 1, 300),
    "service": RoadClass(2, 10, 1, 300),
    "track": RoadClass(2, 10, 1, 300),
    "pedestrian": RoadClass(3),
    "footway": RoadClass(1.5),
    "cycleway": RoadClass(1.5),
    "path": RoadClass(1),
    "steps": RoadClass(1),
    "parking_aisle": RoadClass(None),  # no through route, and a third of some towns' ways
}
_OTHER_NAMES = {  # s1100 and the like are the US Census Bureau's, in TIGER/Line files
    "motorway": "freeway expressway interstate s1100 高速道路 高速自動車国道 自動車専用道路",
    "motorway_link": "ramp on_ramp off_ramp s1630",
    "primary": "highway 国道 一般国道",
    "secondary": "arterial s1200 県道 都道府県道 主要地方道",
    "tertiary": "collector",
    "residential": "local s1400 市道 町道 村道 市町村道 生活道路",
    "service": "alley s1640 s1730 s1740",
    "parking_aisle": "s1780",
    "cycleway": "s1820",
    "track": "s1500 track_grade1 track_grade2 track_grade3 track_grade4 track_grade5",
    "footway": "sidewalk crosswalk corridor s1710 歩道",
    "path": "bridleway trail s1830 徒歩道",
    "steps": "stairs s1720 階段",
}
NOT_ROADS = word_set(
    "proposed planned construction abandoned disused razed raceway platform "
    "river stream canal ditch drain waterway coastline shoreline contour "
    "boundary rail railway light_rail subway tram ferry pipeline fence wall "
    "河川 水路 鉄道 海岸線 等高線 航路 計画路線 未供用"
)
"""Classes of line that no one can use."""
_TIGER = {"h[1-3]": "waterway", "r1": "railway", "l4|p0|c3|k2": "boundary"}
_STANDARD = {name: kind for kind, names in _OTHER_NAMES.items() for name in names.split()}


@lru_cache(maxsize=1024)
def standard_class(name: str) -> str:
    """OpenStreetMap's name for the class, where we know one.

    >>> standard_class("On-ramp"), standard_class("市道"), standard_class("Farm road")
    ('motorway_link', 'residential', 'farm_road')
    """
    name = "_".join(unicodedata.normalize("NFKC", name).lower().replace("-", " ").split())
    others = (kind for start, kind in _TIGER.items() if re.fullmatch(rf"({start})\d{{3}}", name))
    return _STANDARD.get(name) or next(others, name)
