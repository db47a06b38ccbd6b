"""What is drawn: tidy, true and repeatable."""

from dataclasses import replace

import numpy as np
import pygame
import pytest

import evacsim
from driver import Driver, blemishes
from evacsim.draw import sprites
from evacsim.draw.map.layout import MapLayout
from evacsim.export.shots import Shot
from evacsim.playback.inspector import bill
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View
from towns import random_level, shared

SIZES = [(1024, 768), (1280, 720), (1920, 1080)]


@pytest.mark.parametrize("name", ["one-road", "shelter-on-the-way", "coastal-town", "arahama"])
def test_no_text_overlaps_or_is_clipped(name):
    app = Driver(shared("levels", "arahama.toml") if name == "arahama" else name)
    session, level = app.session, app.session.document.level
    for view in ("map", "sten", "both", "compare"):
        for i, size in enumerate(SIZES):
            for overlay in ("none", "potentials"):
                session.look(
                    mode=mode_for(view, "nearest" if view == "compare" else "link", "total", level),
                    overlay=overlay,
                    language="ja" if i == 1 and overlay == "none" else "en",
                )
                app.size, session.minute = (
                    size,
                    app.settle().session.playback.duration * (i + 1) / 3,
                )
                assert blemishes(app.frame()) == [], (view, size, overlay)
        app.press("Tab", "E")


@pytest.mark.parametrize(
    "keys", ["H", "H Right", "Q", "L", "W", "Shift+W", "Enter", "B Enter", "Tab + F", "M T"]
)
@pytest.mark.parametrize("language", ["en", "ja"])
def test_sheets_and_cards_are_tidy(keys, language):
    app = Driver("shelter-on-the-way", language=language).press(*keys.split())
    for app.size in SIZES:
        assert blemishes(app.frame()) == []
        assert [text for text in app.texts if text.endswith("…")] == []


@pytest.mark.parametrize("model", ["link", "path", "nearest"])
@pytest.mark.parametrize("seed", range(25))
def test_the_counts_follow_the_plan(seed, model):
    plan = evacsim.solve(random_level(seed), model)
    playback = Playback(plan)
    for minute in np.arange(0.5, playback.steps) * plan.level.step:
        census = playback.census.counts(minute)
        assert census["safe"] == pytest.approx(
            sum(a.count for a in plan.arrivals if a.minute <= minute), abs=0.51
        )
        assert census["moving"] == pytest.approx(
            sum(f.count for f in plan.flows if f.depart < minute < f.arrive), abs=0.51
        )
        assert min(census.values()) >= 0
    assert [*playback.census.counts(playback.duration).values()] == pytest.approx(
        [plan.saved, 0, 0, 0, 0, plan.stranded], abs=0.51
    )


@pytest.mark.parametrize("seed", range(25))
def test_every_bill_comes_to_the_origins_price(seed):
    playback = Playback(evacsim.solve(random_level(seed)))
    saved = [trip for trip in playback.trips if trip.shelter is not None]
    assert [sum(bill(playback, trip)) for trip in saved] == [
        playback.prices.origin[trip.origin] for trip in saved
    ]


def test_a_price_that_is_a_person_never_shows_as_a_number():
    app = Driver("shelter-on-the-way", name="both", overlay="potentials").press(*["D"] * 3, "Home")
    for key in ["Tab", "A", "A", "F", "Esc"] * 5:
        assert ",000" not in (words := app.press(key).words) and "17,592" not in words
    assert {"a life", "a life: takes another's place"} <= set(app.texts) and "!" not in app.words


def test_a_frame_depends_only_on_its_arguments():
    shot = Shot(Scene(Playback(evacsim.solve(evacsim.load("coastal-town")))), View(Watch()), 7.3)
    first = pygame.image.tobytes(shot.render((800, 500)), "RGB")
    for view in (
        View(Watch(picture="sten"), unrolled=0.1),
        View(Watch(picture="both"), "potentials", "origin", "dark", "ja"),
    ):
        assert pygame.image.tobytes(shot._replace(view=view).render((800, 500)), "RGB") != first
    fresh = replace(shot.scene, playback=Playback(shot.scene.playback.plan))
    for again in (shot, shot._replace(scene=fresh)):
        assert pygame.image.tobytes(again.render((800, 500)), "RGB") == first


def test_japanese_has_glyphs_of_its_own():
    images = (sprites.lettering(letter, 20, (0, 0, 0), False, None) for letter in "港丘橋")
    assert len({pygame.image.tobytes(image, "RGBA") for image in images}) == 3


def test_queues_side_by_side_share_one_scale():
    app = Driver("coastal-town", name="compare")
    app.choose("nearest")
    maps = [r.target for r in app.settle().frame().regions if isinstance(r.target, MapLayout)]
    assert maps[0].playback.census.peak.max() != maps[1].playback.census.peak.max()
    assert maps[0].queue_radius(100) == pytest.approx(maps[1].queue_radius(100), rel=0.02)
