"""What is listed twice, is not roads, is incomplete or is oddly written, and the way to a road."""

import zipfile

import openpyxl
import pytest

import evacsim
from importers.desk import LINKS, features, roads

X = 500_000
STREETS = [([(X, 0), (X + 60, 30), (X + 120, 0)], {}), ([(X + 120, 0), (X + 120, 90)], {})]
ROAD = features(([(X, 0), (X + 600, 0)], {}))


def moved(items, metres=0, way=1):
    return [([(x + metres, y) for x, y in line[::way]], tags) for line, tags in items]


def places(level):
    return sorted(node.shelter for node in level.nodes if node.shelter is not None)


@pytest.mark.parametrize("again", [moved(STREETS), moved(STREETS, way=-1)])
def test_a_street_listed_twice_counts_once(desk, again):
    once = desk.level(desk.write("roads.geojson", features(*STREETS)))
    assert desk.level(desk.write("roads.geojson", features(*STREETS, *again))) == once


def test_two_way_rows_for_each_direction(desk):
    links = "u,v,oneway,length\na,b,False,60\nb,a,False,60\na,b,False,120\n"
    level = desk.level(desk.write("edges.csv", links), "--keep-nodes")
    assert roads(level) == [("a", "b", 1, 234, True), ("a", "b", 2, 234, True)]
    hill = "from,to,two_way,time,capacity\na,b,yes,1,9\nb,a,yes,2,9\n"
    level = desk.level(desk.write("edges.csv", hill), "--keep-nodes")
    assert roads(level) == [("a", "b", 1, 9, False), ("b", "a", 2, 9, False)]


def test_the_same_roads_in_two_files(desk):
    first = desk.write("roads.geojson", features(*STREETS))
    spur = [(X + 120, 90), (X + 120, 150)], {}
    second = desk.write("streets.geojson", features(*moved(STREETS, 0.5), spur))
    assert len(desk.level(first, second, "--keep-nodes").links) == 3
    desk.write(second, features(*moved(STREETS, 8)))
    assert "Import one of them" in desk.refusal(first, second)
    assert "Import one of them" in desk.refusal(first, desk.write("links.csv", LINKS))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (f"Quay School,{X},0,100", [100]),
        (f"QUAY SCHOOL,{X + 40},5,", [100]),
        (f"Skerrow Quay School,{X + 40},5,80", [80]),
        (f"浜小学校,{X},2,100", [100]),
        (f"Quay Hall,{X},0,30", [130]),
        (f"Quay School,{X + 600},0,100", [100, 100]),
    ],
)
def test_a_shelter_in_two_lists(desk, row, expected):
    town = desk.write("town shelters.csv", f"name,x,y,places\nQuay School,{X},0,100\n")
    county = desk.write("county shelters.csv", f"name,x,y,places\n{row}\n")
    assert places(desk.level(desk.write("roads.geojson", ROAD), town, county)) == expected


def test_a_shelter_that_one_list_rules_out_is_not_brought_back_by_another(desk):
    county = desk.write(
        "a shelters.csv", f"name,x,y,places\nHall,{X + 9},0,5\nHill,{X + 600},0,9\n"
    )
    town = desk.write("b shelters.csv", f"name,x,y,tsunami\nHall,{X},0,no\n")
    assert places(desk.level(desk.write("roads.geojson", ROAD), county, town)) == [9]


def test_the_same_people_in_two_forms(desk):
    table = desk.write("people.csv", f"x,y,people\n{X},0,7\n{X + 600},0,9\n")
    layer = desk.write("people.geojson", features(((X + 600, 0), {"pop": 9}), ((X, 1), {"pop": 7})))
    level = desk.level(desk.write("roads.geojson", ROAD), table, layer)
    assert sum(node.people for node in level.nodes) == 16


LINE = [(X, 0), (X + 120, 90)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rivers.geojson", features((LINE, {"width": 20}))),
        ("layer2.geojson", features((LINE, {"ELEV": 10}))),
        ("sketch.geojson", features((LINE, {}))),
        ("lines.geojson", features((LINE, {"type": "railway", "speed": 90}))),
        ("od.csv", "from,to,trips\n1,2,30\n"),
        ("a.csv", f'o_zone_id,d_zone_id,geometry\n1,2,"LINESTRING ({X} 0, {X + 120} 90)"\n'),
        ("nextlink.csv", "1,2,2\n1,2,3\n"),
        ("log.csv", 'ran at noon\n"and then\n'),
        ("settings.json", {"seed": 1}),
        ("shelters.xls", "old"),
        ("notes.docx", "words"),
    ],
)
def test_a_folders_other_files_are_named_and_are_not_roads(desk, name, content):
    desk.write("in/roads.geojson", features(*STREETS))
    alone = desk.level("in")
    desk.write(f"in/{name}", content)
    assert desk.level("in") == alone
    assert name in desk.section("Dropped") + desk.section("Check")


def test_rivers_alone_are_refused(desk):
    assert "does not hold the roads" in desk.refusal(desk.write("rivers.geojson", ROAD))


@pytest.mark.parametrize(
    "note",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"numberMatched": 2},
    ],
)
def test_one_page_of_a_download(desk, note):
    assert "incomplete" in desk.refusal(desk.write("roads.geojson", ROAD | note))


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "=SUM(B2)"])
def test_a_formula_or_its_error_is_no_count(desk, cell):
    people = desk.write("people.csv", f"node,people\na,{cell}\n")
    assert "row 2: the formula" in desk.refusal(*desk.tables(), people)


