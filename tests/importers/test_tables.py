"""Tables as people save them, GMNS and TNTP."""

import os
import subprocess
import sys

import openpyxl
import pytest

import evacsim
from evacsim.files.text import read_text
from importers.desk import LINKS, NODES, roads
from towns import ROOT

# At 1 m/s, and 78 people a minute for each metre of width.
CLEAN = [("a", "b", 2, 195, True), ("b", "c", 1.5, 156, True)]


def test_tables_become_a_level_that_solves(desk):
    level = desk.level(*desk.tables())
    assert roads(level) == CLEAN
    assert level.step == 0.5  # whole minutes would turn 1.5 into 2
    # 78 a step get through b: its own 20 at once, then 78 and 22 of a's from minute 2.
    assert evacsim.solve(level).total_minutes == 20 * 1.5 + 78 * 3.5 + 22 * 4


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (LINKS.replace("\n", "\r\n"), "utf-16"),
        (LINKS.replace(",", "\t"), "utf-8-sig"),
        (LINKS.replace(",", " "), "utf-8"),
        (LINKS.replace(",", ";").replace(".", ","), "cp1252"),
        ("sep=|\n" + LINKS.replace(",", "|"), "utf-8"),
        (LINKS.upper(), "utf-8"),
        ("Roads, 2024\n\n" + LINKS.replace("\nb", "\n,,,\n\nb") + "Total,,210,\n", "utf-8"),
        ("道路台帳\n始点,終点,延長（ｍ）,幅員\na,b,１２０,2.5m\nb,c,90,2\n※注記\n", "cp932"),
        ("# Node1, Node2, Length (km), width_cm\na, b, 0.12, 250\nb, c, 0.09, 200", "utf-8"),
        ("from,to,length,width\n,,km,m\na,b,0.12,2.5\nb,c,0.09,2\n", "utf-8"),
        ('"from","to","length","width",\n"a","b","120","2,5",\n"b","c","90","2",\n', "utf-8"),
    ],
)
def test_an_ordinary_table_reads_as_a_clean_one(desk, text, encoding):
    nodes, _ = desk.tables()
    assert roads(desk.level(nodes, desk.write("links.csv", text, encoding))) == CLEAN


def workbook(desk, **changes):
    book = openpyxl.Workbook()
    book.active.append(["Made for the drill"])
    for title, text in (("Junctions", NODES), ("Sheet2", LINKS)):
        sheet = book.create_sheet(title)
        sheet.append(["Our town"])
        for line in text.splitlines():
            sheet.append([float(c) if c[:1].isdigit() else c or None for c in line.split(",")])
    for cell, value in changes.items():
        sheet[cell] = value
    book.save(desk.folder / "town.xlsx")
    return "town.xlsx"


def test_a_workbook_gives_the_same_level(desk):
    assert desk.level(workbook(desk)) == desk.level(*desk.tables())


def test_a_formula_with_no_result_is_not_a_blank(desk):
    assert 'row 3: the formula "=60*2" has no saved' in desk.refusal(workbook(desk, C3="=60*2"))


