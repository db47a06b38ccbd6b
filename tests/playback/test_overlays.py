"""Who can make it: figures worked out on paper, and checked against solving again."""

import json

import numpy as np
import pytest

import evacsim
from evacsim.playback.events import outcome
from evacsim.playback.inspector import inspect
from evacsim.playback.overlays import NAMES, shading
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.scale import Scale, scale_bar, scale_of
from towns import random_level

COAST = evacsim.Level(
    metres=100,
    nodes=[
        {"id": "beach", "x": 0, "y": 0, "people": 30, "start": 2, "floods": 12},
        {"id": "bridge", "x": 2.4, "y": 0, "floods": 10},
        {"id": "hill", "x": 6, "y": 0, "shelter": 100},
        {"id": "spit", "x": -5.4, "y": 0, "people": 7, "floods": 20},
    ],
    links=[
        {"from": "beach", "to": "bridge", "time": 4, "capacity": 10},
        {"from": "bridge", "to": "hill", "time": 6, "capacity": 50},
        {"from": "spit", "to": "beach", "time": 9, "capacity": 50},
    ],
)


def playback_of(level, model="link"):
    return Playback(evacsim.solve(level, model))


def table(playback, name):
    shades = shading(playback, name)
    return {b.label: n for b, n in zip(shades.bands, shades.counts.tolist(), strict=True) if n}


def test_the_figures_of_a_coast():
    reach = playback_of(COAST).reach
    assert reach.empty.tolist() == [10, 6, 0, 19]
    assert reach.time.tolist() == [12, 8, 0, np.inf]  # the last ten queue for two minutes
    assert reach.latest.tolist() == [5, 9, np.inf, -np.inf]
    assert reach.pace == pytest.approx([4 / 8, 0, 0, 13 / 10])  # the bridge goes under first
    assert reach.full_minutes.tolist() == [3, 0, 0]
    assert reach.shelter.tolist() == [2, 2, 2, -1]


def test_the_legends_of_a_coast():
    playback = playback_of(COAST)
    assert table(playback, "time") == {"10–15": 30, "stranded": 7}
    assert table(playback, "latest") == {"5–6": 30, "too late": 7}
    assert table(playback, "pace") == {"0.3–0.6": 30, "1.2–1.5": 7}
    assert shading(playback, "pace").title == "Slowest pace, m/s"
    assert table(playback, "stranded") == {"saved": 30, "the water is too quick": 7}
    assert table(playback, "congestion") == {"never": 2, "2–3": 1}


def test_plans_side_by_side_share_one_scale():
    dry = COAST.replace(nodes=[node.replace(floods=None) for node in COAST.nodes])
    quick, slow = playback_of(dry), playback_of(dry.with_link(1, capacity=1))
    for name in ("time", "congestion"):
        assert shading(quick, name, slow).bands == shading(slow, name, quick).bands
        assert shading(quick, name).bands != shading(slow, name).bands


def test_those_whom_others_hold_up_are_told_apart():
    assert table(playback_of(COAST.with_node("beach", people=45)), "stranded")["queues"] == 5
    far = [*COAST.nodes, {"id": "far", "x": 0, "y": 9, "shelter": 99}]
    road = [*COAST.links, {"from": "beach", "to": "far", "time": 9, "capacity": 9, "closes": 10}]
    level = COAST.replace(nodes=far, links=road).with_node("hill", shelter=26)
    assert table(playback_of(level), "stranded")["shelters in reach are full"] == 4
    assert "4: the water cuts them off once the shelters in reach are full" in str(
        evacsim.solve(level)
    )


def test_every_output_gives_the_same_reason(run, tmp_path):
    level, path = COAST.with_node("beach", people=45), tmp_path / "coast.toml"
    evacsim.save(level, path)
    said = "the water cuts them off after the time lost in queues"
    assert run("solve", path)[1].count(said) == 2  # the summary, and the beach's row
    assert said in outcome(playback := playback_of(level))
    assert said in " ".join(getattr(b, "text", "") for b in inspect(playback, Pick("node", 0), 0))
    run("export", path, "-o", tmp_path / "a.csv", "--table", "instructions")
    assert said in (tmp_path / "a.csv").read_text(encoding="utf-8")
    run("export", path, "-o", tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text(encoding="utf-8"))["features"]
    origins = [f["properties"] for f in features if f["properties"]["kind"] == "origin"]
    assert [(o["cause"], o["hindrance"]) for o in origins] == [("flood", "queues"), ("flood", None)]


@pytest.mark.parametrize("delay", [5, 14, 30])
def test_a_late_warning_is_the_cause_and_the_water_is_seen_to_come(delay):
    playback = playback_of(COAST.with_node("spit", people=0).replace(delay=delay))
    assert playback.plan.origins["beach"].cause == "too_late"
    if delay > 10:
        assert [playback.census.counts(minute)["stranded"] for minute in (11, 12)] == [0, 30]


@pytest.mark.parametrize("seed", range(20))
def test_one_person_makes_it_at_the_latest_minute_and_no_later(seed):
    level = random_level(seed)
    empty = level.replace(
        nodes=[n.replace(people=0) for n in level.nodes],
        links=[k.replace(capacity=k.capacity and 1000) for k in level.links],
    )
    latest = playback_of(level).reach.latest
    for i in np.flatnonzero(np.isfinite(latest))[:3]:
        for start, saved in ((latest[i], 1), (latest[i] + level.step, 0)):
            alone = empty.with_node(level.nodes[i].id, people=1, start=round(float(start), 6))
            assert evacsim.solve(alone).saved == saved


@pytest.mark.parametrize("seed", range(20))
def test_every_overlay_counts_everyone(seed):
    playback = playback_of(random_level(seed), ("link", "nearest")[seed % 2])
    for name in NAMES:
        shades = shading(playback, name)
        assert all(0 <= band < len(shades.bands) for band in shades.links)
        if name not in ("shelter", "congestion"):
            assert shades.counts.sum() == playback.plan.people
    assert (playback.reach.time >= playback.reach.empty - 1e-6).all()


def test_the_scale_is_metres_where_known_and_else_minutes():
    assert scale_of(playback_of(COAST))[:2] == pytest.approx((100, 1 / 0.6))
    assert scale_of(playback_of(COAST.replace(metres=None, crs="EPSG:32654"))).metres == 1
    assert scale_of(playback_of(COAST.replace(metres=None))) == Scale(None, None)
    assert scale_bar(Scale(100, 2), 27) == (20, "2 km")
    assert scale_bar(Scale(None, 2), 4) == (2.5, "5 min of travel")


def test_a_number_gives_way_to_a_name():
    level = evacsim.Level(
        nodes=[{"id": 1, "people": 1}, {"id": 2}, {"id": 3, "shelter": 1}, {"id": 4}],
        links=[
            {"from": 1, "to": 2, "time": 1, "capacity": 1, "name": "Quay"},
            {"from": 2, "to": 3, "time": 1, "capacity": 1, "name": "Hill Road"},
        ],
    )
    names = list(map(playback_of(level).names.node, range(4)))
    assert names == ["Quay", "Hill Road / Quay", "Shelter 3", "Node 4"]


def test_a_potential_that_costs_a_person_keeps_its_minutes():
    playback = playback_of(COAST.with_node("hill", shelter=5).with_link(0, capacity=50))
    assert playback.heat.steps(playback.prices.potential[2, :3]).tolist() == [10, 6, 0]