def test_a_formula_with_a_placeholder_for_its_result(desk):
    book = openpyxl.Workbook()
    for row in ["node", "people"], ["a", "=90+30"]:
        book.active.append(row)
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as old, zipfile.ZipFile("people.xlsx", "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v />", b"<v>0</v>")
            new.writestr(name, part.replace(b"<v></v>", b"<v>0</v>").replace(b"<v/>", b"<v>0</v>"))
    assert '"=90+30" has no saved result' in desk.refusal(*desk.tables(), "people.xlsx")


def shelters(desk, text, *flags):
    files = desk.write("links.csv", LINKS), desk.write("shelters.csv", text)
    return places(desk.level(*files, "--places", 7, *flags))


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("places", "1.2万人", 12000),
        ("places", "約2千500人", 2500),
        ("places", "1.5k", 1500),
        ("収容人数(千人)", "1.25", 1250),
        ("想定収容人", "30", 30),
        *(("places", code, 7) for code in ("-1", "-9999", "99999", "未定")),
    ],
)
def test_counts(desk, header, cell, expected):
    assert shelters(desk, f"node,{header}\na,{cell}\n") == [expected]


@pytest.mark.parametrize(
    ("header", "fit", "unfit"),
    [
        ("tunami", "1", "0"),
        ("津波", "○(2階以上)", "△"),
        ("災害種別(津波)", "3階以上", "－"),
        ("津波対応", "O", "X"),
        ("tsunami_safe", "x", "no"),
        ("対象災害", "地震・津波", "洪水・地震"),
    ],
)
def test_suitability(desk, header, fit, unfit):
    assert shelters(desk, f"node,places,{header}\na,1,{fit}\nb,2,{unfit}\n") == [1]


def test_a_column_that_may_be_the_suitability_is_never_overlooked(desk):
    files = desk.write("links.csv", LINKS), desk.write("shelters.csv", "node,津波避難ビル\na,○\n")
    assert "--column tsunami=" in desk.refusal(*files)


@pytest.mark.parametrize(
    "header",
    [
        "node,定員,災害種別,\n,,洪水,津波",
        "node,定員,災害種別,災害種別\nnode,定員,洪水,津波",
        ",定員,災害種別,\nnode,,洪水,津波",
    ],
)
def test_a_header_of_two_rows(desk, header):
    assert shelters(desk, f"一覧\n{header}\na,1,×,○\nb,2,○,×\nc,〃,○,○\n") == [1, 2]


@pytest.mark.parametrize(
    "at",
    [
        "33°00′36″,135°00′36″",
        "北緯33度0.6分,東経135度0分36秒",
        "33.01N,135.01E",
        "330036,1350036",
        "33010000,135010000",
        "135.01,33.01",
    ],
)
def test_degrees(desk, at):
    street = desk.write("roads.geojson", features(([(135, 33.01), (135.01, 33.01)], {}), crs=None))
    level = desk.level(street, desk.write("shelters.csv", f"lat,lon\n{at}\n"))
    assert [node.shelter for node in level.nodes] == [None, "unlimited"]


def test_north_first(desk):
    pytest.importorskip("pyproj")
    flags = "--crs", "EPSG:6674"
    plane = "-330662.52,-92495.66", "-330108.02,-92490.44"
    for nodes, shelter in [
        ("id,lon,lat\na,135.01,33.015\nb,135.01,33.02\n", f"X,Y\n{plane[1]}\n"),
        (f"id,X,Y\na,{plane[0]}\nb,{plane[1]}\n", "lon,lat\n135.01,33.02\n"),
    ]:
        files = *desk.tables(nodes, "from,to\na,b\n"), desk.write("shelters.csv", shelter)
        level = desk.level(*files, *flags)
        assert level.node("b").shelter and level.node("b").y > level.node("a").y + 500


@pytest.mark.parametrize(
    ("home", "shelter", "flags", "minutes"),
    [
        ((90, -360), (600, 0), (), 6 + 8.5),
        ((0, 60), (600, 0), ("--start", 5), 5 + 1 + 10),
        ((0, 0), (300, 120), (), 5 + 2),
        ((0, -400), (600, 200), ("--mode", "drive", "--speed", 12), 2 + 3 + 1),
    ],
)
def test_the_way_to_the_road_takes_time(desk, home, shelter, flags, minutes):
    people = desk.write("people.csv", f"x,y,people\n{X + home[0]},{home[1]},2\n")
    at = f"{X + shelter[0]},{shelter[1]}"
    level = desk.level(
        desk.write("roads.geojson", ROAD), people, "--shelter", at, "--step", 0.5, *flags
    )
    assert evacsim.solve(level).total_minutes == 2 * minutes


def test_short_walks_add_up_though_the_step_is_coarse(desk):
    homes = "".join(f"{X + 50 * i},15,1\n" for i in range(12))  # a quarter of a minute each
    people = desk.write("people.csv", "x,y,people\n" + homes)
    level = desk.level(desk.write("roads.geojson", ROAD), people, "--step", 1)
    assert sum(node.start for node in level.nodes) == 3


def test_a_nearest_node_is_not_where_people_are(desk):
    tables = desk.tables("id,x,y,shelter\na,0,0,\nb,120,0,9\n", "from,to\na,b\n")
    people = desk.write("people.csv", "x,y,nearest_node,people\n0,-180,a,1\n")
    assert evacsim.solve(desk.level(*tables, people)).total_minutes == 3 + 2


def test_a_shelter_listed_again_for_another_use(desk):
    rows = f"name,x,y,places\nQuay School,{X},0,100\nQuay School,{X + 40},0,100\n"
    level = desk.level(desk.write("roads.geojson", ROAD), desk.write("shelters.csv", rows))
    assert places(level) == [100]
