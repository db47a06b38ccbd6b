"""Random keys, clicks and resizes never raise, and the counts always add up."""

import random
from itertools import cycle

import pygame
import pytest

import evacsim
from driver import Driver, check_counts
from evacsim.analysis.games.rules import why_not
from evacsim.app.keys import BY_KEY
from evacsim.choices import MODELS
from evacsim.level.reading import built_in
from evacsim.level.writing import dumps
from models.mixed_lp import mixed_level
from towns import random_level

KEYS = sorted(
    set(BY_KEY) - {"G", "Ctrl+G", "Ctrl+B", "Ctrl+Q"}
)  # long exports have their own tests
SLOW_ON_A_TOWN = {
    "M",
    "Shift+M",
    "T",
    "Shift+T",
    "C",
    "B",
    "Page Down",
    "Page Up",
    "Ctrl+T",
    "Shift+N",
    "Shift+A",
}


def rampage(app, seed, moves):
    r = random.Random(seed)
    for _ in range(moves):
        spot = (r.randrange(app.size[0]), r.randrange(app.size[1]))
        town = len(app.session.document.level.nodes) > 20
        roll = r.random()
        if roll < 0.7:
            key = r.choice(KEYS + ["Tab", "Enter", "V", "Esc"] * 3)
            if not (town and key in SLOW_ON_A_TOWN):
                app.strike(key)
        elif roll < 0.85 and not (town and spot[1] < 120):
            app.drag(spot, r.choice([spot, spot, (spot[0] + 90, spot[1] - 400)]))
        elif roll < 0.9:
            app.type(r.choice(["0", "7", "2.5", "-1", "nan", "1e99", "u", "港<b>{x}"]))
        elif roll < 0.95:
            app.send(pygame.MOUSEWHEEL, x=r.randint(-1, 1), y=r.randint(-3, 9))
        else:
            app.size = (r.randint(640, 1500), r.randint(360, 900))
        if r.random() < 0.7:  # otherwise the next event comes before the plan does
            app.wait(r.choice([0, 0.1, 1, 5]))
        app.frame()
        check_counts(app.session)


@pytest.mark.parametrize(("name", "model"), list(zip(built_in(), cycle(MODELS))))
def test_built_in_levels(tmp_path, name, model):
    level, source = evacsim.load(name), name
    if len(level.nodes) > (20 if model != "link" else 100):
        # Every edit solves again. A whole town's plans take a while; one origin's do not.
        nodes = [node.replace(people=90 * (i == 0)) for i, node in enumerate(level.nodes)]
        source = tmp_path / "a.toml"
        source.write_text(dumps(level.replace(nodes=nodes)), encoding="utf-8")
    app = Driver(source).choose(model)
    assert app.session.playback.plan.model == model
    rampage(app, f"{name} {model}", 50)


@pytest.mark.parametrize("seed", range(4))
def test_random_levels(tmp_path, seed):
    (tmp_path / "a.toml").write_text(dumps(random_level(seed)))
    rampage(Driver(tmp_path / "a.toml"), seed, 120)


@pytest.mark.parametrize("seed", range(1, 4))
def test_levels_with_cars_and_departure_curves(tmp_path, seed):
    (tmp_path / "a.toml").write_text(dumps(mixed_level(seed)))
    rampage(Driver(tmp_path / "a.toml"), seed, 100)


GAME_KEYS = ["Enter", "Tab", "+"] * 4 + [
    "-",
    "Up",
    "Down",
    "W",
    "W",
    "Shift+Tab",
    "A",
    "Right",
    "V",
]
GAME_KEYS += ["Ctrl+Z", "Ctrl+Y", "Ctrl+R", "Delete", "Esc", "Shift+Left", "F", "Z", "Shift+L", "K"]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("mode", range(4), ids=["routes", "tolls", "maths", "steps"])
def test_games_and_mathematics(tmp_path, mode, seed):
    """Any other monkey soon edits the level, which ends a game. This one stays."""
    levels = (random_level(100 * seed + i) for i in range(100))
    level = next(
        k for k in levels if not why_not("tolls" if mode == 1 else "routes", evacsim.solve(k))
    )
    (tmp_path / "a.toml").write_text(dumps(level))
    app, r, inside = Driver(tmp_path / "a.toml"), random.Random(seed), 0
    for _ in range(60):
        session = app.session
        if app.game or session.mode.picture in ("maths", "steps"):
            inside += 1
        else:
            app.press(
                "Esc", "Ctrl+R", *["Q Enter", "Q Down Enter", "Shift+Q", "Shift+A"][mode].split()
            )
        if (roll := r.random()) < 0.65:
            app.press(r.choice(GAME_KEYS))
        elif roll < 0.95:
            start, end = (
                r.choice(app.frame().written).rect.center
                if r.random() < 0.7
                else (r.randrange(app.size[0]), r.randrange(app.size[1]))
                for _ in range(2)
            )
            app.drag(start, r.choice([start, end]))
        else:
            app.size = (r.randint(640, 1500), r.randint(360, 900))
        if session.sheet:
            app.press("Esc")
        app.wait(r.choice([0, 1, 5])).frame()
        check_counts(session)
    assert inside > 30
