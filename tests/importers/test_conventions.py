"""Files as a country's agencies and programs write them, each against the figure that it means."""

import shutil

import numpy as np
import pytest
import shapely

from evacsim.files.text import decode
from evacsim.importers.options import Options
from evacsim.importers.pipeline import import_level
from evacsim.importers.report import Report
from importers.desk import areas, box, features, overpass, roads

OREGON, JAPAN = (-123.92, 45.99), (135.0, 33.0)
LINE = [(0, 0), (1200, 0)]


def streets(at, *rows):
    """Separate streets, each 0.01 degrees of latitude long."""
    lines = [[(at[0] + i / 100, at[1]), (at[0] + i / 100, at[1] + 0.01)] for i in range(len(rows))]
    return features(*zip(lines, rows, strict=True), crs="")


def write_layer(path, driver, count=1, **columns):
    raw = pytest.importorskip("pyogrio.raw")
    lines = [shapely.LineString([(0, 50 * i), (1200, 50 * i)]) for i in range(count)]
    cells = [np.full(count, value) for value in columns.values()]
    shapes = shapely.to_wkb(lines)
    raw.write(
        str(path), shapes, cells, list(columns),
        driver=driver, geometry_type="LineString", crs="EPSG:32654",
    )  # fmt: skip
    return path.name


@pytest.mark.parametrize(
    ("at", "limit", "kmh", "is_doubted"),
    [(OREGON, 25, 40.23, False), (OREGON, 60, 60, True), (JAPAN, 30, 30, False), (JAPAN, 35, 35, True)],
)  # fmt: skip
def test_speeds_follow_the_signs_of_the_country(desk, at, limit, kmh, is_doubted):
    file = desk.write("roads.geojson", streets(at, {"speed": limit}))
    level = desk.level(file, "--mode", "drive")
    assert level.links[0].time == pytest.approx(1.11 / kmh * 60, rel=0.01)
    assert ("may be in mph" in desk.report) == is_doubted


@pytest.mark.parametrize(("at", "width", "metres"), [(OREGON, 30, 9.144), (OREGON, 9, 9), (JAPAN, 30, 30)])  # fmt: skip
def test_a_width_too_great_for_metres_is_in_feet_where_those_are_used(desk, at, width, metres):
    level = desk.level(desk.write("roads.geojson", streets(at, {"width": width})))
    assert level.links[0].capacity == pytest.approx(78 * metres)
    assert ("may be in ft" in desk.report) == (at == JAPAN)


def test_a_map_in_feet_has_its_widths_in_feet(desk):
    file = desk.write("roads.csv", 'wkt,width\n"LINESTRING (0 0, 900 0)",10\n')
    assert desk.level(file, "--unit", "xy=ft").links[0].capacity == pytest.approx(78 * 3.048)


@pytest.mark.parametrize(("codes", "speeds"), [((112, 106), [15, 80]), ((112, 110, 119), [10, 15])])
def test_osm2pgrouting_numbers_its_classes_by_configuration(desk, codes, speeds):
    rows = "".join(f"{i},{i + 1},1000,{code}\n" for i, code in enumerate(codes))
    file = desk.write("ways.csv", f"source,target,length_m,tag_id\n{rows}")
    level = desk.level(file, "--mode", "drive", "--keep-nodes")
    assert [round(60 / link.time) for link in level.links] == speeds


def test_unknown_class_numbers_are_pointed_out(desk):
    desk.level(desk.write("ways.csv", "source,target,length_m,tag_id\n1,2,100,501\n"))
    assert "unknown codes" in desk.report


def test_tiger_edges_are_roads_only_where_their_code_says_so(desk):
    codes = "S1400", "S1720", "H3010", "R1011", "P0001"
    file = desk.write("edges.geojson", streets(OREGON, *({"MTFCC": code} for code in codes)))
    assert [link.capacity for link in desk.level(file, "--keep-nodes").links] == [3 * 78, 78]


def test_a_pair_of_headers_that_a_shapefile_cut_short(desk):
    columns = {"Dir": 0, "AB_Capacit": 1800, "BA_Capacit": 600}
    level = desk.level(write_layer(desk.folder / "roads.shp", "ESRI Shapefile", **columns))
    assert sorted(link.capacity for link in level.links) == [10, 30]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec", "46,0,0,-123,55,12"),
        ("LatD,LatM,LatDir,LonD,LonM,LonDir", "46,0,N,123,55.2,W"),
        ("緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)", "46,0,0,-123,55,12"),
        ("lat,lon,lat_deg,lat_min,lon_deg,lon_min", "46,-123.92,46,0,-123,55"),
        ("coordinates", '"46.0, -123.92"'),
        ("lon/lat", "-123.92 46"),
        ("WKT", "POINT (-123.9200001 46.0000001)"),
    ],
)
def test_a_position_in_six_columns_or_in_one(desk, header, cells):
    town = desk.write("roads.geojson", streets(OREGON, {}))
    level = desk.level(town, desk.write("shelters.csv", f"name,{header}\nHall,{cells}\n"))
    assert len(level.links) == 1
    assert max(level.nodes, key=lambda node: node.y).name == "Hall"


@pytest.mark.parametrize("tail", [b"\0", b"\0\0", bytes(300)])
def test_a_nul_byte_is_named_with_its_line(desk, tail):
    file = desk.write("links.csv", b"from,to,length\na,b,5\n" + tail)
    assert "line 3: it holds a NUL byte" in desk.refusal(file)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_with_no_mark_is_not_taken_for_damage(encoding):
    assert decode("名称,上\n港,1\n".encode(encoding)) == "名称,上\n港,1\n"


