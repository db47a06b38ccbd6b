"""A town as a hazard map: its zones, its ways out, its directions, its names and its view."""

import numpy as np
import pygame
import pytest

import evacsim
from driver import blemishes
from evacsim.draw.canvas import Canvas
from evacsim.draw.map.guide import draw_guide
from evacsim.draw.map.labels import place_labels
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.map.water import flooded_ground
from evacsim.draw.theme import THEMES
from evacsim.language import speaking
from evacsim.playback.area import area_of, opening, whole
from evacsim.playback.borders import borders_of
from evacsim.playback.directions import directions_of, divides_of
from evacsim.playback.inspector import inspect
from evacsim.playback.overlays import shading
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.rings import shape_of
from evacsim.playback.shelters import real_shelters, safe_ground, ways_out
from evacsim.playback.travel import road_label
from evacsim.playback.view import FITTED
from evacsim.playback.zones import on_safe_ground, zones_of
from towns import random_level

LIGHT = THEMES["light"]


def strip(west, east):
    return [[[west, -500], [east, -500], [east, 1400], [west, 1400]]]


AREAS = [
    {"kind": "land", "rings": strip(-50, 1500)},
    {"kind": "flood", "minute": 12, "rings": strip(-200, 250)},
    {"kind": "flood", "minute": 14, "rings": strip(-200, 470)},
    {"kind": "sea", "rings": strip(-900, -50)},
]


def coast(areas=AREAS, people=5, **more):
    """Ten blocks of 100 m each way, with the sea to the west. The first five avenues flood."""
    nodes, links = [], []
    for x, y in np.ndindex(10, 10):
        node = {"id": 10 * x + y, "x": 100 * x, "y": 100 * y, "district": "NS"[y < 5]}
        wet = {"people": people, "floods": 10 + x}
        nodes.append(
            node
            | (wet if x < 5 else {"shelter": "unlimited", "dry_ground": True} if x == 5 else {})
        )
        road = {"from": node["id"], "time": 1, "capacity": 10, "two_way": True}
        links += [road | {"to": node["id"] + 10, "name": f"Street {'ABCDEFGHIJ'[y]}"}] * (x < 9)
        links += [road | {"to": node["id"] + 1}] * (y < 9)
    nodes[88]["shelter"] = nodes[89]["shelter"] = 50
    return evacsim.Level(nodes=nodes, links=links, areas=areas, metres=1, **more)


def played(level, model="link"):
    return Playback(evacsim.solve(level, model))


def layout_of(playback, size=(900, 600), camera=FITTED, extent=()):
    return MapLayout(playback, size, 1, camera, extent)


def test_the_safety_line_is_the_outlines_inland_edge_and_the_ways_out_cross_it():
    playback = played(coast())
    zones, ways = zones_of(playback), ways_out(playback)
    assert shape_of(zones.hazard).bounds == (-50, -500, 470, 1400)
    assert shape_of(zones.safe).contains(shape_of((np.array(strip(471, 1499)[0]),)))
    assert np.vstack(zones.safety_line)[:, 0] == pytest.approx(470, abs=1.1)
    assert zones.is_safe(zones.stay_here).tolist() == [True] * max(len(zones.stay_here), 1)
    assert sorted(ways.nodes) == safe_ground(playback.town).tolist() == [*range(50, 60)]
    assert ways.at[:, 0] == pytest.approx(470, abs=7) and (ways.heading == (1, 0)).all()
    assert real_shelters(playback.town).tolist() == [88, 89]


def test_with_no_outline_the_line_runs_between_the_wet_junctions_and_the_dry():
    zones = zones_of(playback := played(coast(areas=[])))
    assert zones.estimated and not zones.sea and not zones.land
    assert np.vstack(zones.safety_line)[:, 0] == pytest.approx(450, abs=35)
    assert on_safe_ground(playback).tolist() == [False] * 50 + [True] * 50


def test_a_dry_patch_within_the_flood_is_not_safe_ground():
    hole = [[180, 380], [220, 380], [220, 420], [180, 420]]
    level = coast([{"kind": "flood", "rings": [*strip(-200, 470), hole]}]).with_node(
        24, floods=None
    )
    assert on_safe_ground(played(level)).tolist() == [False] * 50 + [True] * 50


def test_a_junction_that_floods_beyond_the_outline_is_not_shown_as_safe():
    zones = zones_of(Playback.unsolved(coast().with_node(74, floods=20)))
    assert zones.is_safe(np.array([(700, 400), (720, 420), (800, 400)])).tolist() == [0, 0, 1]


