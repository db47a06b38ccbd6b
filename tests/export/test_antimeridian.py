import json

import evacsim
from towns import town


def test_a_road_on_taveuni_is_cut_at_180_degrees(run, tmp_path):
    nodes = {
        "west": {"x": 819_000, "y": 8_140_000, "people": 5},
        "bend": {"x": 819_300, "y": 8_140_000},
        "east": {"x": 821_000, "y": 8_141_000, "shelter": 5},
    }
    roads = [("west", "bend", 1, 5), ("bend", "east", 1, 5), ("east", "bend", 1, 5)]
    evacsim.save(town(nodes, roads, crs="EPSG:32760"), tmp_path / "fiji.toml")
    assert run("export", tmp_path / "fiji.toml", "-o", tmp_path / "fiji.geojson")[0] == 0
    features = json.loads((tmp_path / "fiji.geojson").read_text())["features"]
    whole, out, back = (feature["geometry"] for feature in features[:3])
    assert (whole["type"], out["type"]) == ("LineString", "MultiLineString")
    (start, leaves), (enters, end) = out["coordinates"]
    assert (leaves[0], enters[0]) == (180, -180)
    assert start[1] < leaves[1] == enters[1] < end[1]
    assert back["coordinates"] == [[end, enters], [leaves, start]]
