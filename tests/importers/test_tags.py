"""OpenStreetMap's tags mean the same in every container."""

import json

import networkx as nx
import pytest

import evacsim
from importers.desk import features

# From 1 to 3 is a short way through 2, or a long one through 4.
POINTS = {1: (141, 38), 2: (141.001, 38), 3: (141.002, 38), 4: (141.001, 38.003)}
STREET = {"highway": "residential"}


def ways(short):
    return {10: ([1, 2, 3], short), 11: ([1, 4, 3], STREET)}


def xml(desk, short, node, mark="", end=""):
    pytest.importorskip("osmium")

    def tags(pairs):
        return "".join(f'<tag k="{k}" v="{v}"/>' for k, v in pairs.items())

    nodes = "".join(
        f'<node id="{i}" lon="{x}" lat="{y}">{tags(node) * (i == 2)}</node>'
        for i, (x, y) in POINTS.items()
    )
    for i, (refs, pairs) in ways(short).items():
        refs = "".join(f'<nd ref="{ref}"/>' for ref in refs)
        nodes += f'<way {mark * (i == 10)} id="{i}">{refs}{tags(pairs)}</way>'
    return [desk.write("a.osm", f'<osm version="0.6">{nodes}{end}</osm>')]


def overpass(desk, short, node):
    elements = [
        {"type": "way", "id": i, "nodes": n, "tags": t} for i, (n, t) in ways(short).items()
    ]
    for i, (x, y) in POINTS.items():
        elements.append(
            {"type": "node", "id": i, "lon": x, "lat": y, "tags": node if i == 2 else {}}
        )
    return [desk.write("a.json", {"elements": elements})]


def geojson(desk, short, node, pack=dict):
    items = [
        ([POINTS[n] for n in refs], {"osm_id": i} | pack(t)) for i, (refs, t) in ways(short).items()
    ]
    return [desk.write("a.geojson", features(*items, (POINTS[2], pack(node)), crs=None))]


def ogr(desk, short, node):
    def pack(tags):
        rest = ",".join(f'"{k}"=>"{v}"' for k, v in tags.items() if k != "highway")
        return {"highway": tags.get("highway"), "other_tags": rest}

    return geojson(desk, short, node, pack)


def nested(desk, short, node):
    return geojson(desk, short, node, lambda tags: {"tags": json.dumps(tags)})


def cut_headers(desk, short, node):
    return geojson(desk, short, node, lambda tags: {k[:10].upper(): v for k, v in tags.items()})


def graphml(desk, short, node):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for i, (x, y) in POINTS.items():
        graph.add_node(i, x=x, y=y, **(node if i == 2 else {}))
    for i, (refs, tags) in ways(short).items():
        if "oneway" not in tags:
            nx.add_path(graph, refs, osmid=i, **tags)
        nx.add_path(graph, refs[::-1], osmid=i, **tags)
    nx.write_graphml(graph, "a.graphml")
    return ["a.graphml"]


def who_takes_the_short_way(desk, files):
    found = []
    for mode in "walk", "drive":
        home = desk.write("people.csv", "lon,lat,people\n141,38,1\n")
        level = desk.level(*files, home, "--shelter", "141.002,38", "--mode", mode, "--keep-nodes")
        [start], [end] = (
            [n.id for n in level.nodes if getattr(n, k)] for k in ("people", "shelter")
        )
        minutes = nx.shortest_path_length(evacsim.to_networkx(level), start, end, "time")
        found += [mode] * (minutes < {"walk": 4, "drive": 1.5}[mode])
    return " ".join(found)


@pytest.mark.parametrize("container", [xml, overpass, geojson, ogr, nested, cut_headers, graphml])
@pytest.mark.parametrize(
    ("way", "node", "who"),
    [
        (STREET, {"barrier": "gate"}, "walk drive"),
        (STREET, {"barrier": "bollard"}, "walk"),
        (STREET, {"barrier": "gate", "locked": "yes"}, ""),
        (STREET | {"motor_vehicle": "no"}, {}, "walk"),
        (STREET | {"oneway": "-1"}, {}, "walk"),
        ({"highway": "trunk", "motorroad": "yes"}, {}, "drive"),
        ({"highway": "construction"}, {}, ""),
        ({"waterway": "river"}, {}, ""),
    ],
)
def test_who_may_pass(desk, container, way, node, who):
    assert who_takes_the_short_way(desk, container(desk, way, node)) == who


def test_what_josm_marks_as_deleted_is_gone(desk):
    assert who_takes_the_short_way(desk, xml(desk, STREET, {}, mark="action='delete'")) == ""


def test_an_xml_reply_that_did_not_finish(desk):
    files = xml(desk, STREET, {}, end="<remark> runtime error: out of memory </remark>")
    assert "did not finish" in desk.refusal(*files)


def test_a_flag_names_an_attribute_of_a_graph(desk):
    files = graphml(desk, STREET | {"est_width": 5}, {})
    level = desk.level(*files, "--column", "width=est_width")
    assert {link.capacity for link in level.links} == {3 * 78, 5 * 78}
