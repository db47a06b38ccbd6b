"""TNTP, the format of the Transportation Networks for Research: net, node and trips files."""

import re
from pathlib import Path

from evacsim.errors import refusal
from evacsim.files.text import read_text
from evacsim.importers.conventions.notation import Cell
from evacsim.importers.files import MAX_TEXT_MEGABYTES
from evacsim.importers.layer import Layer, row_of
from evacsim.importers.options import Options, Role
from evacsim.importers.report import Report, quoted
from evacsim.language import figure

_TAG = re.compile(r"^\s*<([^<>\n]+)>(.*)", re.M)
_TRIPS = re.compile(r"\s*\d+\s*:\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(?:;|$)", re.I)


def read_tntp(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's table: links, nodes, or the trips that start in each zone."""
    text = read_text(path, MAX_TEXT_MEGABYTES)
    tags = {" ".join(key.upper().split()): value.strip() for key, value in _TAG.findall(text)}
    rows = [
        (number, line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(" \t;") and line.lstrip()[0] not in "<~"
    ]
    first = rows[0][1].lower() if rows else ""
    if "NUMBER OF LINKS" in tags and not re.search(r"flow\.", path.name, re.I):
        return [_net(path, tags, rows)]
    if first.startswith("origin"):
        return [_trips(path, tags, rows)]
    if first.startswith("node") or re.search(r"node", path.stem, re.I):
        return [_table(path, "nodes", ["node", "x", "y"], rows[first[:1].isalpha() :])]
    if not re.search(r"flow", path.stem, re.I):
        raise refusal(path, "it is not a TNTP net, node or trips file. Is it cut short?")
    report.say("Dropped", f"{path}: a level has no use for assigned flows")
    return []


def _table(path: Path, role: Role, header: list[str], lines: list[tuple[int, str]]) -> Layer:
    rows: list[list[Cell]] = []
    for number, line in lines:
        words = line.rstrip("; \t").split()
        if len(words) < len(header) or (lines[0][1].endswith(";") and not line.endswith(";")):
            raise refusal(
                row_of(path, number),
                "it must hold {header} and end as the other rows do. Is the file cut short?",
                header=", ".join(header),
            )
        rows.append([*words[: len(header)]])
    numbers = [number for number, _ in lines]
    return Layer(str(path), path.stem, header, rows, numbers, role=role, dialect="tntp")


def _net(path: Path, tags: dict[str, str], lines: list[tuple[int, str]]) -> Layer:
    header = ["init_node", "term_node", "capacity", "length", "free_flow_time"]
    layer = _table(path, "roads", header, lines)
    links, zones, first_through = (
        _whole(path, tags, key) for key in ("NUMBER OF LINKS", "NUMBER OF ZONES", "FIRST THRU NODE")
    )
    if len(lines) != links:
        raise refusal(
            path,
            "it lists {count:,} links, but <NUMBER OF LINKS> is {links:,}. Is the file cut short?",
            count=len(lines),
            links=links,
        )
    layer.settings = {**tags, "zones": zones, "first_through": first_through}
    return layer


def _whole(path: Path, tags: dict[str, str], key: str) -> int:
    text = tags.get(key, "0")
    if not re.fullmatch(r"-?\d{1,12}", text):
        raise refusal(
            path, "<{key}> must be a whole number, not {text}.", key=key, text=quoted(text)
        )
    return int(text)


def _trips(path: Path, tags: dict[str, str], lines: list[tuple[int, str]]) -> Layer:
    layer = _table(path, "people", ["node", "people"], [])
    for number, line in lines:
        if origin := re.match(r"origin\s+(\d+)", line, re.I):
            layer.rows.append([origin[1], 0.0])
            layer.numbers.append(number)
            line = line[origin.end() :]
        if not layer.rows or _TRIPS.sub("", line).strip():
            raise refusal(
                row_of(path, number),
                'it must read "Origin 1" or "2 : 100.0;". Is the file cut short?',
            )
        layer.rows[-1][1] = float(layer.rows[-1][1]) + sum(map(float, _TRIPS.findall(line)))
    total = sum(float(trips) for _, trips in layer.rows)
    stated = re.fullmatch(r"\d+\.?\d*(e[+-]?\d+)?", tags.get("TOTAL OD FLOW", ""), re.I)
    if not total < 1e12 or (stated and abs(float(stated[0]) - total) > 1 + 1e-4 * total):
        raise refusal(
            path,
            "its trips add up to {total}, but <TOTAL OD FLOW> is {stated}. Is the file cut short? If "
            "not, remove that line.",
            total=figure(total),
            stated=tags.get("TOTAL OD FLOW", "missing"),
        )
    return layer
