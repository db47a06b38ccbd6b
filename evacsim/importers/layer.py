"""What a reader finds in a file: rows, perhaps each with a geometry, or else a raster."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from evacsim.importers.conventions.notation import Cell
from evacsim.importers.conventions.tools import Tool
from evacsim.importers.geometry.grid import Grid
from evacsim.importers.geometry.shapes import Geometry
from evacsim.importers.options import Role
from evacsim.importers.report import Text, quoted, some

MAX_ROWS = 1_000_000
MAX_ROADS = 200_000


@dataclass(eq=False)
class Layer:
    """`name` opens messages about it; `label`, the name of its file or sheet, hints at its role."""

    name: str
    label: str
    header: list[str] = field(default_factory=list)
    rows: list[list[Cell]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)  # of each row, as the user's program counts
    geometry: list[Geometry] | None = None
    crs: str = ""
    credit: str = ""
    separator: str = ""
    title: str = ""  # the words above its header, where a sheet has several tables
    role: Role | None = None  # as a flag or its format gives it
    optional: bool = False  # it came with a folder or a workbook, and may be of no use
    aside: Role | None = None  # the role that its file was given for, if only for that
    # What its format lays down.
    dialect: Literal["", "osm", "graph", "tntp", "matsim"] = ""
    tags: Sequence[Mapping[str, Any]] = ()  # of each row, where there are no fixed columns
    settings: Mapping[str, Any] = field(default_factory=dict)  # of the whole file
    raster: Callable[[], Grid] | None = None  # on demand, as a series may not fit in memory
    units: dict[str, str] = field(default_factory=dict)
    directed: bool = False
    tool: Tool = field(default_factory=Tool)  # that wrote its links
    back_header: list[str] | None = None  # for the way back, if that has its own columns

    def place(self, row: int) -> str:
        """Where `rows[row]` is."""
        name = feature_of if self.geometry and not self.separator else row_of
        return name(self.name, self.numbers[row])

    def only(self, rows: Sequence[int]) -> Self:
        """The layer with just these rows."""
        parts = {key: getattr(self, key) for key in ("rows", "numbers", "geometry", "tags")}
        kept: dict[str, Any] = {k: [part[i] for i in rows] for k, part in parts.items() if part}
        return replace(self, **kept)

    def add(self, title: str, cells: Iterable[Cell]) -> None:
        """Add a column."""
        for row, cell in zip(self.rows, cells, strict=True):
            row[len(self.header) :] = [cell]
        self.header.append(title)

    @property
    def has_lines(self) -> bool:
        """Whether its geometry is lines."""
        return self.geometry is not None and self.geometry[0].kind == "line"


def row_of(source: object, number: int) -> str:
    """Where a row of a table is."""
    return Text("{source}, row {number}", source=source, number=number)


def feature_of(source: str, number: int) -> str:
    """Where a feature of a map is."""
    return Text("{source}, feature {number}", source=source, number=number)


def node_of(source: str, id: str) -> str:
    """Where a node of a network is."""
    return Text("{source}, node {id}", source=source, id=id)


def headers(titles: Iterable[str]) -> str:
    """Columns, for a message."""
    return some(map(quoted, filter(None, titles)), most=12) or "none"
