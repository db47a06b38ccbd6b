"""OpenStreetMap XML (plain, .bz2 or .gz) and PBF through osmium, and Overpass's JSON."""

import bz2
import gzip
import io
import re
import sys
import zlib
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import osm_shelters, osm_tags
from evacsim.importers.files import damaged, head_of
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.layer import Layer, check_road_count
from evacsim.importers.options import Options
from evacsim.importers.report import Report, needs_gis, quoted

_Tagged = tuple[list[int], Mapping[str, str]]
"""The nodes and the tags of a way or a shelter."""
_Ways = dict[int, _Tagged]
_OPENS_ANY_NAME = sys.platform != "win32"  # there osmium takes a name to be in the ANSI code page
_DELETED = re.compile(rb"""<(node|way|relation)((?=[^<>]*\saction=["']delete)[^<>]*)>""")


def read_osm(path: Path, options: Options, report: Report) -> list[Layer]:
    """The file's roads. Ways are read first, so that only their nodes need be kept."""
    try:
        import osmium
    except ImportError:
        raise needs_gis(path, "osmium") from None
    # An absolute path, since osmium hands a name that starts like a URL to curl.
    name, packing = str(path.resolve()), osm_encoding(path)
    data = b"" if name.isascii() or _OPENS_ANY_NAME else path.read_bytes()
    file = osmium.io.FileBuffer(data, packing) if data else osmium.io.File(name, packing)
    ways: _Ways = {}
    points: dict[int, Point] = {}
    barriers: dict[int, Mapping[str, str]] = {}
    deleted = _deleted(path)
    if deleted:
        report.say("Dropped", f"{path}: {len(deleted):,} marked as deleted in JOSM")
    try:
        tagged = osmium.filter.KeyFilter(*osm_tags.KEYS)
        for way in osmium.FileProcessor(file, osmium.osm.WAY).with_filter(tagged):
            is_there = way.visible and f"way {way.id}" not in deleted
            if is_there and osm_tags.is_wanted(tags := dict(way.tags)):
                nodes = list(way.nodes)
                ways[way.id] = [node.ref for node in nodes], tags
                points |= {n.ref: (n.lon, n.lat) for n in nodes if n.location.valid()}
                check_road_count(str(path), len(ways))
        shelters = [each for each in _shelters_in(osmium, file) if each[1]["@id"] not in deleted]
        wanted = {node for ids, _ in [*ways.values(), *shelters] for node in ids}
        for node in osmium.FileProcessor(file, osmium.osm.NODE):
            if node.id in wanted and (location := node.location).valid():
                points[node.id] = location.lon, location.lat
                if "barrier" in node.tags and f"node {node.id}" not in deleted:
                    barriers[node.id] = dict(node.tags)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise damaged(path, error) from None
    return _layers(path, ways, barriers, shelters, points, report)


def _deleted(path: Path) -> set[str]:
    """What the XML marks for deletion, which osmium does not see. Nor does it see a remark."""
    opener: Any = {"osm": open, "osm.gz": gzip.open, "osm.bz2": bz2.open}.get(osm_encoding(path))
    deleted, text = set(), b""
    try:
        with opener(path, "rb") if opener else io.BytesIO() as file:
            while block := file.read(2**20):
                text = text[-2000:] + block
                for kind, rest in _DELETED.findall(text) if b"delete" in text else ():
                    if id := re.search(rb"""\sid=["'](-?\d+)""", rest):
                        deleted.add(f"{kind.decode()} {id[1].decode()}")
                for tag, remark in re.findall(rb"<(remark|error)>([^<]*)<", text):
                    _check_remark(path, remark.decode(errors="replace"), tag == b"error")
    except (OSError, EOFError, zlib.error):
        raise damaged(path) from None
    return deleted


def _check_remark(path: Path, remark: str, is_error: bool = False) -> None:
    if is_error or re.search(r"error|timed out|out of memory|incomplete", remark, re.I):
        raise refusal(
            path,
            "Overpass did not finish: {remark}. Ask for a smaller area.",
            remark=quoted(remark.strip()),
        )


def _shelters_in(osmium: Any, file: Any) -> list[_Tagged]:
    """Each node, way and relation that is tagged as one."""
    shelters: list[_Tagged] = []
    outlines: dict[int, list[int]] = {}  # the nodes of the relation that each way belongs to
    for thing in osmium.FileProcessor(file).with_filter(
        osmium.filter.KeyFilter(*osm_shelters.TAGS)
    ):
        if thing.visible and osm_shelters.is_shelter(tags := dict(thing.tags)):
            kind, nodes = "node", [thing.id]
            if thing.is_way():
                kind, nodes = "way", [node.ref for node in thing.nodes]
            elif thing.is_relation():
                kind, nodes = "relation", []
                outlines |= {member.ref: nodes for member in thing.members if member.type == "w"}
            shelters.append((nodes, tags | {"@id": f"{kind} {thing.id}"}))
    for way in osmium.FileProcessor(file, osmium.osm.WAY) if outlines else ():
        outlines.get(way.id, []).extend(node.ref for node in way.nodes)
    return shelters