def test_a_capacity_alone_makes_no_shelter_beside_a_list_of_them(desk):
    desk.write("town/roads.geojson", features((LINE, {})))
    desk.write("town/hydrants.geojson", features(((0, 0), {"capacity": 1500})))
    assert [node.shelter for node in desk.level("town").nodes if node.shelter] == [1500]
    assert "taken for shelters" in desk.report
    desk.write("town/shelters.csv", "x,y,capacity,hazard\n1200,0,70,tsunami\n600,0,9,landslide\n")
    assert [node.shelter for node in desk.level("town").nodes if node.shelter] == [70]
    assert "hydrants.geojson: left out" in desk.report


def test_centimetres_are_noticed_though_most_of_the_water_is_shallow(desk):
    town = desk.write("roads.geojson", features((LINE, {})))
    grid = "ncols 4\nnrows 1\nxllcorner 0\nyllcorner -150\ncellsize 300\n20 20 30 200\n"
    assert "--unit depth=cm" in desk.refusal(town, desk.write("max.asc", grid), "--arrival", 9)
    assert "--elevation" in desk.refusal(town, desk.write("N38E141.asc", grid), "--arrival", 9)
    level = desk.level(town, desk.write("jpn_ppp.asc", grid))
    assert sum(node.people for node in level.nodes) == 270


def test_an_area_outside_the_hazard_stays_dry(desk):
    town = desk.write("roads.geojson", features((LINE, {})))
    zones = areas(
        ([box(-9, -9, 50, 9)], {"Label": "Yes, Tsunami Hazard Area"}),
        ([box(50, -9, 1300, 9)], {"Label": "No, Outside Hazard Area"}),
    )
    level = desk.level(town, desk.write("hazard.geojson", zones), "--arrival", 9)
    assert [node.x for node in level.nodes if node.floods] == [0]


def test_overpass_ways_with_positions_and_no_node_ids(desk):
    lines = [[(0, 0), (0, 1), (0, 2)], [(0, 1), (1, 1)]]
    ways = [
        {"type": "way", "id": i, "tags": {"highway": "path"}, "geometry": geometry}
        for i, line in enumerate(lines)
        for geometry in [[{"lon": 135 + x / 1000, "lat": 33 + y / 1000} for x, y in line]]
    ]
    level = desk.level(desk.write("town.json", {"elements": ways}))
    assert (len(level.nodes), len(level.links)) == (4, 3)


def test_a_geodatabase_as_a_folder_in_a_folder_and_zipped(desk):
    (desk.folder / "town").mkdir()
    write_layer(desk.folder / "town" / "roads.gdb", "OpenFileGDB", width=2.0)
    shutil.make_archive("packed", "zip", "town")
    for source in "town/roads.gdb", "town", "packed.zip":
        assert [road[2:] for road in roads(desk.level(source))] == [(20, 156, True)]
        assert "Dropped" not in desk.report


@pytest.mark.parametrize(("name", "driver"), [("r.fgb", "FlatGeobuf"), ("r.gdb", "OpenFileGDB")])
def test_half_a_layer_is_refused(desk, name, driver):
    path = desk.folder / write_layer(desk.folder / name, driver, count=200, width=2.0)
    assert len(desk.level(name, "--keep-nodes").links) == 200
    path = max(path.glob("*.gdbtable")) if path.is_dir() else path
    path.write_bytes(path.read_bytes()[:-3000])
    assert "cut short" in desk.refusal(name)


def test_files_that_import_cannot_use_are_named_for_what_they_are(desk):
    pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"
    assert "Git LFS" in desk.refusal(desk.write("roads.shp", pointer))
    assert "GeoPackage" in desk.refusal(desk.write("roads.gml", "<gml/>"))


def test_the_preview_marks_ways_that_their_tags_reject(desk):
    ways = [([(0, 0), (0, 5)], {"highway": "path"}), ([(0, 5), (5, 5)], {"highway": "proposed"})]
    lines = [([(135 + x / 1000, 33 + y / 1000) for x, y in line], tags) for line, tags in ways]
    for name, data in ("a.json", overpass(*ways)), ("b.geojson", features(*lines, crs="")):
        path, report = desk.folder / desk.write(name, data), Report()
        level = import_level([path], Options(preview=True), report)
        [line], end = report.dropped_roads, max(level.nodes, key=lambda node: node.y)
        assert line[0] == pytest.approx((end.x, end.y), abs=0.1)


def test_a_step_too_fine_comes_with_one_that_works(desk, run):
    nodes, links = "id,people,shelter\na,3000,\nb,0,3000\n", "from,to,time,capacity\na,b,11,30\n"
    desk.level(*desk.tables(nodes, links), "--step", 0.001)
    assert "give a coarser --step 0.05" in desk.report
    status, _, err = run("solve", "town.toml")
    assert status == 2
    assert run("solve", "town.toml", "--step", err.split()[-1])[0] == 0


@pytest.mark.parametrize("title", ["SPD_LIMIT", "POSTED_SPE"])
def test_other_names_for_a_speed_limit(desk, title):
    town = desk.write("roads.geojson", features((LINE, {title: 60})))
    assert desk.level(town, "--mode", "drive").links[0].time == 1.2
