"""OpenStreetMap, GIS files, coordinate systems and grids of water depth."""

import bz2
import gzip
import sqlite3
import sys
from contextlib import closing

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import evacsim
from evacsim.importers.geometry import crs, utm
from importers.desk import features, roads

POINTS = {1: (141, 38), 2: (141.001, 38), 3: (141.002, 38), 4: (141.002, 38.001)}
POINTS |= {5: (141.003, 38), 6: (141.01, 38.01), 7: (141.0101, 38.01), 8: (141.002, 37.999)}
WAYS = {
    10: ([1, 2, 3, 5], {"highway": "residential", "name": "浜通り", "maxspeed": "20 mph"}),
    11: ([3, 4], {"highway": "primary", "oneway": "-1", "lanes": "2", "width": "10"}),
    12: ([6, 7], {"highway": "service"}),
    13: ([3, 8, 99], {"highway": "steps"}),
    14: ([1, 4], {"highway": "proposed"}),
    15: ([1, 4, 5], {"waterway": "river"}),
}
OVERPASS = {
    "elements": [{"type": "way", "id": i, "nodes": n, "tags": t} for i, (n, t) in WAYS.items()]
    + [{"type": "node", "id": i, "lon": x, "lat": y} for i, (x, y) in POINTS.items()]
}


def osm_xml():
    nodes = "".join(f'<node id="{i}" lon="{x}" lat="{y}"/>' for i, (x, y) in POINTS.items())
    ways = "".join(
        f'<way id="{i}">'
        + "".join(f'<nd ref="{ref}"/>' for ref in refs)
        + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())
        + "</way>"
        for i, (refs, tags) in WAYS.items()
    )
    return f'<?xml version="1.0"?><osm version="0.6">{nodes}{ways}</osm>'.encode()


def osm_files(desk):
    osmium = pytest.importorskip("osmium")
    xml = desk.write("a.osm", osm_xml())
    with osmium.SimpleWriter("a.osm.pbf") as writer:
        for item in osmium.FileProcessor(xml):
            writer.add(item)
    packed = {"a.osm.bz2": bz2.compress(osm_xml()), "a.osm.gz": gzip.compress(osm_xml())}
    return [xml, "a.osm.pbf", *(desk.write(name, data) for name, data in packed.items())]


def test_osm_on_foot(desk):
    level = desk.level(desk.write("a.json", OVERPASS))
    assert [(a, b, c, both) for a, b, _, c, both in roads(level)] == [
        ("1", "3", 3 * 78, True),
        ("3", "5", 3 * 78, True),
        ("4", "3", 10 * 78, True),
        ("3", "8", 1 * 78, True),
    ]
    # A thousandth of a degree is 87.8 m east here, and 111 m north.
    assert [k.time for k in level.links] == pytest.approx([2.927, 1.463, 1.85, 1.85], abs=0.003)
    assert (len(level.links[0].shape), level.links[0].name) == (1, "浜通り")
    assert (level.crs, level.scenery[0].kind) == ("EPSG:32654", "river")
    assert "OpenStreetMap contributors" in level.credit
    for dropped in ("1 island of 1 road", 'way 14: "proposed"', "lacks: 1 (way 13)"):
        assert dropped in desk.report


def test_osm_by_car_and_flags_beat_the_data(desk):
    source = desk.write("a.json", OVERPASS)
    level = desk.level(source, "--mode", "drive")
    assert [(a, b, c, both) for a, b, _, c, both in roads(level)] == [
        ("1", "3", 10, True),
        ("3", "5", 10, True),
        ("4", "3", 50, False),
    ]
    assert level.links[0].time == pytest.approx(175.6 / (20 * 1609.344 / 60), abs=0.001)
    level = desk.level(source, "--mode", "drive", "--speed", 6, "--lanes", "primary=1")
    assert level.links[0].time == pytest.approx(1.756, abs=0.002)
    assert level.links[2].capacity == 25
    assert 'no road has the class "primry"' in desk.refusal(source, "--width", "primry=1")


def test_every_osm_format_gives_the_same_level(desk):
    expected = desk.level(desk.write("a.json", OVERPASS))
    for name in osm_files(desk):
        assert desk.level(name) == expected


