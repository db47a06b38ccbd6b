"""Each program's conventions, and the cross-checks that find a unit."""

import pytest

from importers.desk import features, roads

NODES = "id,x,y\n1,500000,0\n2,500400,0\n3,500400,600\n4,500000,600\n"
DRIVE = "--mode", "drive"
AT_30 = [0.8, 1.2, 0.8]  # the minutes for 400, 600 and 400 m at 30 km/h
ON_FOOT = pytest.approx([400 / 60, 10, 400 / 60], abs=1e-3)


def level_of(desk, header, rows, *flags, mapped=True):
    """Three links in a row, each with these further cells."""
    links = header + "\n" + "".join(f"{i},{i + 1},{row}\n" for i, row in enumerate(rows, 1))
    words = [desk.write("links.csv", links), "--keep-nodes", *flags]
    if mapped:
        words += [desk.write("nodes.csv", NODES), "--crs", "EPSG:32654"]
    return desk.level(*words)


def times(level):
    return [link.time for link in level.links]


@pytest.mark.parametrize("mapped", [True, False])
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("u,v,osmid,length,travel_time", "7,400,48 8,600,72 9,400,48"),
        ("u,v,osmid,length,travel_tim", "7,400,48 8,600,72 9,400,48"),
        ("u,v,osmid,length,travel_time", "7,400,0.8 8,600,1.2 9,400,0.8"),
        ("from,to,length,time", "400,48 600,72 400,48"),
        ("from,to,length,time,speed", "400,0.013333,30 600,0.02,30 400,0.013333,30"),
        ("from,to,length,time", "0.4,0.8 0.6,1.2 0.4,0.8"),
        ("from,to,Meters,Seconds", "400,48 600,72 400,48"),
        ("from,to,length,time", "400,0:00:48 600,1分12秒 400,48s"),
        ("from,to,length,time", "400,0:48 600,1:12 400,0:48"),
        ("from,to,length,freespeed,permlanes", "400,8.3333,1 600,8.3333,1 400,8.3333,1"),
        ("from,to,length,speed", "400,8.3333 600,8.3333 400,8.3333"),
        ("from,to,Miles,speed", "0.24855,18.641 0.37282,18.641 0.24855,18.641"),
        ("from,to,LengthKm,KPH", "0.4,30 0.6,30 0.4,30"),
        ("source,target,gid,length,length_m,cost_s,reverse_cost_s", "1,.004,400,48,48 2,.005,600,72,72 3,.004,400,48,48"),
    ],
)  # fmt: skip
def test_the_same_drive_however_it_is_written(desk, header, rows, mapped):
    level = level_of(desk, header, rows.split(), *DRIVE, mapped=mapped)
    assert times(level) == pytest.approx(AT_30, abs=1e-3)


@pytest.mark.parametrize(("unit", "size"), [("km", 1000), ("ft", 0.3048), ("mi", 1609.344)])
def test_the_map_gives_the_unit_of_length(desk, unit, size):
    assert times(level_of(desk, "from,to,length", [m / size for m in (400, 600, 400)])) == ON_FOOT
    assert f"the length is read in {unit}" in desk.section("Check")


def test_a_flag_is_never_overruled(desk):
    level = level_of(desk, "from,to,time", [48, 72, 48], *DRIVE, "--unit", "time=min")
    assert times(level) == [48, 72, 48]


def test_walkers_do_not_take_the_times_and_capacities_of_cars(desk):
    rows = "48,1800", "72,1800", "48,1800"
    level = level_of(desk, "from,to,travel_time,capacity", rows, "--mode", "walk")
    assert times(level) == ON_FOOT and level.links[0].capacity == 3 * 78


