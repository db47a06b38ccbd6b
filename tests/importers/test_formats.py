"""Census areas, mesh codes, lists of shelters, archives, MATSim, the coast and the preview."""

import gzip
import io
import zipfile

import pygame
import pytest
import shapely

from evacsim.draw.theme import THEMES
from evacsim.importers import archives
from evacsim.importers.meaning.mesh import square
from importers.desk import LINKS, NODES, areas, box, covers, features, overpass, roads

STREET = ([(0, 0), (0, 5), (0, 10)], {"highway": "residential", "name": "Quay Lane"})


def shelters(level):
    return {node.name: node.shelter for node in level.nodes if node.shelter is not None}


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_people_are_spread_over_the_streets_inside_their_area(desk):
    lines = [([(0, y), (length, y)], {}) for y, length in ((0, 100), (50, 200), (900, 200))]
    desk.write(
        "roads.json", features(*lines, ([(0, 0), (0, 50), (0, 900)], {"highway": "motorway"}))
    )
    desk.write("tracts.json", areas(([box(-9, -9, 300, 99)], {"POP20": 300})))
    level = desk.level("roads.json", "tracts.json", "--keep-nodes")
    homes = {(node.x, node.y): node.people for node in level.nodes if node.people}
    assert homes == {(0, 0): 50, (100, 0): 50, (0, 50): 100, (200, 50): 100}
    desk.write("tracts.json", areas(([box(-9, -9, 300, 99)], {"V17": 300})))
    assert "--column people=HEADER" in desk.refusal("roads.json", "--people", "tracts.json")


@pytest.mark.parametrize(
    ("code", "corner", "seconds_wide"),
    [
        ("533946", (139.75, 35 + 40 / 60), 450),
        ("5339464", (139.8125, 35 + 42.5 / 60), 225),
        ("533946245", (139.8, 35 + 41 / 60), 90),
        ("53394611", (139.7625, 35.675), 45),
        ("533946112", (139.76875, 35.675), 22.5),
        ("53394611133", (139.7625, 35.678125), 5.625),
    ],
)
def test_mesh_codes(code, corner, seconds_wide):
    ring = square(code)
    assert ring[0] == pytest.approx(corner, abs=1e-9)
    assert (ring[1][0] - ring[0][0]) * 3600 == pytest.approx(seconds_wide)


def test_a_zipped_e_stat_table(desk):
    desk.write("town.json", overpass(STREET))
    head = "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001,T002,T003\n,,,,　人口（総数）,　人口（総数）　男,　０～１４歳人口　総数\n"
    rows = "493540001,1,,493540003,132,64,9\n493540003,2,493540001,,3,1,*\n533946112,0,,,900,1,1\n"
    desk.write("t.zip", zipped({"tblT001101H4935.txt": (head + rows).encode("cp932")}))
    assert sum(node.people for node in desk.level("town.json", "t.zip").nodes) == 135
    for code, cause in (
        ("49354000", "another size"),
        ("302010010", "not a mesh"),
        ("4.9354E+08", "not a mesh"),
    ):
        desk.write("t.csv", f"メッシュコード,人口\n493540001,5\n{code},7\n")
        assert cause in desk.refusal("town.json", "t.csv")


def test_the_national_list_of_shelters(desk):
    desk.write("town.json", overpass(STREET))
    rows = [("港小学校", 300, 1), ("公民館", 80, 0), ("高台", -1, 1)]
    keys = ("P20_002", "P20_005", "P20_008")
    points = [
        ((135, 33 + i / 200), dict(zip(keys, row, strict=True))) for i, row in enumerate(rows)
    ]
    desk.write("P20-12_30.geojson", features(*points, crs=""))
    assert shelters(desk.level("town.json", "P20-12_30.geojson")) == {
        "港小学校": 300,
        "高台": "unlimited",
    }


def placemark(name, lat, extra=""):
    point = f"<Point><coordinates>\n135.0, {lat},0 </coordinates></Point>"
    return f"<Placemark><name>{name}</name>{extra}{point}</Placemark>"


