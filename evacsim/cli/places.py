"""Find the roads that a user names, and the plots that a file lists."""

import tempfile
import unicodedata
from collections import defaultdict
from pathlib import Path

import numpy as np

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.files.text import read_text
from evacsim.importers.archives import Unpacker, is_archive
from evacsim.importers.conventions import notation
from evacsim.importers.conventions.column_aliases import is_known
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer, headers, row_of
from evacsim.importers.meaning.points import points_of
from evacsim.importers.meaning.positions import gather_positions
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import SNAP, Options
from evacsim.importers.readers.delimited import MAX_MEGABYTES, read_delimited
from evacsim.importers.readers.formats import format_of, is_data
from evacsim.importers.report import Renamed, Report, quoted
from evacsim.level.problems import suggestion
from evacsim.level.schema import Level
from evacsim.playback.names import Names

Plots = dict[int, str]
"""By node, what the file calls the plot there, if anything."""


class _Known:
    """All that a level's nodes are called."""

    def __init__(self, level: Level, names: Names) -> None:
        self.names = [names.node(i) for i in range(len(level.nodes))]
        self._nodes = defaultdict[str, set[int]](set)
        for i, node in enumerate(level.nodes):
            for name in filter(None, (node.name, node.name_ja, self.names[i])):
                self._nodes[_key(name)].add(i)
        for spelt in (_key, str):
            self._nodes.update({spelt(node.id): {i} for i, node in enumerate(level.nodes)})

    def nodes(self, cell: notation.Cell) -> set[int]:
        """Those with this id, or else this name."""
        return self._nodes.get(text := notation.text(cell)) or self._nodes.get(_key(text), set())


def road_named(level: Level, names: Names, name: str) -> list[int]:
    """Every link of the street or bridge of this name, or the one link of this name or number."""
    links = range(len(level.links))
    streets = ((link.name, link.name_ja) for link in level.links)
    bridges = ((names.bridge(i),) * level.links[i].bridge for i in links)
    single = (
        (names.link(i).replace("↔", "<->").replace("→", "->"), names.link(i), str(i)) for i in links
    )
    for each in streets, bridges, single:
        if found := [i for i, own in enumerate(each) if _key(name) in map(_key, filter(None, own))]:
            return found
    known = {names.bridge(i) if level.links[i].bridge else names.street(i) for i in links}
    known |= {names.street(i) or names.link(i) for i in links}
    within = sorted(each for each in known if _key(name) and _key(name) in _key(each))
    hint = suggestion(within[0] if within else name, known) or Message(".")
    raise EvacsimError("--road: no road is called {name}{hint}", name=quoted(name), hint=hint)


def read_plots(path: Path, level: Level, names: Names, report: Report) -> Plots:
    """The nodes that a table or a GIS file lists, by position, id or name."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            files = [path]
            if is_archive(path):
                files = Unpacker(Path(scratch)).members(path, is_data, False, report)
            known = _Known(level, names)
            layers = [layer for file in files for layer in _layers(file, known, report)]
            plots: Plots = {}
            for layer in (layer for layer in layers if not layer.raster):
                gather_positions(layer, Options(), report)
                table = Table(layer, "shelters", Options(), report)
                located = layer.geometry or table.has("x", "y") or table.has("lon", "lat")
                plots |= _by_position(table, level, report) if located else _by_name(table, known)
        except EvacsimError as error:
            error.args = (Renamed(error.message, report),)
            raise
    if not plots:
        raise refusal(path, "it lists no plots.")
    return plots


def _layers(path: Path, known: _Known, report: Report) -> list[Layer]:
    """The file's tables. In a bare list of names, spaces and commas part no columns."""
    if (read := format_of(path).read) is read_delimited:
        text = read_text(path, MAX_MEGABYTES)
        lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
        if lines and 2 * sum(bool(known.nodes(line)) for _, line in lines) >= len(lines):
            rows: list[list[notation.Cell]] = [[line] for _, line in lines[1:]]
            return [Layer(str(path), path.stem, [lines[0][1]], rows, [n for n, _ in lines[1:]])]
    return read(path, Options(), report)


