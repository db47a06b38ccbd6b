"""Write small sources, and run `evacsim import` on them."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout

import pytest
import shapely

import evacsim
from evacsim.cli import main
from templates import left_in_english

NODES = "id,x,y,people,shelter\na,0,0,100,\nb,120,0,20,\nc,120,90,0,500\n"
LINKS = "from,to,length,width\na,b,120,2.5\nb,c,90,2\n"


class Desk:
    """A folder to work in. `report` is what the last import printed."""

    def __init__(self, folder, run):
        self.folder, self.run, self.report = folder, run, ""

    def write(self, name, content, encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        content = json.dumps(content) if isinstance(content, dict) else content
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return name

    def tables(self, nodes=NODES, links=LINKS):
        return self.write("nodes.csv", nodes), self.write("links.csv", links)

    def level(self, *words):
        status, self.report, err = self.run("import", *words, "-o", "town.toml")
        assert (status, err) == (0, "")
        return evacsim.load(self.folder / "town.toml")

    def section(self, heading):
        """The lines of the last report under this heading."""
        found = re.search(rf"^{heading}\n((?:  .*\n)*)", self.report, re.M)
        return found[1] if found else ""

    def refusal(self, *words):
        """The one-line message of an import that fails, and leaves the old output alone."""
        self.write("town.toml", "earlier work")
        out, errors = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(errors), pytest.raises(SystemExit) as stop:
            main(["import", *map(str, words), "-o", "town.toml"])
        err = errors.getvalue()
        assert (stop.value.code, out.getvalue()) == (2, "")
        assert (self.folder / "town.toml").read_text() == "earlier work"
        assert err.count("\n") == 1 or "extra" in err
        assert left_in_english(stop.value.__context__) == []
        return err


def roads(level):
    """Each link as (from, to, time, capacity, two_way)."""
    return [(k.from_, k.to, k.time, k.capacity, k.two_way) for k in level.links]


def covers(level, kind, x, y, minute=None):
    """Whether an area of this kind, and of this minute if one is given, holds the point."""
    areas = [area for area in level.areas if area.kind == kind and minute in (None, area.minute)]
    return any(
        sum(shapely.contains_xy(shapely.Polygon(ring), x, y) for ring in area.rings) % 2
        for area in areas
    )


def features(*items, crs="EPSG:32654"):
    """GeoJSON from (coordinates, properties), each a point or a line."""
    return {
        "type": "FeatureCollection",
        **({"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}),
        "features": [
            {
                "type": "Feature",
                "properties": properties,
                "geometry": {
                    "type": "LineString" if isinstance(at, list) else "Point",
                    "coordinates": at,
                },
            }
            for at, properties in items
        ],
    }


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def areas(*items, crs="EPSG:32654"):
    """GeoJSON from (rings, properties)."""
    data = features(*items, crs=crs)
    for feature in data["features"]:
        feature["geometry"]["type"] = "Polygon"
    return data


def overpass(*ways, others=()):
    """An Overpass reply from (points, tags), in thousandths of a degree from 135 E, 33 N."""
    ids = {point: i for i, point in enumerate({p: 0 for line, _ in ways for p in line}, 1)}
    nodes = [
        {"type": "node", "id": id, "lon": 135 + x / 1000, "lat": 33 + y / 1000}
        for (x, y), id in ids.items()
    ]
    lines = [
        {"type": "way", "id": i, "nodes": [ids[point] for point in line], "tags": tags}
        for i, (line, tags) in enumerate(ways, 1)
    ]
    return {"version": 0.6, "elements": [*nodes, *lines, *others]}