def test_a_truncated_workbook(desk):
    data = (desk.folder / workbook(desk)).read_bytes()
    assert "cut short" in desk.refusal(desk.write("town.xlsx", data[: len(data) // 2]))


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (LINKS + "c,d,5,1\n", 'links.csv, row 4: there is no node "d" in nodes.csv'),
        (LINKS + "c,a,far,1\n", 'row 4: length "far" must be a number'),
        (LINKS + "c,a,-5,1\n", 'row 4: length "-5" must be a number from 0 up'),
        (LINKS + "c,a,15", "row 4: it has 3 of 4 cells. Is the file cut short?"),
        (LINKS + 'c,a,"15', "row 4: a quote is not closed"),
        (LINKS + "c,a,150,2,5\n", "row 4: it has 5 cells, and the header has 4"),
        ("from;to;length\na;b;1,200\n", 'row 2: length "1,200" could be 1.200 or 1200'),
        ("from;to;length\na;b;1.200\n", "--decimal point or --decimal comma"),
        ("from,to,length,length\na,b,120,130\n", "columns 3 and 4 could both be the length"),
        ("from,to,length (yd)\na,b,120\n", '"yd" is not a known unit of length'),
        ("from,to,oneway\na,b,maybe\n", 'row 2: oneway "maybe" must be yes, no or -1'),
        ("p,q,length\na,b,120\n", "--column from=HEADER --column to=HEADER"),
        ("from,to,length\na,b,394\nb,c,295\n", "If the lengths are in ft, give --unit length=ft"),
        ("from,to,length\n", "it has no rows"),
        ("", "it is empty"),
        ("<html>Not found</html>", "it is a web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xd8\x01", "it is not text"),
        (b"PK\3\4", "It looks like an Excel workbook"),
    ],
)
def test_a_bad_table_gets_its_place_and_cause(desk, links, message):
    assert message in desk.refusal(*desk.tables(links=links))


def test_each_way_out_works(desk):
    feet = desk.tables(links="p;q;far;width\na;b;393,701;2,5\nb;c;295,276;2\n")
    names = "--column", "from=p", "--column", "to=Q", "--column", "length=far"
    assert roads(desk.level(*feet, *names, "--unit", "length=ft")) == CLEAN
    assert roads(desk.level(*feet, *names[:4], "--column", "length=")) == CLEAN
    far = desk.write("links.csv", "from;to;length\na;b;1,200\n")
    assert desk.level(far, "--decimal", "point").links[0].time == 20
    assert desk.level(far, "--decimal", "comma").links[0].time == 0.02


SHELTERS = (
    "名称,node,災害種別_津波,想定収容人数\n"
    '小学校,a,1,"屋内1,371人／屋外5,470人（面積の1/2）"\n公園,b,1,約300人\n川原,c,,50\n'
)


@pytest.mark.parametrize(("pick", "places"), [("first", 1371), ("last", 5470), ("sum", 6841)])
def test_a_capacity_cell_with_two_numbers(desk, pick, places):
    files = desk.write("links.csv", LINKS), desk.write("list.csv", SHELTERS, "cp932")
    message = desk.refusal(*files)
    assert "list.csv, row 2: 想定収容人数" in message and "holds 2 numbers" in message
    level = desk.level(*files, "--pick", pick)
    assert [node.shelter for node in level.nodes] == [places, 300, None]
    assert (
        "not marked for tsunami (--column tsunami= keeps them): 1 (list.csv, row 4)" in desk.report
    )


@pytest.mark.parametrize("cell", ["2千世帯", "1.200", "300m2", "80世帯", "100-200", "-4"])
def test_a_capacity_that_is_not_plainly_people_is_refused(desk, cell):
    files = desk.write("links.csv", LINKS), desk.write("shelters.csv", f"node,places\na,{cell}\n")
    assert "shelters.csv, row 2: places" in desk.refusal(*files)


def test_people_by_the_row_or_by_count(desk):
    tables = desk.tables(nodes="id,x,y\na,0,0\nb,120,0\nc,120,90\n")
    level = desk.level(*tables, desk.write("agents.csv", "age,node\n5,a\n6,a\n7,c\n"))
    assert [(node.id, node.people) for node in level.nodes if node.people] == [("a", 2), ("c", 1)]
    assert "each row is one person" in desk.report
    census = desk.write("x.csv", "x,y,人口,start\n1,5,30,2\n3,-5,10,6\n")
    level = desk.level(*tables, census)
    assert (level.node("a").people, level.node("a").start) == (40, 3)


def test_a_table_of_unknown_role_needs_a_flag(desk):
    tables, points = desk.tables(), desk.write("points.csv", "x,y\n0,1\n")
    assert "Put --nodes, --people or --shelters before it" in desk.refusal(*tables, points)
    assert desk.level(*tables, "--shelters", points, "--places", 7).node("a").shelter == 7
    assert desk.level(*tables, "--people", points).node("a").people == 101


def test_stated_times_and_directions_stand(desk):
    links = desk.write("links.csv", "from,to,time,capacity (veh/h),two_way\na,b,3,600,no\n")
    assert roads(desk.level(links)) == [("a", "b", 3, 10, False)]
    assert roads(desk.level(links, "--mode", "walk")) == [("a", "b", 3, 10, True)]


def test_what_makes_no_sense_is_reported(desk):
    links = "from,to,length,speed\na,b,120,900\nb,c,90,54\nc,a,9,54\n"
    level = desk.level(*desk.tables(links=links), "--mode", "drive")
    assert [link.time for link in level.links] == [0.288, 0.1, 0.01]  # 25 km/h stands in for 900
    assert "speed where it makes no sense: 1 (links.csv, row 2: 900 km/h)" in desk.report
    assert "links.csv, row 4: 9 m against 150 m" in desk.report


def gmns(desk):
    desk.write(
        "net/config.csv", "dataset_name,short_length,long_length,speed,crs\nX,m,km,kph,32654"
    )
    desk.write("net/node.csv", "node_id,x_coord,y_coord\n1,0,0\n2,1000,0\n3,1000,500\n")
    desk.write(
        "net/link.csv",
        "link_id,from_node_id,to_node_id,directed,geometry_id,length,capacity,free_speed,lanes\n"
        "7,1,2,true,g,1.2,900,60,2\n8,2,3,false,,0.5,600,30,2\n",
    )
    desk.write("net/geometry.csv", 'geometry_id,geometry\ng,"LINESTRING (1000 0, 500 300, 0 0)"\n')
    desk.write("net/movement.csv", "mvmt_id,node_id,capacity\n1,2,500\n")
    return "net"


def test_people_spread_over_a_network_with_no_coordinates(desk):
    level = desk.level(gmns(desk), "--column", "x=", "--column", "y=", "--people", 34)
    assert [(node.x, node.people) for node in level.nodes] == [(None, 12), (None, 17), (None, 5)]


def test_gmns(desk):
    level = desk.level(gmns(desk))
    assert roads(level) == [("1", "2", 1.2, 30, False), ("2", "3", 1, 20, True)]
    assert level.links[0].shape == ((500, 300),)
    assert (level.unit, level.crs, level.credit) == ("cars", "EPSG:32654", "X (GMNS network)")
    assert all(node.shelter is None for node in level.nodes)
    assert roads(desk.level("net", "--mode", "walk")) == [("1", "3", 28.3333, 234, True)]


NET = """<NUMBER OF ZONES> 3
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 5
<END OF METADATA>
~ init term capacity length time b power ;
 1 2 600 1 1 0.15 4 ;
 2 3 600 1 1 0.15 4 ;
 1 4 600 1 4 0.15 4 ;
 4 3 600 1 5 0.15 4 ;
 3 4 600 1 5 0.15 4 ;
"""
TRIPS = "<TOTAL OD FLOW> 10.0\n<END OF METADATA>\nOrigin 1\n 2 : 1.5; 3 : 4.5;\nOrigin 3\n 1 : 4;\n"


def test_tntp_zones_carry_no_through_traffic(desk):
    files = desk.write("a_net.tntp", NET), desk.write("a_trips.tntp", TRIPS)
    plan = evacsim.solve(desk.level(*files, "--shelter", 3))
    assert (plan.saved, plan.total_minutes) == (10, 6 * 9)  # the long way; zone 3's are at home
    desk.write("a_net.tntp", NET.replace("NODE> 4", "NODE> 1"))
    assert evacsim.solve(desk.level(*files, "--shelter", 3)).total_minutes == 6 * 2


@pytest.mark.parametrize(
    ("net", "trips"),
    [
        (NET[:-21], TRIPS),
        (NET[:-6], TRIPS),
        (NET, TRIPS[:-17]),
        (NET, TRIPS[:-4]),
        (NET[:20], TRIPS),
    ],
)
def test_truncated_tntp(desk, net, trips):
    assert "cut short" in desk.refusal(desk.write("a.tntp", net), desk.write("b.tntp", trips))


def test_tables_need_no_gis_extra(desk):
    nodes = "id,経度,緯度,人口\na,141,38,5\nb,141.0014,38,0\nc,141.0014,38.0008,0\n"
    words = [*desk.tables(nodes=nodes), "--shelter", "141.0014,38.0008"]
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['pyproj', 'pyogrio', 'osmium']))\n"
        "from evacsim.cli import main; main()"
    )
    command = [sys.executable, "-c", script, "import", *words, "-o", "bare.toml", "--title", "town"]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONPATH": str(ROOT)})
    assert evacsim.load(desk.folder / "bare.toml") == desk.level(*words)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\n海岸通りの港".encode() + b"\xff", "line 2: the file is UTF-8, but a character"),
        ("name\n北京大街\n".encode("gbk"), "Japanese .EUC-JP., Chinese or Korean"),
        ("name\n해안 도로\n".encode("cp949"), "Japanese .EUC-JP., Chinese or Korean"),
    ],
)
def test_text_in_doubt_is_not_misread(tmp_path, data, message):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(evacsim.EvacsimError, match=message):
        read_text(tmp_path / "a.csv", 1)


def test_a_persons_id_is_not_a_count(desk):
    level = desk.level(*desk.tables(), desk.write("people.csv", "resident_id,node\n7,a\n8,a\n"))
    assert level.node("a").people == 102
    checks = desk.section("Check")
    assert "each row is one person" in checks
    assert "the people of 2 tables are added up" in checks


def test_a_flood_at_minute_0_is_queried(desk):
    desk.level(*desk.tables(nodes="id,people,shelter,floods\na,9,,20\nb,,,0\nc,,50,0\n"))
    assert "under water from minute 0" in desk.section("Check")