def _by_position(table: Table, level: Level, report: Report) -> Plots:
    """Each plot stands for the node nearest to it."""
    layer, (points, system) = table.layer, points_of(table, Options(), report)
    if None in points:
        raise refusal(layer.place(points.index(None)), "the plot has no coordinates.")
    at = np.array(points, dtype=float).reshape(-1, 2)
    nodes = np.array([(node.x, node.y) for node in level.nodes], dtype=float).reshape(-1, 2)
    own = crs.standard(level.crs, "")
    if not system and own and not crs.is_geographic(own) and np.all(np.abs(at) <= (180, 90)):
        system = crs.WGS84
    if np.isnan(nodes).any() or (system and not own):
        raise refusal(
            layer.name, "the level does not say where on Earth it is, so list its nodes' ids."
        )
    at = crs.convert(at, system or own, own)
    metres = level.metres or crs.metres_per_unit("" if crs.is_geographic(own) else own)
    reach = SNAP / metres if metres else 0.1 * np.ptp(nodes, axis=0).max()
    plots: Plots = {}
    for i, (point, name) in enumerate(zip(at, table.texts("name"), strict=True)):
        gaps = np.hypot(*(nodes - point).T)
        if not gaps.min() <= reach:
            raise refusal(
                layer.place(i), "the plot is far from every street. Check its coordinates."
            )
        plots[int(gaps.argmin())] = name
    return plots


def _by_name(table: Table, known: _Known) -> Plots:
    """From the column of nodes, or else the one column in which every cell is a node."""
    layer, nodes = table.layer, known.nodes
    columns = [[row[i] for row in layer.rows] for i in range(len(layer.header))]
    places = [layer.place(i) for i in range(len(layer.rows))]
    if table.has("node"):
        cells = table.raw("node")
    elif len(columns) == 1 and (
        nodes(layer.header[0]) or not (layer.rows or is_known(layer.header[0], {}))
    ):
        cells, places = (
            [layer.header[0], *columns[0]],
            [row_of(layer.name, 1), *places],
        )  # no header
    else:
        cells = _likeliest(
            layer, columns, [sum(map(bool, map(nodes, column))) for column in columns]
        )
    plots: Plots = {}
    for cell, place, name in zip(cells, places, [*table.texts("name"), ""], strict=False):
        if len(found := nodes(cell)) > 1:
            raise refusal(
                place,
                "{count} nodes are called {name}. Give its id.",
                count=len(found),
                name=quoted(cell),
            )
        if not found and not notation.is_blank(cell):
            hint = suggestion(notation.text(cell), known.names)
            raise refusal(
                place,
                "no node is called {name}{hint}",
                name=quoted(cell),
                hint=hint or Message("."),
            )
        plots |= dict.fromkeys(found, name if table.has("node") else "")
    return plots


def _likeliest(
    layer: Layer, columns: list[list[notation.Cell]], hits: list[int]
) -> list[notation.Cell]:
    """The column with the most nodes. Numbers from 1 up only count the rows, unless they are alone."""
    counting = [str(n + 1) for n in range(len(layer.rows))]
    rest = [i for i, column in enumerate(columns) if list(map(notation.text, column)) != counting]
    best = [i for i in rest or range(len(columns)) if hits[i] == max(hits[k] for k in rest or [0])]
    worded = [i for i in best if not all(notation.text(cell).isdecimal() for cell in columns[i])]
    if len(best) > 1 and layer.rows and not (worded and hits[best[0]]):
        raise refusal(
            layer.name,
            'no one column gives the plots. Its columns are {headers}. Head the right one "node".',
            headers=headers(layer.header),
        )
    return columns[(worded or best)[0]]


def _key(name: str) -> str:
    """A name without its letter case, accents and spacing."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in letters if not (c.isspace() or "\u0300" <= c <= "\u036f"))
