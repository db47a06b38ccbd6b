"""The steps that every format shares, the ways back out, and the real samples."""

import json
import random

import networkx as nx
import pytest

import evacsim
from evacsim.export.geojson import write_geojson
from evacsim.export.graphml import write_graphml
from evacsim.importers.exchange import from_networkx, to_networkx
from evacsim.sten.accuracy import TOLERANCE, rounding_error
from evacsim.sten.town import Town
from importers.desk import features, roads
from towns import random_level, shared, town


def streets(desk, *lines, name="roads.geojson"):
    items = [line if isinstance(line, tuple) else (line, {}) for line in lines]
    return desk.write(name, features(*items))


def test_merging_keeps_the_shape_and_stops_at_a_change_of_width(desk):
    lines = [(0, 0), (60, 0)], [(60, 60), (60, 30), (60, 0)], ([(60, 60), (0, 60)], {"width": 1})
    level = desk.level(streets(desk, *lines))
    assert [(k.time, k.capacity, k.shape) for k in level.links] == [
        (2, 234, ((60, 0), (60, 30))),
        (1, 78, ()),
    ]


def test_a_ring_survives(desk):
    level = desk.level(streets(desk, [(0, 0), (60, 0), (60, 60), (0, 60), (0, 0)]))
    assert [link.time for link in level.links] == [2, 2]


@pytest.mark.parametrize("seed", range(25))
def test_merging_changes_no_answer(desk, seed):
    r = random.Random(seed)
    pairs = [(i, i + 1) for i in range(11)] + [r.sample(range(12), 2) for _ in range(3)]
    rows = (
        f"{a},{b},{r.randint(0, 3)},{r.choice([2, 2, 2, 5])},{r.random() < 0.7}\n"
        for a, b in (r.sample(pair, 2) for pair in pairs)
    )
    links = desk.write("links.csv", "from,to,time,capacity,two_way\n" + "".join(rows))
    people = desk.write("people.csv", f"node,people\n{r.randrange(12)},9\n{r.randrange(12)},14\n")
    words = links, people, "--shelter", f"{r.randrange(6)}=10", "--shelter", 9, "--step", 1
    merged, whole = desk.level(*words), desk.level(*words, "--keep-nodes")
    one, other = evacsim.solve(merged), evacsim.solve(whole)
    assert (one.saved, one.total_minutes) == (other.saved, other.total_minutes)


def test_snapping(desk):
    road = streets(desk, [(0, 0), (600, 0)])
    people = features(((90, 9), {"pop": 5}), ((110, -9), {"pop": 7}), ((0, 900), {"pop": 3}))
    level = desk.level(road, desk.write("p.geojson", people), "--shelter", "450,30=8")
    assert sorted((n.x, n.y, n.people, n.shelter) for n in level.nodes) == [
        (0, 0, 0, None),
        (90, 0, 5, None),
        (110, 0, 7, None),
        (450, 0, 0, None),
        (450, 30, 0, 8),
        (600, 0, 0, None),
    ]
    assert [link.time for link in level.links] == [1.5, 0.3333, 5.6667, 2.5, 0.5]
    assert "over 500 m from any road (--snap): 1 (p.geojson, feature 3: 900 m)" in desk.report


def test_many_homes_share_the_ends_of_pieces(desk):
    homes = features(*[((x, 0), {"pop": 1}) for x in (90, 110) * 60])
    level = desk.level(streets(desk, [(0, 0), (600, 0)]), desk.write("p.geojson", homes))
    assert sorted((node.x, node.people) for node in level.nodes) == [(0, 60), (200, 60), (600, 0)]


def test_a_shelter_is_reached_from_both_sides_of_a_street_of_two_links(desk):
    nodes = "id,x,y,people\na,0,0,1\nb,900,0,1\n"
    links = "from,to,time,capacity\na,b,9,5\nb,a,18,5\n"
    plan = evacsim.solve(desk.level(*desk.tables(nodes, links), "--shelter", "300,0"))
    assert (plan.saved, plan.total_minutes) == (2, 3 + 12)


