"""Hills, districts, bridges and outlines, on one street that runs 600 m east from the sea."""

from collections import Counter

import numpy as np
import pytest

import evacsim
from evacsim.level.schema import is_dry_ground
from importers.desk import areas, box, covers, overpass

X, Y, CRS = 500_000, 3_650_000, "EPSG:32653"
NODES = "id,x,y\n" + "".join(f"{id},{X + 100 * i},{Y}\n" for i, id in enumerate("abcdefg"))
TOWN = ("nodes.csv", "links.csv", "--crs", CRS, "--keep-nodes", "--step", "0.1")
FLAT = 100 / 60


def street(desk, header="name", cells=("Hill Road",) * 6):
    rows = "".join(
        f"{a},{b},{cell}\n" for a, b, cell in zip("abcdef", "bcdefg", cells, strict=True)
    )
    desk.tables(NODES, f"from,to,{header}\n{rows}")


def grid(desk, name, value):
    """Cells of 10 m, from 400 m west of the street to 200 m east, by their metres east and north."""
    x, y = np.meshgrid(np.arange(-395, 800, 10), np.arange(195, -200, -10))
    head = f"ncols 120\nnrows 40\nxllcorner {X - 400}\nyllcorner {Y - 200}\ncellsize 10\n"
    return desk.write(name, head + "\n".join(" ".join(map(str, row)) for row in value(x, y)))


def across(*items):
    return areas(*(([box(X + w, Y - 50, X + e, Y + 50)], p) for w, e, p in items), crs=CRS)


def times(level):
    """Each link's times there and back, over its time on the flat."""
    pairs = [(link.time, link.back_time or link.time) for link in level.links]
    return (np.array(pairs) / FLAT).round(2).tolist()


@pytest.mark.parametrize(
    ("slope", "expected"), [(0.1, [1.42, 1]), (-0.05, [0.84, 1.19]), (0, [1, 1])]
)
def test_a_slope_times_each_direction(desk, slope, expected):
    street(desk)
    heights = grid(desk, "h.asc", lambda x, y: 100 + slope * x)
    assert times(desk.level(*TOWN, "--elevation", heights)) == [expected] * 6


def test_a_climb_is_in_the_plan_and_in_any_unit(desk):
    street(desk)
    heights = grid(desk, "h.asc", lambda x, y: 1000 + 10 * x)
    desk.write("people.csv", "node,people\na,1\n")
    flags = (*TOWN, "people.csv", "--shelter", "g", "--elevation", heights)
    plan = evacsim.solve(desk.level(*flags, "--unit", "elevation=cm"))
    assert plan.total_minutes == pytest.approx(14.2, abs=0.1)
    desk.level(*flags)
    assert "slopes over 60%" in desk.section("Check")
    assert "--elevation has no effect" in desk.refusal(*flags, "--mode", "drive")
    assert "must be a grid" in desk.refusal(*TOWN, "--elevation", "people.csv")
    desk.write(heights, (desk.folder / heights).read_text().replace(str(X - 400), "0"))
    assert "covers none of the town" in desk.refusal(*flags)


def test_a_road_over_a_hill_is_slower_both_ways(desk):
    street(desk)
    heights = grid(desk, "h.asc", lambda x, y: 20 - abs(x - 50) / 10)
    there, back = times(desk.level(*TOWN, "--elevation", heights))[0]
    assert there == back == round((4 * 1.42 + 1.19 + 0.84 + 4 * 1) / 10, 2)  # its top is rounded


@pytest.mark.parametrize(("kind", "dip"), [("bridge", -30), ("tunnel", 30)])
def test_bridges_and_tunnels_go_by_their_ends(desk, kind, dip):
    street(desk, kind, ["", "yes", "yes", "yes", "no", ""])
    heights = grid(desk, "h.asc", lambda x, y: 90 + x / 10 + dip * (abs(x - 250) < 120))
    level = desk.level(*TOWN, "--elevation", heights)
    assert times(level) == [[1.42, 1]] * 6
    assert [link.bridge for link in level.links] == [False, *[kind == "bridge"] * 3, False, False]


def test_a_bridge_keeps_its_name_and_its_own_link(desk):
    road = {"highway": "residential", "name": "Quay Street"}
    span = road | {"bridge": "viaduct", "bridge:name": "Old Bridge"}
    ways = ([(0, 0), (0, 1)], road), ([(0, 1), (0, 2)], span), ([(0, 2), (0, 3)], road)
    level = desk.level(desk.write("a.json", overpass(*ways)))
    assert [link.name for link in level.links if link.bridge] == ["Old Bridge"]
    street(desk, "name,橋梁,橋梁名", ["A,0,", "A,,日和大橋", "A,1,", "A,,", "A,,", "A,,"])
    assert [k.name for k in desk.level(*TOWN).links if k.bridge] == ["日和大橋", "A"]


def people_by_district(level):
    counts = Counter()
    for node in level.nodes:
        counts[node.district] += node.people
    return counts


CENSUS = (0, 230, {"pop": 101, "BARRIO": "Port"}), (230, 600, {"pop": 77, "BARRIO": "Hill"})


