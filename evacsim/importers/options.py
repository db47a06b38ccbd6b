"""What the user says about the data. `evacsim import --help` describes each flag."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from evacsim.importers.geometry.shapes import Point

Mode = Literal["walk", "drive"]
Modes = Literal["walk", "drive", "both"]
Pick = Literal["first", "last", "sum"]
Decimal = Literal["point", "comma"]
Role = Literal["roads", "nodes", "people", "shelters", "flood", "arrival", "districts", "elevation"]
Places = int | Literal["unlimited"]

SNAP = 500.0
DEPTH = 0.5
PER_CAR, SEATS, RIDERS = 2, 80, 5  # for both modes: people, and percentages of them


@dataclass(frozen=True)
class Options:
    """The flags of `evacsim import`."""

    mode: Modes | None = None
    # How to read the files.
    roles: Mapping[Path, Role] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    decimal: Decimal | None = None
    pick: Pick | None = None
    crs: str = ""
    # By road class, where "" stands for every class.
    speed: Mapping[str, float] = field(default_factory=dict)
    width: Mapping[str, float] = field(default_factory=dict)
    lanes: Mapping[str, float] = field(default_factory=dict)
    flow: Mapping[str, float] = field(default_factory=dict)
    # With both modes, where `speed` and `flow` are the walkers'.
    car_speed: Mapping[str, float] = field(default_factory=dict)
    car_flow: Mapping[str, float] = field(default_factory=dict)
    seats: float | None = None
    riders: float | None = None
    parking: Places | None = None
    # People and shelters.
    people: int | None = None
    outline: Any = None  # the shapely area, in degrees, that they live within
    per_car: float | None = None
    start: float | None = None
    ready: tuple[tuple[float, float], ...] = ()
    shelters: tuple[tuple[str | Point, Places | None], ...] = ()
    places: int | None = None
    snap: float = SNAP
    osm_shelters: bool = True
    # The water.
    depth: float = DEPTH
    arrival: float | None = None
    dry_ground: bool | None = None
    # The level.
    preview: bool = False
    keep_nodes: bool = False
    step: float | None = None
    title: str = ""
    credit: str = ""