KML = (
    '<?xml version="1.0" encoding="Shift_JIS"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    "<Folder><name>北の避難所</name>"
    + placemark("A", 33, '<ExtendedData><Data name="収容人数"><value>1,200</value></Data></ExtendedData>')
    + placemark("B", 33.003, "<description>住所: 港町&lt;br&gt;収容人数：70人</description>")
    + "</Folder><Folder><name>Shelters, south</name>"
    + placemark("C", 33.006, "<description><![CDATA[<table><tr><td>Capacity</td>\n<td>40</td></tr></table>]]></description>")
    + placemark("", 33.009, '<ExtendedData><SchemaData><SimpleData name="capacity">5</SimpleData></SchemaData></ExtendedData>')
    + f"</Folder><Folder><name>Toilets</name>{placemark('D', 33.008)}</Folder></Document></kml>"
)  # fmt: skip


def test_kml_and_kmz(desk):
    desk.write("town.json", overpass(STREET))
    expected = {"A": 1200, "B": 70, "C": 40, "Quay Lane": 5}
    assert shelters(desk.level("town.json", desk.write("shelters.kml", KML, "cp932"))) == expected
    desk.write("map.kmz", zipped({"doc.kml": KML, "images/icon.png": "x"}))
    assert shelters(desk.level("town.json", "--shelters", "map.kmz")) == expected
    korean = f'<?xml version="1.0" encoding="EUC-KR"?><kml>{placemark("대피소", 33)}</kml>'
    level = desk.level("town.json", desk.write("shelters.kml", korean, "euc_kr"))
    assert shelters(level) == {"대피소": "unlimited"}
    for text, cause in (
        (KML[:-9], "line 7: not valid XML"),
        (KML.replace("33.003", "north"), "feature 2: its geometry is not valid"),
        ("<kml><NetworkLink/></kml>", "follows no links"),
        ('<!DOCTYPE k [<!ENTITY a "b">]><kml/>', "entities"),
    ):
        assert cause in desk.refusal("town.json", desk.write("shelters.kml", text))


def as_xml(reply):
    text = '<osm version="0.6">'
    for each in sorted(
        reply["elements"], key=lambda e: ("node", "way", "relation").index(e["type"])
    ):
        own = " ".join(f'{key}="{each[key]}"' for key in ("id", "lon", "lat") if key in each)
        text += f"<{each['type']} {own}>"
        text += "".join(f'<nd ref="{node}"/>' for node in each.get("nodes", ()))
        text += "".join(f'<member type="way" ref="{m["ref"]}"/>' for m in each.get("members", ()))
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in each.get("tags", {}).items())
        text += f"</{each['type']}>"
    return text + "</osm>"


@pytest.mark.parametrize("form", [dict, as_xml])
def test_tagged_shelters(desk, form):
    pytest.importorskip("osmium")
    point, tsunami = {"emergency": "assembly_point"}, {"assembly_point:tsunami": "yes"}

    def node(id, **tags):
        return {"type": "node", "id": id, "lon": 135, "lat": 33 + (id - 90) / 1000, "tags": tags}

    school = (
        box(0, 6, 1, 7),
        point | tsunami | {"amenity": "school", "capacity": "9", "name": "School"},
    )
    park = {
        "type": "relation",
        "id": 1,
        "members": [{"type": "way", "ref": 3}],
        "tags": point | tsunami | {"name": "Park"},
    }
    others = [
        node(90, name="Bus stop", amenity="shelter"),
        node(91, name="Fire drill", **point, **{"assembly_point:fire": "yes"}),
        node(92, name="Too low", **point, **{"assembly_point:tsunami": "no"}),
        node(93, name="Unmarked", **point),
    ]
    marked = [node(94, capacity="1,200", **point, **tsunami), park]
    desk.write(
        "a.osm", form(overpass(STREET, school, (box(0, 9, 1, 10), {}), others=others + marked))
    )
    expected = {"Quay Lane": 1200, "School": "unlimited", "Park": "unlimited"}
    assert shelters(desk.level("a.osm")) == expected
    assert shelters(desk.level("a.osm", "--no-osm-shelters")) == {}
    desk.write("a.osm", form(overpass(STREET, others=others)))
    assert shelters(desk.level("a.osm")) == {"Unmarked": "unlimited"}
    desk.write("a.osm", form(overpass(STREET, others=[node(900, **point)])))
    assert shelters(desk.level("a.osm")) == {}


