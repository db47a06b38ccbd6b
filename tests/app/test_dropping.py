"""Files dropped on the window."""

import pygame
import pytest

from driver import Driver, blemishes
from importers.desk import LINKS, NODES

GRID = "ncols 2\nnrows 1\nxllcorner -50\nyllcorner -50\ncellsize 100\n2 0"


def drop(app, *paths):
    app.send(pygame.DROPBEGIN)
    for path in paths:
        app.send(pygame.DROPFILE, file=str(path))
    app.send(pygame.DROPCOMPLETE)
    return app.settle()


@pytest.fixture
def town(tmp_path):
    (folder := tmp_path / "Brinewick").mkdir()
    (folder / "nodes.csv").write_text(NODES)
    (folder / "links.csv").write_text(LINKS)
    return folder


def test_a_folder_is_imported_and_then_opened(town, tmp_path):
    app = drop(Driver("shelter-on-the-way"), town)
    assert "Roads: 2. Evacuees: 120. Shelters: 1." in app.texts
    assert "people go on foot (--mode)" in app.texts
    (tmp_path / "depth.asc").write_text(GRID)
    assert "but not when" in drop(app, tmp_path / "depth.asc").words
    app.type("60x").type("60").press("Tab").type("7.5").press("Enter").click(
        "Open the town (Enter)"
    )
    level = app.session.document.level
    assert (level.node("a").floods, level.node("a").people) == (7.5, 50)
    assert app.session.document.path == tmp_path / "home" / "Brinewick.toml"


def test_cancelling_leaves_the_level_and_writes_nothing(town, tmp_path):
    app = Driver("shelter-on-the-way")
    before = app.session.document
    drop(app, *town.iterdir()).press("Esc")
    assert (app.session.sheet, app.session.document) == (None, before)
    assert list(tmp_path.glob("home/*.toml")) == []


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_report_is_tidy(town, language):
    app = drop(Driver("shelter-on-the-way", language=language), *town.iterdir())
    assert blemishes(app.frame()) == []