def read_overpass(path: Path, data: dict[str, Any], report: Report) -> list[Layer]:
    """The reply's roads. Their nodes may be elements, or inside each way as `out geom` has them."""
    _check_remark(path, str(data.get("remark", "")))
    if not isinstance(data["elements"], list):
        raise refusal(path, 'its "elements" are not a list.')
    ways: _Ways = {}
    points: dict[int, Point] = {}
    barriers: dict[int, Mapping[str, str]] = {}
    unnamed: dict[Point | None, int] = {}
    for number, element in enumerate(data["elements"], 1):
        try:
            if element["type"] == "node" and "lat" in element:
                points[int(element["id"])] = _point(element)
                if "barrier" in (tags := element.get("tags", {})):
                    barriers[int(element["id"])] = {k: str(v) for k, v in tags.items()}
            elif element["type"] == "way" and osm_tags.is_wanted(tags := element.get("tags", {})):
                nodes = [int(node) for node in element.get("nodes", ())]
                if not nodes:  # "out tags geom" gives only their positions
                    line = (_point(at) if at else None for at in element.get("geometry", ()))
                    nodes = [unnamed.setdefault(at, -1 - len(unnamed)) for at in line]
                ways[int(element["id"])] = nodes, {k: str(v) for k, v in tags.items()}
                inline = zip(nodes, element.get("geometry", ()), strict=False)
                points |= {node: _point(at) for node, at in inline if at}
        except (TypeError, ValueError, KeyError, AttributeError, OverflowError):
            raise EvacsimError(
                "{path}, element {number}: it is not a valid node or way.", path=path, number=number
            ) from None
    try:
        shelters = _shelters_among(data["elements"], points)
    except (TypeError, ValueError, KeyError, AttributeError, OverflowError):
        raise refusal(path, "one of its shelters is not a valid element.") from None
    return _layers(path, ways, barriers, shelters, points, report)


def _shelters_among(elements: list[Any], points: dict[int, Point]) -> list[_Tagged]:
    """Those with a position of their own, as `out center` gives, get a point under a new id."""
    outlines = {each["id"]: each.get("nodes", []) for each in elements if each["type"] == "way"}
    shelters: dict[str, _Tagged] = {}
    for each in (each for each in elements if osm_shelters.is_shelter(each.get("tags", {}))):
        ways = [part["ref"] for part in each.get("members", ()) if part["type"] == "way"]
        nodes = [int(node) for way in ways for node in outlines.get(way, ())]
        nodes += [int(each["id"])] if each["type"] == "node" else map(int, each.get("nodes", ()))
        box = each.get("bounds", {})
        corners = [
            {"lon": box[f"{end}lon"], "lat": box[f"{end}lat"]} for end in ("min", "max") if box
        ]
        for at in corners or each.get("geometry") or filter(None, [each.get("center")]):
            nodes.append(id := -(2**62) - len(points))
            points[id] = _point(at)
        place = f"{each['type']} {each['id']}"
        shelters[place] = nodes, {k: str(v) for k, v in each["tags"].items()} | {"@id": place}
    return list(shelters.values())


def _shelter_layers(
    path: Path, shelters: list[_Tagged], points: Mapping[int, Point], report: Report
) -> list[Layer]:
    shapes, tagged = [], []
    for nodes, tags in shelters:
        if parts := [[points[node]] for node in nodes if node in points]:
            shapes.append(Geometry("point", parts))
            tagged.append(tags)
        else:
            report.count("Dropped", "tagged shelters whose nodes the file lacks", tags["@id"])
    layer = Layer(str(path), path.stem, geometry=shapes, crs=crs.WGS84, role="shelters")
    return [replace(layer, dialect="osm", tags=tagged)] if shapes else []


def _point(element: dict[str, Any]) -> Point:
    lon, lat = float(element["lon"]), float(element["lat"])
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError(element)
    return lon, lat


def osm_encoding(path: Path) -> str:
    """What osmium calls the file's packing, were it OpenStreetMap data."""
    head = head_of(path)
    if head[4:15] == b"\x0a\x09OSMHeader":
        return "pbf"
    for magic, name, opener in ((b"BZh", "osm.bz2", bz2.open), (b"\x1f\x8b", "osm.gz", gzip.open)):
        if head.startswith(magic):
            try:
                with opener(path, "rb") as file:
                    inner = file.read(4096)
            except (OSError, EOFError, zlib.error):
                raise damaged(path) from None
            if b"<osm" not in inner:
                raise refusal(path, "it is not OpenStreetMap XML. Unpack it first.")
            return name
    return "osm"


def _layers(
    path: Path,
    ways: _Ways,
    barriers: Mapping[int, Mapping[str, str]],
    shelters: list[_Tagged],
    points: Mapping[int, Point],
    report: Report,
) -> list[Layer]:
    layer, shapes = Layer(str(path), path.stem, crs=crs.WGS84, dialect="osm"), []
    for id, (nodes, tags) in sorted(ways.items()):
        # An extract's edge may cut a way into several runs of nodes.
        runs = [list(run) for present, run in groupby(nodes, points.__contains__) if present]
        if runs != [nodes] and osm_tags.is_road(tags):
            report.count("Dropped", "the parts of ways whose nodes the file lacks", f"way {id}")
        if runs == [nodes] or "highway" in tags or (runs and osm_tags.scenery(tags) == "coast"):
            layer.numbers.append(id)
            shapes.append(Geometry("line", [[points[node] for node in run] for run in runs], runs))
    layer.tags = [*(ways[id][1] for id in layer.numbers), *barriers.values()]
    layer.numbers += barriers
    layer.geometry = shapes + [Geometry("point", [[points[id]]]) for id in barriers]
    return [layer, *_shelter_layers(path, shelters, points, report)]
