"""OpenStreetMap XML (plain, .bz2 or .gz) and PBF through osmium, and Overpass's JSON."""

import bz2
import gzip
import io
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import osm_shelters, osm_tags
from evacsim.importers.files import damaged, head_of
from evacsim.importers.geometry import crs
from evacsim.importers.geometry.shapes import Geometry, Point
from evacsim.importers.layer import MAX_ROADS, Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, check_limit, needs_gis, quoted

_Element = dict[str, Any]
"""A node, way or relation, as Overpass gives it."""
_Elements = dict[str, dict[int, _Element]]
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
    if deleted := _deleted(path):
        report.say("Dropped", f"{path}: {len(deleted):,} marked as deleted in JOSM")
    elements: dict[str, _Element] = {}

    def keep(things: Iterable[Any]) -> None:
        for thing in things:
            element = _element(thing)
            if thing.visible and (place := f"{element['type']} {thing.id}") not in deleted:
                elements[place] = element

    try:
        keys = osmium.filter.KeyFilter(*osm_tags.KEYS, *osm_shelters.TAGS)
        for thing in osmium.FileProcessor(file).with_filter(keys):
            tags = dict(thing.tags)
            if osm_shelters.is_shelter(tags) or (thing.is_way() and osm_tags.is_wanted(tags)):
                keep([thing])
                check_limit(path, len(elements), MAX_ROADS, "roads")
        if wanted := {
            part["ref"] for each in elements.values() for part in each.get("members", ())
        }:
            keep(way for way in osmium.FileProcessor(file, osmium.osm.WAY) if way.id in wanted)
        wanted = {node for each in elements.values() for node in each.get("nodes", ())}
        keep(node for node in osmium.FileProcessor(file, osmium.osm.NODE) if node.id in wanted)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise damaged(path, error) from None
    return read_overpass(path, {"elements": list(elements.values())}, report)


def _element(thing: Any) -> _Element:
    def position(at: Any) -> _Element:
        return {"lon": at.lon, "lat": at.lat} if at.valid() else {}

    element = {"id": thing.id, "tags": dict(thing.tags) if len(thing.tags) else {}}
    if thing.is_node():
        return element | {"type": "node"} | position(thing.location)
    if thing.is_way():
        nodes = list(thing.nodes)
        line = [position(node.location) for node in nodes]
        return element | {"type": "way", "nodes": [node.ref for node in nodes], "geometry": line}
    ways = [{"type": "way", "ref": member.ref} for member in thing.members if member.type == "w"]
    return element | {"type": "relation", "members": ways}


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


def read_overpass(path: Path, data: dict[str, Any], report: Report) -> list[Layer]:
    """The reply's roads. Their nodes may be elements, or inside each way as `out geom` has them."""
    _check_remark(path, str(data.get("remark", "")))
    if not isinstance(data["elements"], list):
        raise refusal(path, 'its "elements" are not a list.')
    elements: _Elements = defaultdict(dict)
    points: dict[int, Point] = {}
    unnamed: dict[Point | None, int] = {}
    for number, each in enumerate(data["elements"], 1):
        try:
            tags = {key: str(value) for key, value in each.get("tags", {}).items()}
            id, nodes = int(each.get("id", 0)), list(map(int, each.get("nodes", ())))
            line = [_point(at) if at else None for at in each.get("geometry") or ()]
            if each["type"] == "node":
                nodes, line = [id], [_point(each) if "lat" in each else None]
            # "out tags geom" gives only positions.
            nodes = nodes or [unnamed.setdefault(at, -1 - len(unnamed)) for at in line]
            points |= {node: at for node, at in zip(nodes, line, strict=False) if at}
            if tags or each["type"] == "way":
                elements[each["type"]][id] = {"tags": tags, "nodes": nodes, **_extent(each)}
        except (TypeError, ValueError, KeyError, AttributeError, OverflowError):
            raise EvacsimError(
                "{path}, element {number}: it is not a valid node or way.", path=path, number=number
            ) from None
    return [_roads(path, elements, points, report), *_shelters(path, elements, points, report)]


def _extent(element: _Element) -> _Element:
    """The ways of a relation, and the points that `out bb` and `out center` give."""
    box = element.get("bounds")
    corners: list[Any] = [
        {"lon": box[f"{e}lon"], "lat": box[f"{e}lat"]} for e in ("min", "max") if box
    ]
    ways = [int(part["ref"]) for part in element.get("members", ()) if part["type"] == "way"]
    return {
        "ways": ways,
        "at": [_point(at) for at in filter(None, corners or [element.get("center")])],
    }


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


def _roads(path: Path, elements: _Elements, points: Mapping[int, Point], report: Report) -> Layer:
    """The ways that are roads or scenery, and the barriers."""
    found = []
    for id, way in sorted(elements["way"].items()):
        nodes, tags = way["nodes"], way["tags"]
        # An extract's edge may cut a way into several runs of nodes.
        runs = [list(run) for present, run in groupby(nodes, points.__contains__) if present]
        if runs != [nodes] and osm_tags.is_road(tags):
            report.count("Dropped", "the parts of ways whose nodes the file lacks", f"way {id}")
        is_usable = runs == [nodes] or (runs and osm_tags.scenery(tags) == "coast")
        if "highway" in tags or (is_usable and osm_tags.is_wanted(tags)):
            found.append((id, tags, Geometry("line", [[points[n] for n in r] for r in runs], runs)))
    for id, node in elements["node"].items():
        if "barrier" in node["tags"] and id in points:
            found.append((id, node["tags"], Geometry("point", [[points[id]]])))
    layer = Layer(str(path), path.stem, crs=crs.WGS84, dialect="osm")
    layer.numbers, layer.tags = [id for id, _, _ in found], [tags for _, tags, _ in found]
    layer.geometry = [shape for _, _, shape in found]
    return layer


def _shelters(
    path: Path, elements: _Elements, points: Mapping[int, Point], report: Report
) -> list[Layer]:
    shapes, tagged = [], []
    for kind, group in elements.items():
        for id, each in group.items():
            if not osm_shelters.is_shelter(each["tags"]):
                continue
            whole = [each, *filter(None, map(elements["way"].get, each["ways"]))]
            at = [points[node] for part in whole for node in part["nodes"] if node in points]
            if at := at + each["at"]:
                shapes.append(Geometry("point", [[point] for point in at]))
                tagged.append(each["tags"] | {"@id": f"{kind} {id}"})
            else:
                report.count(
                    "Dropped", "tagged shelters whose nodes the file lacks", f"{kind} {id}"
                )
    layer = Layer(str(path), path.stem, geometry=shapes, crs=crs.WGS84, role="shelters")
    return [replace(layer, dialect="osm", tags=tagged)] if shapes else []