def test_a_hand_drawn_gap_is_closed(desk):
    level = desk.level(streets(desk, [(0, 0), (120, 0)], [(60, 0.4), (60, 60)]))
    assert [link.time for link in level.links] == [1, 1, 1]
    assert nx.is_strongly_connected(to_networkx(level))


def test_an_island_stays_only_if_someone_needs_it(desk):
    comb = [[(0, 0), (100, 0), (200, 0), (300, 0)], [(100, 0), (100, 50)], [(200, 0), (200, 50)]]
    source = streets(desk, *comb, [(5000, 0), (5100, 0)])
    assert len(desk.level(source).links) == 5
    assert len(desk.level(source, "--shelter", "5000,0").links) == 6
    assert "in 2 parts that do not meet" in desk.report


def test_people_are_spread_by_length(desk):
    source = streets(desk, [(0, 0), (600, 0)])
    level = desk.level(source, "--people", "1,200", "--start", 5)
    assert sorted((n.x, n.people, n.start) for n in level.nodes) == [
        (0, 200, 5),
        (200, 400, 5),
        (400, 400, 5),
        (600, 200, 5),
    ]
    cars = "--mode", "drive", "--per-car", 2.5
    level = desk.level(source, "--people", 1200, "--shelter", "600,0=101", *cars)
    assert level.nodes[1].shelter == 40
    assert (sum(node.people for node in level.nodes), level.unit) == (480, "cars")


@pytest.mark.parametrize(("way", "start"), [("yes", 0), ("-1", 90), ("east", 0), ("west", 90)])
def test_one_way_streets_bind_cars_only(desk, way, start):
    source = streets(desk, ([(0, 0), (90, 0)], {"oneway": way}))
    level = desk.level(source, "--mode", "drive")
    assert (level.node(level.links[0].from_).x, level.links[0].two_way) == (start, False)
    assert desk.level(source, "--mode", "walk").links[0].two_way


def test_the_step_is_coarse_enough_to_solve(desk):
    links = desk.write("links.csv", "from,to,time,capacity\na,b,0.13,1\n")
    people = desk.write("people.csv", "node,people\na,5000\n")
    assert evacsim.solve(desk.level(links, people, "--shelter", "b")).saved == 5000
    assert "a finer one would come near the size limit" in desk.report


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--speed 0", "--speed 0: give a number from 0.01"),
        ("--step nan", "--step must be from"),
        ("--people -5", "neither a whole number nor a file"),
        ("--shelter 1,2,300", "write X,Y=PLACES"),
        ("--shelter a=many", "must be a whole number"),
        ("--shelter z", 'there is no node "z"'),
        ("--column lenght=x", 'Did you mean "length"?'),
        ("--column length=far", 'no table has a column "far"'),
        ("--unit length=furlong", "m, km, cm, ft or mi"),
        ("--lanes 2", "no effect with --mode walk"),
    ],
)
def test_bad_flags(desk, flags, message):
    assert message in desk.refusal(*desk.tables(), *flags.split())


@pytest.mark.parametrize("seed", range(40))
def test_a_level_comes_back_from_networkx_unchanged(seed):
    level = random_level(seed)
    assert from_networkx(to_networkx(level)) == level


@pytest.mark.parametrize("name", ["coastal-town", "shelter-on-the-way"])
def test_a_level_comes_back_from_graphml_unchanged(desk, name):
    level = evacsim.load(name)
    write_graphml(evacsim.solve(level), desk.folder / "a.graphml")
    assert desk.level("a.graphml") == level
    assert len(nx.read_graphml("a.graphml", node_type=int)) == len(level.nodes)  # as OSMnx does


