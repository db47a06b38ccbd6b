"""Read a planner's list of plots for `site --among`."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evacsim.cli.places import NodeNames
from evacsim.errors import EvacsimError, Message, refusal
from evacsim.files.text import read_text
from evacsim.importers.archives import Unpacker, is_archive
from evacsim.importers.conventions import notation
from evacsim.importers.conventions.column_aliases import is_known
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer, headers
from evacsim.importers.meaning.points import points_of
from evacsim.importers.meaning.positions import gather_positions
from evacsim.importers.meaning.table import Table
from evacsim.importers.options import SNAP, Options
from evacsim.importers.readers.delimited import MAX_MEGABYTES, read_delimited
from evacsim.importers.readers.formats import format_of, is_data
from evacsim.importers.report import Renamed, Report, printable, quoted, some
from evacsim.level.problems import suggestion
from evacsim.level.schema import Level
from evacsim.playback.names import Names


class Plot(NamedTuple):
    """A row of the list: its node, what the list calls it, and the most places that it gives it."""

    node: int
    name: str
    places: float


def read_plots(path: Path, level: Level, names: Names, report: Report) -> list[Plot]:
    """The plots of a table or a GIS file, which gives each by position, id or name."""
    known, plots = NodeNames(level, names), list[Plot]()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            files = [path]
            if is_archive(path):
                files = Unpacker(Path(scratch)).members(path, is_data, False, report)
            for layer in (layer for file in files for layer in _layers(file, known, report)):
                gather_positions(layer, Options(), report)
                table = Table(layer, "shelters", Options(), report)
                located = layer.geometry or table.has("x", "y") or table.has("lon", "lat")
                nodes = _by_position(table, level, report) if located else _by_name(table, known)
                for node, name, most in zip(
                    nodes, _labels(table), table.places("places"), strict=True
                ):
                    if node is not None:
                        plots.append(Plot(node, name, most if isinstance(most, int) else np.inf))
        except EvacsimError as error:
            error.args = (Renamed(error.message, report),)
            raise
    if not plots:
        raise refusal(path, "it lists no plots.")
    return plots


def _layers(path: Path, known: NodeNames, report: Report) -> list[Layer]:
    """The file's tables. A bare list may lack a header, and its spaces and commas part no columns."""
    if (read := format_of(path).read) is read_delimited:
        text = read_text(path, MAX_MEGABYTES)
        lines = {n: line.strip() for n, line in enumerate(text.splitlines(), 1) if line.strip()}
        if lines and 2 * sum(bool(known.nodes(line)) for line in lines.values()) >= len(lines):
            rows: list[list[notation.Cell]] = [[line] for line in lines.values()]
            return [
                _headed(
                    Layer(str(path), path.stem, [str(rows[0][0])], rows[1:], [*lines][1:]), known
                )
            ]
    return [_headed(layer, known) for layer in read(path, Options(), report) if not layer.raster]


def _headed(layer: Layer, known: NodeNames) -> Layer:
    """Where a lone column's header is really its first plot, make it a row."""
    if len(layer.header) == 1 and not layer.geometry:
        first = layer.header[0]
        if known.nodes(first) or not (layer.rows or is_known(first, {})):
            layer.header, layer.rows, layer.numbers = (
                ["node"],
                [[first], *layer.rows],
                [1, *layer.numbers],
            )
    return layer


def _labels(table: Table) -> list[str]:
    """From the column of names, or else the first that has no other use."""
    if not table.has("name") and (spare := table.spare()):
        worded = (
            i
            for i in spare
            if any(not notation.text(row[i]).isdecimal() for row in table.layer.rows)
        )
        table.take("name", next(worded, spare[0]))
    return [printable(name) for name in table.texts("name")]


def _by_position(table: Table, level: Level, report: Report) -> list[int | None]:
    """Each plot stands for the node nearest to it."""
    layer, (points, system) = table.layer, points_of(table, Options(), report)
    at = np.array([point or (np.nan, np.nan) for point in points], dtype=float).reshape(-1, 2)
    nodes = np.array([(node.x, node.y) for node in level.nodes], dtype=float).reshape(-1, 2)
    own = crs.standard(level.crs, "")
    if not system and own and not crs.is_geographic(own) and not np.any(np.abs(at) > (180, 90)):
        system = crs.WGS84
    if not len(nodes) or np.isnan(nodes).any() or (system and not own):
        raise refusal(
            layer.name, "the level does not say where on Earth it is, so list its nodes' ids."
        )
    metres = level.metres or crs.metres_per_unit("" if crs.is_geographic(own) else own)
    reach = SNAP / metres if metres else 0.1 * np.ptp(nodes, axis=0).max()
    with np.errstate(all="ignore"):
        at = crs.convert(at, system or own, own)
    nearest = [int(np.hypot(*(nodes - point).T).argmin()) for point in at]
    if bad := np.flatnonzero(~(np.hypot(*(nodes[nearest] - at).T) <= reach)).tolist():
        labels = _labels(table)
        raise refusal(
            layer.name,
            "these rows have no coordinates, or lie over {reach} from every node: {rows}.",
            reach=f"{SNAP:g} m" if metres else f"{reach:.3g}",
            rows=some(
                (f"{layer.numbers[i]} {quoted(labels[i]) * bool(labels[i])}".strip() for i in bad),
                most=20,
            ),
        )
    return [*nearest]


def _by_name(table: Table, known: NodeNames) -> list[int | None]:
    """From the column of nodes, or else the one that looks most like it. A blank is None."""
    if not table.has("node"):
        table.take("node", _likeliest(table.layer, known))
    cells = table.raw("node")
    bad = [
        i
        for i, cell in enumerate(cells)
        if len(known.nodes(cell)) != 1 and not notation.is_blank(cell)
    ]
    if not bad:
        return [min(known.nodes(cell), default=None) for cell in cells]
    cell = cells[bad[0]]
    hint = suggestion(notation.text(cell), known.names) or Message(".")
    cause = Message("no node is called {name}{hint}", name=quoted(cell), hint=hint)
    if count := len(known.nodes(cell)):
        cause = Message(
            "{count} nodes are called {name}. Give its id.", count=count, name=quoted(cell)
        )
    if others := some((str(table.layer.numbers[i]) for i in bad[1:]), most=20):
        cause = Message("{cause} Check these rows too: {rows}.", cause=cause, rows=others)
    raise refusal(table.layer.place(bad[0]), "{cause}", cause=cause)


def _likeliest(layer: Layer, known: NodeNames) -> int:
    """The column with the most nodes. Numbers from 1 up only count the rows, unless they are alone."""
    columns = {i: [notation.text(row[i]) for row in layer.rows] for i in range(len(layer.header))}
    counting = [str(n + 1) for n in range(len(layer.rows))]
    columns = {i: cells for i, cells in columns.items() if cells != counting} or columns
    hits = {i: sum(bool(known.nodes(cell)) for cell in cells) for i, cells in columns.items()}
    best = [i for i in hits if hits[i] == max(hits.values())]
    worded = [i for i in best if hits[i] and not all(cell.isdecimal() for cell in columns[i])]
    if len(best) > 1 and layer.rows and not worded:
        raise refusal(
            layer.name,
            'no one column gives the plots. Its columns are {headers}. Head the right one "node".',
            headers=headers(layer.header),
        )
    return (worded or best)[0]