def test_the_water_advances_within_the_outline_and_by_its_minutes():
    layout = layout_of(played(coast()), extent=(-300, 0, 900, 900))
    spots = layout.project(np.array([(x, 350) for x in (-150, 50, 240, 450, 490)])).astype(int)

    def colours(minute):
        surface = flooded_ground(layout, LIGHT, minute).surface
        return np.array([surface.get_at(spot)[:3] for spot in spots.tolist()])

    assert (colours(0) == [LIGHT.sea, *[LIGHT.hazard] * 3, LIGHT.refuge]).all()
    wet = [(colours(minute) != colours(0)).any(axis=1).tolist() for minute in (9.5, 12.1, 99)]
    assert wet == [[0, 0, 0, 0, 0], [0, 1, 1, 0, 0], [0, 1, 1, 1, 0]]


def test_every_street_at_risk_has_a_direction_though_the_plan_strands_its_people():
    playback = played(coast(delay=10))
    town, (lane, _, _, saves) = playback.town, directions_of(playback)
    links = np.arange(len(lane))
    assert (lane >= 0).tolist() == (town.tail[links] < 50).tolist()
    eastward = town.head[links] - town.tail[links] == 10
    assert (lane == links)[eastward & (lane >= 0)].all()
    assert playback.plan.stranded and not saves[town.tail[links] < 10].any()


@pytest.mark.parametrize("model", ["link", "nearest"])
@pytest.mark.parametrize("seed", range(30))
def test_the_arrows_lead_on_to_a_shelter(seed, model):
    playback = played(random_level(seed), model)
    town, lane = playback.town, directions_of(playback).lane
    reached = set(np.flatnonzero(town.places).tolist())
    for _ in lane:
        reached |= {town.tail[k] for k in lane if k >= 0 and town.head[k] in reached}
    connected = np.isfinite(town.steps_to(np.flatnonzero(town.places), town.rate > 0))
    assert reached == set(np.flatnonzero(connected).tolist())


def test_an_idle_bridge_points_from_its_middle_to_the_nearer_safety():
    nodes = [{"id": id, "shelter": 5} for id in "WE"] + [{"id": id} for id in "we"]
    roads = [("w", "W", 1), ("e", "E", 2), ("w", "e", 4)]
    links = [
        {"from": a, "to": b, "time": time, "capacity": 9, "two_way": True, "bridge": time == 4}
        for a, b, time in roads
    ]
    playback = played(evacsim.Level(nodes=nodes, links=links))
    assert playback.town.back[directions_of(playback).lane].tolist() == [False, False, True]
    assert divides_of(playback).tolist() == [0, 0, 0.375]  # 1.5 + 2 minutes east, 2.5 + 1 west


def test_the_stranded_are_pointed_past_a_full_shelter():
    nodes = [{"id": "near", "shelter": 5, "people": 5}, {"id": "far", "shelter": 9}]
    nodes.append({"id": "home", "people": 4, "floods": 0.5, "start": 1})
    roads = [{"from": "home", "to": id, "time": 1 + 4 * (id == "far")} for id in ("near", "far")]
    links = [road | {"capacity": 9, "two_way": True} for road in roads]
    playback = played(evacsim.Level(nodes=nodes, links=links))
    assert playback.plan.stranded == 4 and directions_of(playback).shelter.tolist() == [1, 1]


def test_the_numbers_on_the_stranded_overlay_add_up():
    playback = played(coast(delay=12))
    shades = shading(playback, "stranded")
    totals = place_labels(layout_of(playback, (400, 300)), False, True, "en", shades).totals
    assert 1 < len(totals) < 20 and sum(totals.values()) == playback.plan.stranded


def test_a_shore_beyond_the_hazard_map_is_not_safe_ground():
    long = [[[-50, -9000], [3000, -9000], [3000, 9000], [-50, 9000]]]
    sea = [[[-900, -9000], [-50, -9000], [-50, 9000], [-900, 9000]]]
    areas = [{"kind": "land", "rings": long}, AREAS[2], {"kind": "sea", "rings": sea}]
    zones = zones_of(Playback.unsolved(coast(areas)))
    spots = np.array([(0, 1500), (200, 5000), (600, 900), (2000, 5000)])
    assert zones.is_safe(spots).tolist() == [False, False, True, True]


def test_the_border_runs_between_the_districts():
    (line,) = borders_of(Playback.unsolved(coast()))
    assert line[:, 1] == pytest.approx(450, abs=0.1) and np.ptp(line[:, 0]) > 790