def test_truncated_osm(desk):
    for name in [*osm_files(desk), desk.write("a.json", OVERPASS)]:
        data = (desk.folder / name).read_bytes()
        assert "cut short" in desk.refusal(desk.write(name, data[: len(data) * 3 // 4]))
    timed_out = OVERPASS | {"remark": "runtime error: Query timed out"}
    assert "did not finish" in desk.refusal(desk.write("a.json", timed_out))


def test_a_missing_extra_is_named(desk, monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    assert 'needs the "gis" extra' in desk.refusal(desk.write("a.osm", osm_xml()))


X, Y = 500_000, 4_200_000
STREETS = [
    ([(X, Y), (X + 60, Y), (X + 180, Y)], {"路線名": "浜通り", "幅員": 2.0}),
    ([(X + 60, Y), (X + 60, Y + 120)], {"路線名": "坂道", "幅員": 1.0}),
]


def gis_file(name, driver, system="EPSG:32654", **how):
    raw = pytest.importorskip("pyogrio.raw")
    lines = [crs.convert(np.array(line, float), "EPSG:32654", system) for line, _ in STREETS]
    header = list(STREETS[0][1])
    columns = [np.array([row[key] for _, row in STREETS]) for key in header]
    columns[0] = columns[0].astype(object)
    shapes = shapely.to_wkb([shapely.LineString(line) for line in lines])
    raw.write(
        name, shapes, columns, header, driver=driver, geometry_type="LineString", crs=system, **how
    )
    return name


@pytest.mark.parametrize(
    ("name", "driver", "system"),
    [
        ("a.shp", "ESRI Shapefile", "EPSG:32654"),
        ("a.shp", "ESRI Shapefile", "EPSG:6678"),  # Japan's zone X, where X is north
        ("a.gpkg", "GPKG", "EPSG:3857"),  # which stretches lengths by a quarter here
        ("a.gpkg", "GPKG", "EPSG:4301"),  # the Tokyo datum, some 400 m from WGS 84
        ("a.geojson", "GeoJSON", "EPSG:4326"),
    ],
)
def test_any_format_and_coordinate_system_gives_the_same_town(desk, name, driver, system):
    shelters = desk.write("shelters.geojson", features(((X + 120, Y - 5), {"capacity": 9})))
    level = desk.level(gis_file(name, driver, system), shelters)
    assert [link.time for link in level.links] == pytest.approx([1, 1, 1, 2], abs=0.003)
    assert [(k.name, k.capacity) for k in level.links] == [("浜通り", 156)] * 3 + [("坂道", 78)]
    assert level.node(level.links[1].to).shelter == 9


@pytest.mark.parametrize("windows", [False, True])
def test_paths_outside_ascii(desk, monkeypatch, windows):
    (folder := desk.folder / "山田 é").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))  # as for a user of that name
    monkeypatch.setattr("evacsim.importers.readers.osm._OPENS_ANY_NAME", not windows)
    names = [*osm_files(desk), gis_file("a.shp", "ESRI Shapefile"), gis_file("a.gpkg", "GPKG")]
    expected = [desk.level(name).links for name in names]
    for path in list(desk.folder.glob("a.*")):
        path.rename(folder / f"港{path.name}")
    assert [desk.level(folder / f"港{name}").links for name in names] == expected


def test_a_shift_jis_shapefile_with_no_cpg(desk):
    gis_file("a.shp", "ESRI Shapefile", encoding="cp932")
    (desk.folder / "a.cpg").unlink()
    assert [(k.name, k.capacity) for k in desk.level("a.shp").links][1:] == [
        ("浜通り", 156),
        ("坂道", 78),
    ]


@pytest.mark.parametrize("part", ["a.shp", "a.dbf", "a.shx", "a.gpkg"])
def test_truncated_gis_files(desk, part):
    name = gis_file(*(("a.gpkg", "GPKG") if part == "a.gpkg" else ("a.shp", "ESRI Shapefile")))
    data = (desk.folder / part).read_bytes()
    desk.write(part, data[: len(data) // 2])
    assert f"{part}: it is cut short" in desk.refusal(name)


def test_no_reader_follows_a_pointer_to_other_data(desk):
    other = desk.folder / desk.write("other.geojson", features(*STREETS))
    pointer = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}"
    pointer += "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    for name in ("v.shp", "v.gpkg", "v.geojson", "v.vrt"):
        assert "XML other than" in desk.refusal(desk.write(name, pointer))
    linked = features(*STREETS) | {"crs": {"type": "link", "properties": {"href": other.as_uri()}}}
    assert "follows no links" in desk.refusal(desk.write("b.geojson", linked))
    assert "only local files" in desk.refusal(other.as_uri())
    with closing(sqlite3.connect(gis_file("a.gpkg", "GPKG"))) as database:
        database.execute("PRAGMA writable_schema = ON")
        sql = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{other}')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", [sql])
        database.commit()
    assert "points to data outside itself" in desk.refusal("a.gpkg")


def test_the_output_is_never_a_source(desk, run):
    nodes, links = desk.tables()
    before = (desk.folder / links).read_text()
    (desk.folder / "alias.toml").symlink_to(links)
    for words in ([nodes, links, "-o", links], [".", "-o", "alias.toml"]):
        status, _, err = run("import", *words)
        assert status == 2 and "it is the source" in err
    assert (desk.folder / links).read_text() == before


@given(st.floats(-180, 180), st.floats(-79, 83))
def test_our_utm_agrees_with_proj(lon, lat):
    pyproj = pytest.importorskip("pyproj")
    zone = utm.zone_at(lon, lat)
    ours = utm.forward(zone, np.array([[lon, lat]]))
    theirs = pyproj.Transformer.from_crs(4326, zone, always_xy=True).transform(lon, lat)
    assert ours[0] == pytest.approx(theirs, abs=0.002)
    back = utm.inverse(zone, ours)[0]
    assert ((back[0] - lon + 180) % 360 - 180, back[1]) == pytest.approx((0, lat), abs=1e-7)


def test_a_town_on_the_date_line(desk):
    road = features(([(179.9995, -16.8), (-179.9995, -16.8)], {}), crs="")
    assert desk.level(desk.write("a.geojson", road)).links[0].time == pytest.approx(1.78, abs=0.01)


def test_coordinates_that_do_not_fit_are_explained(desk):
    source = desk.write("a.json", OVERPASS)
    assert "Are the two swapped" in desk.refusal(source, "--shelter", "38,141")
    assert "m from the nearest road" in desk.refusal(source, "--shelter", "141.5,38")
    pytest.importorskip("pyproj")  # which knows every system
    assert "not a known coordinate system" in desk.refusal(source, "--crs", "EPSG:99")
    shelters = desk.write("shelters.csv", "lon,lat\n141,38\n")
    assert "as in --crs EPSG:32654" in desk.refusal(*desk.tables(), shelters)


def grid(*rows, corner="xllcorner 0\nyllcorner -50"):
    return f"ncols 3\nnrows 2\n{corner}\ncellsize 100\nNODATA_value 99\n" + "\n".join(rows)


def flooded_street(desk):
    """The water comes from the west, and over the middle of the road before its eastern end."""
    desk.write("w/120s.asc", grid("99 9 9", "0.6 0.2 99"))
    desk.write("w/1200s.asc", grid("9 9 9", "0 0 0.5", corner="XLLCENTER 50\nYLLCENTER 0"))
    desk.write("w/300s.asc", grid("9 9 9", "0 0,7 0"))
    nodes = "id,x,y,people\na,10,0,10\nb,90,0,0\nc,280,0,0\nd,400,0,0\n"
    return *desk.tables(nodes, "from,to\na,b\nb,c\nc,d\n"), "w", "--shelter", "d", "--keep-nodes"


def test_grids_give_floods_and_closes(desk):
    words = flooded_street(desk)
    level = desk.level(*words)
    assert [node.floods for node in level.nodes] == [2, 2, 20, None]
    assert [link.closes for link in level.links] == [2, 2, 20]
    assert evacsim.solve(level).stranded == 10
    level = desk.level(*words, "--depth", 0.65)
    assert [node.floods for node in level.nodes] == [None] * 4
    assert [link.closes for link in level.links] == [None, 5, None]
    assert evacsim.solve(level).stranded == 0  # at 1 m/s they are over by minute 4.5


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("400s.asc", grid("0 0 0", "0"), "it has 4 values, but 2 rows of 3 make 6"),
        ("400s.asc", grid("0 0 0", "0 x 0"), '"x" is not a number'),
        ("400s.asc", "ncols 3\nnrows 2\n", "no valid cellsize"),
        ("400s.asc", grid("0 0 0", "0 0 0", corner="xllcorner 7\nyllcorner 0"), "differ from"),
        ("5min.asc", grid("0 0 0", "0 0 0"), "it is for minute 5, and so is"),
        ("deepest.asc", grid("0 0 0", "0 0 0"), "its name must give its moment"),
        ("30.asc", grid("0 0 0", "0 0 0"), "could be seconds or minutes"),
    ],
)
def test_bad_grids(desk, name, text, message):
    desk.write(f"w/{name}", text)
    assert message in desk.refusal(*flooded_street(desk))
