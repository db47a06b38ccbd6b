"""What makes a real town legible: its backdrop, street names and scale bar."""

import csv
import json

import imageio.v3
import numpy as np
import pygame
import pytest
from PIL import Image

import evacsim
from driver import Driver, blemishes
from evacsim.draw.frame import draw_frame
from evacsim.draw.map.labels import place_labels
from evacsim.draw.map.layout import MapLayout
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.generation import blockades_of
from evacsim.playback.modes.watch import Watch
from evacsim.playback.overlays import NAMES
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Camera, View

TOWN = """
nodes = [{ id = "a", x = 100, y = 500, people = 5 }, { id = "s", x = 500, y = 700, shelter = 9 }]
links = [{ from = "a", to = "s", time = 2, capacity = 5 }]
"""
CORNERS = [[100, 700], [500, 700], [100, 500]]
PHOTO = np.zeros((20, 40, 3), dtype=np.uint8)
PHOTO[:10, :20, 0], PHOTO[10:, 20:, 2] = 255, 255  # red in the north-west, blue in the south-east


def drawn(plan, view=None):
    canvas = draw_frame(
        pygame.Surface((1280, 720), 0, 32), Scene(Playback(plan)), view or View(Watch()), 0
    )
    return canvas, next((r for r in canvas.regions if isinstance(r.target, MapLayout)), None)


def with_backdrop(folder, entry):
    (folder / "town.toml").write_text(f"backdrop = {{ {entry} }}{TOWN}")
    return evacsim.load(folder / "town.toml")


def test_bounds_a_world_file_and_geotiff_tags_agree(tmp_path):
    for name in ("bare.png", "world.png"):
        imageio.v3.imwrite(tmp_path / name, PHOTO)
    (tmp_path / "world.pgw").write_text("10\r\n0\r\n0\r\n-10\r\n105\r\n695\r\n")
    tags = {33550: (10.0, 10.0, 0.0), 33922: (0.0, 0.0, 0.0, 100.0, 700.0, 0.0)}
    Image.fromarray(PHOTO).save(tmp_path / "geo.tif", tiffinfo=tags)
    for entry in ('"bare.png", bounds = [100, 500, 500, 700]', '"world.png"', '"geo.tif"'):
        level = with_backdrop(tmp_path, f"file = {entry}")
        assert backdrop_of(level).corners.tolist() == CORNERS
    canvas, (pane, layout) = drawn(evacsim.solve(level))
    spots = layout.project(np.array([[150, 680], [450, 520]])) + pane.topleft
    red, blue = (canvas.surface.get_at(spot) for spot in spots.astype(int).tolist())
    assert red.r > red.b + 100 and blue.b > blue.r + 100


def test_a_backdrop_in_degrees_is_placed_on_a_utm_map(tmp_path):
    """Zone 54's middle meridian is 141 degrees east, at 500 km. A degree there is 111.3 km."""
    imageio.v3.imwrite(tmp_path / "photo.png", PHOTO)
    entry = {"file": str(tmp_path / "photo.png"), "bounds": [141, 0, 141.01, 0.01], "crs": "4326"}
    corners = backdrop_of(evacsim.Level(crs="EPSG:32654", backdrop=entry)).corners
    assert corners[1:].ravel() == pytest.approx([501_113, 1105, 500_000, 0], abs=1)


def test_the_path_models_failure_names_the_shelter_on_the_way():
    level = evacsim.load("shelter-on-the-way")
    (blockade,) = blockades_of(Playback(evacsim.solve(level, "path")))
    assert blockade == (level.index("school"), 60, (level.index("harbour"),), {0}, (1,))
    assert blockades_of(Playback(evacsim.solve(level))) == ()


def test_a_level_saved_elsewhere_keeps_its_backdrop(tmp_path):
    level = with_backdrop(tmp_path, 'file = "photo.png"')
    (tmp_path / "copies").mkdir()
    evacsim.save(level, copy := tmp_path / "copies" / "town.toml")
    assert '"../photo.png"' in copy.read_text() and evacsim.load(copy) == level


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('"gone.png"', "is not there"),
        ('"town.toml"', "cannot be read"),
        ('"photo.png"', "nothing says where"),
        ('"photo.png", bounds = [0, 0, 0, 9]', "no area"),
        ('"photo.png", bounds = [0, 0, 9, 9]', "outside the town"),
    ],
)
def test_a_backdrop_that_cannot_be_drawn_is_a_warning(tmp_path, run, entry, said):
    imageio.v3.imwrite(tmp_path / "photo.png", PHOTO)
    with_backdrop(tmp_path, f"file = {entry}")
    status, _, err = run("export", tmp_path / "town.toml", "-o", tmp_path / "map.png")
    assert status == 0 and said in " ".join(err.split())


@pytest.fixture(scope="module")
def river():
    return evacsim.solve(evacsim.load("river-town"))


def test_zooming_names_the_streets_and_shortens_the_scale_bar(river):
    seen = []
    for camera in (Camera(), Camera(3, 0.65, 0.6)):
        canvas, (_, layout) = drawn(river, View(Watch(), map_camera=camera))
        names = {name.text for name in place_labels(layout, False, True, "en", None).streets}
        seen.append((names, next(w.text for w in canvas.written if w.text.endswith("0 m"))))
    assert seen[0] == (set(), "200 m")
    assert "Canal Street" in seen[1][0] and seen[1][1] == "100 m"


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_key_goes_through_every_overlay_and_each_is_tidy(language):
    app, shown = Driver("river-town", language=language), []
    for _ in range(len(NAMES) + 1):
        shown.append(app.press("Shift+P").session.view.overlay)
        assert blemishes(app.frame()) == []
    assert shown == [*NAMES, "none"]


def test_geojson_and_csv_carry_the_overlays_figures(run, tmp_path):
    (tmp_path / "town.toml").write_text("deadline = 8" + TOWN)
    for name in ("town.geojson", "town.csv"):
        run("export", tmp_path / "town.toml", "-o", tmp_path / name, "--overlay", "latest")
    features = json.loads((tmp_path / "town.geojson").read_text())["features"]
    road, _, origin = (feature["properties"] for feature in features)
    figures = {"time_minutes": 2, "empty_minutes": 2, "latest_minute": 6, "pace": 0.25}
    for properties in (road, origin):
        assert properties.items() >= {**figures, "shelter": "s", "too_late": False}.items()
    assert (road["band"], road["full_minutes"]) == ("6–7", 1)
    (row,) = csv.DictReader((tmp_path / "town.csv").read_text("utf-8-sig").splitlines())
    assert {name: float(row[name]) for name in figures} == figures