def test_nobody_is_led_off_safe_ground_to_a_shelter_beyond_the_water():
    level = coast()
    nodes = [node.replace(shelter=None, dry_ground=False, people=3) for node in level.nodes]
    playback = played(level.replace(nodes=nodes).with_node(0, shelter=999, floods=90), "nearest")
    town, lane = playback.town, directions_of(playback).lane
    assert (playback.town.head[playback.movement.travel.where] // 10 == 4).any()
    assert not ((town.tail[lane] >= 50) & (town.head[lane] < 50))[lane >= 0].any()


@pytest.mark.parametrize("language", ["en", "ja"])
def test_names_are_unique_and_never_serial_numbers(language):
    level = coast()
    twin = level.replace(links=[*level.links, level.links[1]])
    names = Playback.unsolved(twin.with_node(88, name="Shelter 360", name_ja="避難所360")).names
    with speaking(language):
        said = [names.node(n) for n in range(100)], [names.link(i) for i in range(181)]
    assert [len(set(each)) for each in said] == [100, 181]
    assert not any("#" in name or "360" in name for each in said for name in each)


def test_a_name_says_no_more_than_it_must():
    level = (
        coast(crs="EPSG:32654").with_link(1, name="Front", bridge=True).with_link(3, name="Front")
    )
    names = Playback.unsolved(level.with_node(22, name="Mill").with_node(27, name="Mill")).names
    assert [names.node(n) for n in (0, 22, 27)] == ["Front / Street A", "Mill, S", "Mill, N"]
    assert (names.node(88), names.link(1)) == ("Shelter, Street I", "Front bridge")
    assert names.node(10) == "Street A (0.0000, 136.5122)"  # 500 km west of 141 degrees east
    assert (names.brief(10), names.brief(22)) == ("0.0000, 136.5122", "Mill, S")


def test_the_view_opens_on_the_people_at_risk_and_zooms_out_to_the_highway():
    level = coast(people=50)
    far = {"id": "far", "x": 0, "y": -30_000, "people": 2, "floods": 9}
    road = {"from": "far", "to": 0, "time": 400, "capacity": 9}
    playback = Playback.unsolved(
        level.replace(nodes=[*level.nodes, far], links=[*level.links, road])
    )
    assert (opening(playback), whole(playback)) == ((0, 0, 500, 900), (0, -30_000, 900, 900))
    layout = layout_of(playback)
    assert not layout.visible[-1] and np.ptp(layout.nodes[:100, 1]) > 0.8 * 600
    widest = layout_of(playback, camera=layout.viewport.zoomed(0.001, (0, 0)))
    assert widest.within(widest.nodes).all()


def test_a_long_coast_lies_on_its_side_only_where_that_fills_the_frame():
    playback = played(coast())
    long, turned = (0, 0, 900, 9000), []
    for size in ((1000, 500), (500, 1000)):
        layout = layout_of(playback, size, extent=long)
        east, north = np.sign(layout.nodes[[10, 1]] - layout.nodes[0])
        assert layout.heading(np.eye(2)).tolist() == [east.tolist(), north.tolist()]
        assert layout.unproject(layout.at(37)) == (300, 700)
        turned.append((*east, *north))
    assert turned == [(0, -1, -1, 0), (1, 0, 0, -1)]


def test_an_area_is_a_district_or_a_box_in_either_units():
    level = coast(crs="EPSG:32654")
    assert area_of(level, " n ") == (-30, 470, 630, 930)
    assert area_of(level, "300, 400, 100,0") == (100, 0, 300, 400)
    west, south, east, north = area_of(level, "136.5122,0.001,136.514,0.003")
    assert (west, south, east, north) == pytest.approx((100, 111, 300, 333), abs=8)
    assert area_of(level, "0.001 136.5122 0.003 136.514") == (west, south, east, north)
    for text, said in [
        ("W", "no district"),
        ("1,2,3", "four numbers"),
        ("2e3,0,3e3,9", "none of the town"),
    ]:
        with pytest.raises(evacsim.EvacsimError, match=said):
            area_of(level, text)


def test_shelters_share_an_icon_only_while_they_would_collide():
    playback = Playback.unsolved(coast())
    assert layout_of(playback, extent=(0, 0, 900, 900)).clusters == [[88], [89]]
    assert layout_of(playback, extent=(0, 0, 9000, 9000)).clusters == [[88, 89]]


def test_a_slope_is_told_both_ways():
    nodes = [{"id": "beach", "people": 9}, {"id": "hill", "shelter": 9}]
    link = {
        "from": "hill",
        "to": "beach",
        "time": 2,
        "back_time": 3,
        "capacity": 5,
        "two_way": True,
    }
    playback = played(evacsim.Level(nodes=nodes, links=[link]))
    said = [block.text for block in inspect(playback, Pick("link", 0), 0)[:-1]]
    assert "It takes 3 min towards hill, and 2 min the other way." in said
    assert road_label(playback.level.links[0]) == ["2–3 min, 5/min"]


@pytest.fixture(scope="module")
def river():
    return played(evacsim.load("river-town"))


@pytest.mark.parametrize("district", ["", "Mukojima"])
def test_the_guide_names_its_ground_tidily(river, district):
    canvas = Canvas(pygame.Surface((1100, 700), 0, 32), LIGHT, 1)
    guide = draw_guide(canvas, river, area_of(river.level, district) if district else ())
    texts = {written.text for written in canvas.written}
    assert blemishes(canvas) == [] and {"Canal Bridge", "MUKOJIMA"} <= texts
    assert "Stay here" in texts or district
    assert {"direction", "hazard", "lost", "bridge"} <= {entry.mark for entry in guide.entries}