@pytest.mark.parametrize(
    ("header", "row", "flags", "capacity"),
    [
        ("from,to,capacity,lanes,oneway", "3600,2,yes", DRIVE, 60),
        ("from,to,capacity,lanes,oneway", "0.5,1,yes", DRIVE, 30),
        ("from,to,capacity,lanes,oneway", "60,2,yes", DRIVE, 60),
        ("from,to,capacity", "1800", DRIVE, 30),
        ("from,to,capacity_vph", "120", DRIVE, 2),
        ("from,to,capacity,width", "9360,2", (), 156),
        ("from,to,width", "200", (), 156),
        ("from_node_,to_node_id,link_id,capacity,free_speed,lanes", "1,900,30,2", (), 30),
        ("from_node_id,to_node_id,link_id,capacity,free_speed,lanes", "1,3600,30,2", (), 60),
    ],
)
def test_capacities(desk, header, row, flags, capacity):
    assert level_of(desk, header, [row] * 3, *flags).links[0].capacity == capacity


@pytest.mark.parametrize(
    ("links", "flag"),
    [
        ("from,to,length\n1,2,0.4\n2,3,0.6\n", "--unit length="),
        ("from,to,length (m),time\n1,2,400,48000\n2,3,600,72000\n", "--unit time="),
        ("from,to,length,capacity,lanes\n1,2,400,24000,2\n", "--unit capacity="),
        ("from,to,time\n1,2,0:48\n", "--unit time=min"),
        ("from,to,length,oneway\n1,2,400,N\n2,3,600,\n", "--column oneway="),
    ],
)
def test_what_no_one_unit_explains_is_refused(desk, links, flag):
    assert flag in desk.refusal(desk.write("links.csv", links), *DRIVE)


def test_starts_in_seconds_or_on_a_clock(desk):
    for start in "900", "0:15:00":
        people = desk.write("people.csv", f"node,people,start\n1,5,{start}\n")
        assert level_of(desk, "from,to,width", "333", people).node("1").start == 15
    desk.write("people.csv", "node,people,start\n1,5,14:56:00\n")
    assert "time of day" in desk.refusal("links.csv", people)


def test_tntp_in_hours(desk):
    net = "<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 1800 2 0.05 ;\n2 3 1200 5 0.15 ;\n"
    level = desk.level(desk.write("a_net.tntp", net))
    assert roads(level) == [("1", "2", 3, 30, False), ("2", "3", 9, 20, False)]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("from,to,ID,Dir,AB_Time,BA_Time,ABCapacity,BACapacity", "1,0,1,2,600,600 2,1,1,,600, 3,-1,,2,,600"),
        ("from,to,FT_Minutes,TF_Minutes,Oneway", "1,2, 1,1,FT 2,2,TF"),
        ("from,to,FT_Minutes,TF_Minutes", "1,2 1,-1 -1,2"),
        ("source,target,cost_s,reverse_cost_s,one_way", "60,120,2 60,-60,1 -120,120,-1"),
    ],
)  # fmt: skip
def test_a_column_for_each_direction(desk, header, rows):
    assert roads(level_of(desk, header, rows.split(), *DRIVE)) == [
        ("1", "2", 1, 10, False),
        ("2", "1", 2, 10, False),
        ("2", "3", 1, 10, False),
        ("4", "3", 2, 10, False),
    ]


def test_pgrouting_is_placed_by_its_corners(desk):
    ways = (
        "gid,source,target,cost,reverse_cost,x1,y1,x2,y2\n1,7,8,1,1000000,141.001,38,141.002,38\n"
    )
    level = desk.level(desk.write("ways.csv", ways), *DRIVE, "--shelter", 8)
    assert [(a, b, both) for a, b, _, _, both in roads(level)] == [("7", "8", False)]
    assert level.links[0].time == pytest.approx(87.8 * 0.06 / 25, abs=1e-3)


@pytest.mark.parametrize(("codes", "count"), [("FT N", 1), ("Y N", 2), ("F N", 1)])
def test_n_closes_a_street_only_among_arcgis_codes(desk, codes, count):
    lines = [(0, 0), (90, 0)], [(90, 0), (90, 90)]
    streets = features(*zip(lines, ({"ONEWAY": code} for code in codes.split()), strict=True))
    assert len(desk.level(desk.write("streets.geojson", streets), *DRIVE).links) == count