def test_an_osmnx_graph(desk):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x in enumerate(["141", "141.001", "141.002"]):
        graph.add_node(node, x=x, y="38")
    street = {"osmid": "[1, 2]", "highway": "['tertiary', 'residential']", "oneway": "False"}
    bend = ["141 38", "141.0005 38.0003", "141.001 38"]
    graph.add_edge(0, 1, **street, length="120", geometry=f"LINESTRING ({', '.join(bend)})")
    graph.add_edge(1, 0, **street, length="120", geometry=f"LINESTRING ({', '.join(bend[::-1])})")
    graph.add_edge(1, 2, osmid="3", highway="primary", oneway="True", length="90", speed_kph="54")
    nx.write_graphml(graph, "a.graphml")
    level = desk.level("a.graphml", "--mode", "drive")
    assert roads(level) == [("0", "1", 0.48, 10, True), ("1", "2", 0.1, 25, False)]
    assert len(level.links[0].shape) == 1 and "OpenStreetMap" in level.credit
    on_foot = from_networkx(graph, people=10, shelters={2: 50})
    assert roads(on_foot) == [("0", "1", 2, 234, True), ("1", "2", 1.5, 468, True)]
    assert evacsim.solve(on_foot).saved == 10
    text = (desk.folder / "a.graphml").read_text()
    assert "cut short" in desk.refusal(desk.write("a.graphml", text[:-200]))


def test_geojson_results(tmp_path):
    level = town(
        {"a": {"x": 500_000, "y": 0, "people": 25}, "s": {"x": 500_100, "y": 0, "shelter": 22}},
        [("s", "a", 2, 10, {"two_way": True, "shape": [(500_050, 10)]})],
        crs="EPSG:32654",
        credit="Our class",
    )
    write_geojson(evacsim.solve(level), path := tmp_path / "a.geojson")
    data = json.loads(path.read_text())
    road, shelter, origin = (feature["properties"] for feature in data["features"])
    keys = "forward", "backward", "first_minute", "last_minute", "full_minutes"
    assert [road[key] for key in keys] == [0, 22, 0, 4, 2]
    assert (shelter["places"], shelter["arrivals"], shelter["full"]) == (22, 22, True)
    assert origin["stranded"] == 3
    line = data["features"][0]["geometry"]["coordinates"]
    assert len(line) == 3 and line[-1] == [141, 0]  # the zone's meridian, on the equator
    assert data["attribution"] == "Our class" and "crs" not in data


def test_gdal_does_not_put_a_sketch_on_the_globe(tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    write_geojson(evacsim.solve(evacsim.load("shelter-on-the-way")), tmp_path / "a.geojson")
    info = pyogrio.read_info(tmp_path / "a.geojson")
    assert info["features"] == 5 and "4326" not in str(info["crs"])


@pytest.mark.parametrize(
    ("sources", "flags", "people"),
    [
        ("arahama", "--crs EPSG:32654", 2723),
        ("seaside", "", 4502),
        ("osm/West-Oakland.osm.bz2", "--people 300 --shelter=-122.2920,37.8058", 300),
        ("tntp/SiouxFalls_net.tntp tntp/SiouxFalls_node.tntp", "--people 900 --shelter 1", 900),
    ],
)
def test_real_towns_solve(desk, sources, flags, people):
    level = desk.level(*(shared("data", name) for name in sources.split()), *flags.split())
    assert rounding_error(Town.of(level), level.step) <= TOLERANCE
    assert evacsim.solve(level).saved == people


def test_real_data_that_contradicts_itself(desk):
    desk.level(shared("data", "gmns"), "--step", 1)
    assert "the length is read in ft" in desk.report
    assert "row 2: 想定収容人数" in desk.refusal(shared("data", "nanao"))
    level = desk.level(shared("data", "nanao"), "--pick", "first")
    assert (len(level.nodes), level.nodes[1].shelter) == (88, 1371)


def test_nobody_is_spread_into_a_shelter(desk):
    links = desk.write("links.csv", "from,to,time,capacity\nA,B,1,10\nB,C,1,10\n")
    level = desk.level(links, "--people", 100, "--shelter", "C")
    assert {node.id: node.people for node in level.nodes} == {"A": 25, "B": 75, "C": 0}


def test_exported_results_are_not_mistaken_for_a_town(desk):
    assert desk.run("export", "coastal-town", "-o", "results.geojson")[0] == 0
    assert "export it as .graphml" in desk.refusal("results.geojson")
