"""--place and --bbox, against a mock of Nominatim and Overpass on this machine."""

import json
import socket
import ssl

import pytest

from evacsim.importers import services
from importers.desk import box, overpass

PLACE = {
    "osm_type": "relation",
    "category": "boundary",
    "display_name": "Brinewick, Nowhere",
    "boundingbox": ["33.0", "33.01", "134.99", "135.01"],
}
HALL = {
    "type": "node",
    "id": 99,
    "lon": 135,
    "lat": 33.01,
    "tags": {"emergency": "assembly_point", "name": "Hall"},
}
TOWN = overpass(
    ([(0, 0), (0, 10)], {"highway": "residential"}),
    ([(-2, 40), (-2, -40)], {"natural": "coastline"}),
    others=[HALL],
)
BOX = ("--bbox", "134.99,33,135.01,33.01")


def test_a_town_from_its_name_and_then_from_the_cache(desk, mock):
    mock.replies = [[PLACE | {"category": "shop", "display_name": "Brinewick Fish"}, PLACE], TOWN]
    level = desk.level("--place", "Brinewick", "--people", "50")
    assert (level.title, level.areas[-1].kind) == ("Brinewick", "sea")
    assert [node.name for node in level.nodes if node.shelter] == ["Hall"]
    assert "OpenStreetMap" in level.credit and "Brinewick, Nowhere" in desk.report
    (_, search, agent), (path, form, _) = mock.asked
    assert (search["q"], path) == (["Brinewick"], "/api/interpreter")
    assert agent.startswith("evacsim/")
    assert 'way["highway"](33.0000000,134.9900000,33.0100000,135.0100000);' in form["data"][0]
    assert desk.level("--place", "Brinewick", "--people", "50") == level
    assert len(mock.asked) == 2


def test_a_place_that_is_only_a_point(desk, mock):
    mock.replies = [[PLACE | {"osm_type": "node", "boundingbox": ["33", "33", "135", "135"]}], TOWN]
    desk.level("--place", "Brinewick")
    assert "(32.9820144," in mock.asked[1][1]["data"][0]


def test_it_backs_off_and_then_gives_up(desk, mock):
    mock.replies = [429, 504, 504, 429, 406, TOWN]
    assert "Overpass is busy (HTTP 429)" in desk.refusal(*BOX)
    assert desk.level(*BOX).links
    assert mock.pauses == [30, 45, 60, 30]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (TOWN | {"remark": "runtime error: Query timed out"}, "did not finish"),
        (json.dumps(TOWN).encode()[:-9], "cut short"),
        (b"<html>Sign in</html>", "not JSON"),
        (403, "HTTP 403"),
    ],
    ids=["remark", "short", "page", "forbidden"],
)
def test_a_bad_reply_is_refused_and_not_kept(desk, mock, reply, cause):
    mock.replies = [reply, TOWN]
    assert cause in desk.refusal(*BOX)
    assert desk.level(*BOX).links


def test_refusals_that_never_reach_overpass(desk, mock):
    mock.replies = [[], [PLACE | {"boundingbox": ["30", "40", "130", "140"]}]]
    assert "no such place" in desk.refusal("--place", "Atlantis")
    assert "the limit is 400" in desk.refusal("--place", "Honshu")
    assert "the limit is 400" in desk.refusal("--bbox", "-124,45,-123,46")
    for text in ("33,135,33.1,135.1", "1,2,3", "a,b,c,d", "nan,1,2,3"):
        assert "WEST,SOUTH,EAST,NORTH" in desk.refusal("--bbox", text)
    assert [path for path, *_ in mock.asked] == ["/search"] * 2


def test_offline(desk, mock, monkeypatch):
    with socket.socket() as deaf:  # ours, and not listening
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("EVACSIM_OVERPASS", f"http://127.0.0.1:{deaf.getsockname()[1]}/")
        assert "offline" in desk.refusal(*BOX)


def test_an_outlying_island_is_left_out_and_the_neighbours_get_nobody(desk, mock):
    parts = [[box(134.999, 32.999, 135.001, 33.005)], [box(133, 32, 133.01, 32.01)]]
    place = PLACE | {"boundingbox": ["32", "33.005", "133", "135.001"], "lon": "135", "lat": "33"}
    mock.replies = [[place | {"geojson": {"type": "MultiPolygon", "coordinates": parts}}], TOWN]
    level = desk.level("--place", "Brinewick", "--people", "50")
    south, hall = min(n.y for n in level.nodes), max(level.nodes, key=lambda node: node.y)
    assert hall.name == "Hall"  # 1,109 m up the road, and beyond the outline at 555 m
    assert sum(node.people for node in level.nodes if node.y - south < 556) == 50
    assert "1 outlying part" in desk.section("Dropped")


def test_a_box_across_the_180th_meridian(desk, mock):
    road = overpass(([(44_999, 0), (-314_999, 0)], {"highway": "residential"}))
    mock.replies = [road]
    [link] = desk.level("--bbox", "179.99,32.99,-179.99,33.01").links
    assert link.time == pytest.approx(187 / 60, rel=0.01)  # 0.002 degrees, at 1 m/s
    query = mock.asked[0][1]["data"][0]
    assert "179.9900000,33.0100000,180.0000000" in query
    assert "-180.0000000,33.0100000,-179.9900000" in query


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_moved_service_is_asked_the_same(desk, mock, status):
    mock.replies = [status, TOWN]
    assert desk.level(*BOX).links
    assert mock.asked[1][:2] == ("/moved", mock.asked[0][1])


def test_a_bad_certificate_is_not_blamed_on_the_network(desk, mock, monkeypatch):
    def distrust(*_, **__):
        raise ssl.SSLCertVerificationError("certificate verify failed")

    monkeypatch.setattr(services.HTTPSHandler, "https_open", distrust)
    monkeypatch.setenv("EVACSIM_OVERPASS", f"https://127.0.0.1:{mock.server_port}/")
    message = desk.refusal(*BOX)
    assert "does not trust" in message and "offline" not in message
