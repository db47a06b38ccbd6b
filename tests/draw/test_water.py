"""The water is drawn no sooner than it comes."""

import pygame

from driver import Driver
from evacsim import Level, solve
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.map.water import flooded_ground
from evacsim.draw.theme import THEMES
from evacsim.level.writing import dumps
from evacsim.playback.playback import Playback


def test_a_flood_that_comes_all_at_once_shows_no_edge_before_its_minute(tmp_path):
    nodes = [{"id": i, "x": 100 * i, "y": 0, "floods": 20 if i < 20 else None} for i in range(40)]
    nodes[0]["people"], nodes[39]["shelter"] = 500, 500
    links = [{"from": i, "to": i + 1, "time": 0.5, "capacity": 60} for i in range(39)]
    (path := tmp_path / "town.toml").write_text(dumps(Level(nodes=nodes, links=links, step=0.5)))
    regions = Driver(str(path)).frame().regions
    layout = next(region.target for region in regions if isinstance(region.target, MapLayout))
    dry, before, after = (
        pygame.image.tobytes(flooded_ground(layout, THEMES["light"], minute).surface, "RGB")
        for minute in (0, 19.75, 20.25)
    )
    assert (before == dry, after == dry) == (True, False)


def test_the_clock_runs_on_until_the_water_that_strands_people_is_seen():
    nodes = [{"id": "beach", "people": 90, "floods": 5}, {"id": "hill", "shelter": 90}]
    level = Level(nodes=nodes, links=[{"from": "beach", "to": "hill", "time": 0, "capacity": 10}])
    plan = solve(level)
    assert (plan.saved, Playback(plan).duration) == (50, 6)