@pytest.mark.parametrize("flood", [0, 100, 400])
def test_each_district_keeps_exactly_its_people(desk, flood):
    street(desk)
    flags = [*TOWN, "--people", desk.write("c.json", across(*CENSUS)), "--shelter", "g"]
    if flood:  # with 100, no way out is in Hill
        zone = desk.write("z.json", across((-50, flood, {})))
        flags += ["--flood", zone, "--arrival", "3", "--dry-ground"]
    plain = evacsim.solve(desk.level(*flags))
    assert '"BARRIO" could name the districts' in desk.report
    level = desk.level(*flags, "--column", "district=BARRIO")
    assert people_by_district(level) == {"Port": 101, "Hill": 77}
    assert evacsim.solve(level).at_risk == pytest.approx(plain.at_risk, abs=1)
    assert covers(level, "land", X + 300, Y) and not covers(level, "land", X + 300, Y + 99)


@pytest.mark.parametrize(
    "words", ["--districts b.json", "barrios.json", "b.json --column district=N"]
)
def test_districts_from_boundaries(desk, words):
    street(desk)
    for name in "b.json", "barrios.json":
        desk.write(name, across((0, 230, {"N": "Port", "k": 1}), (230, 500, {"N": "Hill", "k": 2})))
    desk.write("people.csv", f"x,y,people\n{X + 225},{Y},5\n{X + 235},{Y},7\n{X + 600},{Y},1\n")
    level = desk.level(*TOWN, "people.csv", *words.split())
    assert people_by_district(level) == {"Port": 5, "Hill": 8}
    assert "the 1 outside every district" in desk.section("Check")
    desk.write("people.csv", "node,people\na,5\ne,7\n")
    assert people_by_district(desk.level(*TOWN, "people.csv", *words.split())) == {
        "Port": 5,
        "Hill": 7,
    }


def test_the_outline_of_areas_keeps_its_holes(desk):
    street(desk)
    rings = [box(X - 50, Y - 90, X + 320, Y + 90), box(X + 100, Y + 20, X + 200, Y + 70)]
    desk.write("z.json", areas((rings, {}), crs=CRS))
    level = desk.level(*TOWN, "--flood", "z.json", "--arrival", "9")
    [flood] = level.areas
    assert flood.minute == 9
    assert sorted(map(set, flood.rings), key=min) == list(map(set, rings))
    assert [node.name for node in level.nodes if is_dry_ground(node)] == ["Dry ground, Hill Road"]


def test_the_water_advances_from_the_sea_within_the_outline(desk):
    street(desk)
    wave = grid(
        desk, "arrival_min.asc", lambda x, y: np.where(x < 400, 10 + (x + 50).clip(0) / 50, -9999)
    )
    level = desk.level(*TOWN, wave)
    floods = [area.minute for area in level.areas if area.kind == "flood"]
    assert floods == sorted(floods) and 5 < len(floods) < 15
    for minute in floods:
        front = X + (minute - 10) * 50 - 50
        assert covers(level, "flood", front - 10, Y, minute)
        assert not covers(level, "flood", front + 15, Y, minute)
    kinds = {x: [k for k in ("sea", "land") if covers(level, k, X + x, Y)] for x in (-500, -70, 0)}
    assert kinds == {-500: [], -70: ["sea"], 0: ["land"]}


@pytest.mark.parametrize("sea", [0, -20, -9999])
def test_the_sea_from_heights(desk, sea):
    street(desk)
    heights = grid(
        desk,
        "h.asc",
        lambda x, y: np.where(x < -90, sea, np.where(x > 700, -9999, 2 + x.clip(0) / 20)),
    )
    level = desk.level(*TOWN, "--elevation", heights)
    assert [covers(level, "sea", X + x, Y) for x in (-100, -80, 750)] == [True, False, False]


def test_shelters_of_one_name_are_told_apart(desk):
    street(desk, cells=["Quay", "Quay", "", "", "", ""])
    desk.write("shelters.csv", "node,name\na,School\nd,School\nf,Hall\ng,School\n")
    names = [node.name for node in desk.level(*TOWN, "shelters.csv").nodes if node.shelter]
    assert names == ["School (Quay)", "School (1)", "Hall", "School (2)"]


def test_a_graph_has_the_right_time_each_way_and_comes_back_whole(desk):
    street(desk, "bridge", ["", "yes", "", "", "", ""])
    flags = ["--people", desk.write("c.json", across(*CENSUS)), "--column", "district=BARRIO"]
    flags += ["--flood", desk.write("z.json", across((0, 150, {}))), "--arrival", "9"]
    level = desk.level(*TOWN, *flags, "--elevation", grid(desk, "h.asc", lambda x, y: 9 + x / 10))
    graph = evacsim.to_networkx(level)
    ratio = graph.edges["e", "f", 0]["time"] / graph.edges["f", "e", 0]["time"]
    assert ratio == pytest.approx(1.42, abs=0.005)
    assert evacsim.from_networkx(graph) == level
    assert desk.run("export", "town.toml", "-o", "town.graphml")[0] == 0
    assert desk.level("town.graphml") == level


def test_districts_that_are_asked_for_and_not_found(desk):
    street(desk, "zone")
    desk.level(*TOWN, "--column", "district=zone")
    assert "no district was found" in desk.section("Check")
    far = desk.write("b.json", across((9000, 9900, {"name": "Port"})))
    assert "none of its districts is in the town" in desk.refusal(*TOWN, "--districts", far)