def test_shelters_and_the_coast_from_other_containers(desk):
    pytest.importorskip("osmium")
    desk.write("town.json", overpass(STREET))
    hall = {"emergency": "assembly_point", "name": "Hall", "capacity": "40"}
    points = [((135, 33.002), {"amenity": "shelter"}), ((135, 33.008), hall)]
    packed = {"other_tags": ",".join(f'"{key}"=>"{value}"' for key, value in hall.items())}
    node = {"type": "node", "id": 1, "lon": 135, "lat": 33.008, "tags": hall}
    for name, data in (
        ("shelters.geojson", features(*points, crs="")),
        ("points.geojson", features(((135, 33.008), packed), crs="")),
        ("more.osm", as_xml({"elements": [node]})),
    ):
        assert shelters(desk.level("town.json", desk.write(name, data))) == {"Hall": 40}
    for name, data in (
        ("coastline.geojson", features(([(134.998, 32.9), (134.998, 33.1)], {}), crs="")),
        ("more.json", overpass(([(-2, 40), (-2, -40)], {"natural": "coastline"}))),
    ):
        level = desk.level("town.json", desk.write(name, data))
        assert (level.areas[-1].kind, len(level.links)) == ("sea", 1)


def test_archives(desk):
    clean = desk.level(*desk.tables())
    inner = zipped({"data/links.csv": LINKS})
    files = {"UTF-8/nodes.csv": NODES, "Shift-JIS/nodes.csv": NODES, "in.zip": inner}
    desk.write("town.zip", zipped(files | {"__MACOSX/._nodes.csv": "x", "../../notes.pdf": "x"}))
    assert desk.level("town.zip") == clean
    assert "in.zip" in desk.report and "town.zip" in desk.report and "notes.pdf" in desk.report
    assert (
        desk.level("nodes.csv", desk.write("links.csv.gz", gzip.compress(LINKS.encode()))) == clean
    )
    desk.write("a.zip", zipped({"t/links.csv": LINKS, "t/LICENSE": "Copyright 2020 The Town"}))
    assert desk.level("a.zip").credit == "Copyright 2020 The Town"
    desk.write("bad.zip", zipped({"nodes.csv": NODES, "links.csv": LINKS.replace("120", "far")}))
    assert "bad.zip/links.csv, row 2" in desk.refusal("bad.zip").replace("\\", "/")
    assert "cut short" in desk.refusal(desk.write("bad.zip", inner[:-30]))
    assert "no file that import can read" in desk.refusal(
        desk.write("bad.zip", zipped({"a.pdf": "x", "b.doc": "x"}))
    )


def test_archives_past_the_limits(desk, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_MEGABYTES", 1)
    half = zipped({"a.csv": bytes(600_000)})
    for name, content in (
        ("a.zip", zipped({"a.zip": half, "b.zip": half})),
        ("a.zip", zipped({f"{i}.csv": "" for i in range(2001)})),
        ("a.csv.gz", gzip.compress(bytes(2**21))),
    ):
        refused = desk.refusal(desk.write(name, content))
        assert (
            "limit of 2,000 packed files" if b"2000.csv" in content else "limit of 1 MB"
        ) in refused


MATSIM = """<?xml version="1.0"?><!DOCTYPE network SYSTEM "network_v2.dtd"><network><attributes>
<attribute name="coordinateReferenceSystem">EPSG:32654</attribute></attributes><nodes>
<node id="1" x="500000" y="0"/><node id="2" x="500600" y="0"/></nodes><links capperiod="12:00:00">
<link id="a" from="1" to="2" length="600" freespeed="10" capacity="14400" permlanes="2" oneway="1"/>
<link id="b" from="2" to="1" length="600" freespeed="30" capacity="9999" permlanes="1" modes="pt,rail"/>
</links></network>"""


def test_matsim(desk):
    level = desk.level(desk.write("network.xml.gz", gzip.compress(MATSIM.encode())))
    assert (roads(level), level.unit, level.crs) == (
        [("1", "2", 1, 20, False)],
        "cars",
        "EPSG:32654",
    )
    assert roads(desk.level("network.xml.gz", "--mode", "walk")) == [("1", "2", 10, 234, True)]
    desk.write("network.xml", MATSIM.replace('"14400"', '"lots"'))
    assert 'link "a": its capacity must be a number' in desk.refusal("network.xml")


@pytest.mark.parametrize(
    "coast",
    [
        [[(-2, 40), (-2, 5)], [(-2, 5), (-2, -40)]],  # in two pieces, with the land on the left
        [[(-2, -1), (-2, 11)]],  # the wrong way round
        [box(-2, -2, 2, 12)],  # an island
        [box(-2, -200, 200, 200)],  # a large one
    ],
)
def test_the_sea_is_beyond_the_coastline(desk, coast):
    desk.write("a.json", overpass(STREET, *((line, {"natural": "coastline"}) for line in coast)))
    level = desk.level("a.json")

    def drawn_at(metres_east):
        at = shapely.Point(500_000 + metres_east, level.nodes[0].y / 2 + level.nodes[1].y / 2)
        return covers(level, "sea", at.x, at.y)

    assert [drawn_at(x) for x in (-1500, -200, -170, 100)] == [True, True, False, False]


def test_a_coastline_of_no_length_draws_nothing(desk):
    desk.write("a.json", overpass(STREET, ([(-2, 0), (-2, 0)], {"natural": "coastline"})))
    assert desk.level("a.json").areas == ()


def test_the_preview_marks_what_was_dropped(desk):
    def red(*more):
        desk.level(*more, "--people", "9", "--shelter", "135,33", "--preview", "p.png")
        picture = pygame.image.load(desk.folder / "p.png")
        pane = picture.subsurface((0, 0, picture.width * 3 // 4, picture.height))
        return pygame.mask.from_threshold(pane, THEMES["light"].stranded, (9, 9, 9, 255)).count()

    assert red(desk.write("a.json", overpass(STREET))) == 0
    assert red("a.json", desk.write("shelters.csv", "lon,lat,tsunami\n135,33.005,no\n")) > 20
    assert (
        red(desk.write("a.json", overpass(STREET, ([(0, 0), (5, 5)], {"highway": "motorway"}))))
        > 200
    )
    assert ".png" in desk.refusal("a.json", "--preview", "p.gif")


def test_a_shapefile_of_roads_needs_no_dbf(desk):
    raw = pytest.importorskip("pyogrio.raw")
    line = shapely.to_wkb([shapely.LineString([(0, 0), (0, 120)])])
    raw.write(desk.folder / "roads.shp", line, [], [], geometry_type="LineString", crs="EPSG:32654")
    (desk.folder / "roads.dbf").unlink()
    assert [link.time for link in desk.level("roads.shp").links] == [2]
    assert "no .dbf" in desk.section("Check")


def test_matsim_names_its_coordinate_systems_its_own_way(desk):
    assert desk.level(*desk.tables(), "--crs", "WGS84_UTM47S").crs == "EPSG:32747"


def test_a_sumo_network_is_known_for_one(desk):
    file = desk.write("town.net.xml", '<?xml version="1.0"?>\n<net version="1.16"></net>')
    assert "netconvert" in desk.refusal(file)
