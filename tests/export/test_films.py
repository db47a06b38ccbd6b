"""`evacsim export` for pictures and films, and the notebook."""

import sys
from typing import get_args
from xml.etree import ElementTree

import numpy as np
import pygame
import pytest
from PIL import Image, ImageSequence

import evacsim
from evacsim.choices import Overlay, ViewName
from evacsim.draw.canvas import Canvas
from evacsim.draw.frame import draw_frame
from evacsim.export import shots
from evacsim.export.film import write_film
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import solved_by
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.staging import scene_of
from evacsim.playback.view import View
from towns import shared

QUICK = ("--size", "800x450", "--speed", "8")


def test_a_gif_holds_the_frames_that_were_drawn(tmp_path):
    film = shots.run(
        Scene(Playback(evacsim.solve(evacsim.load("coastal-town")))), View(Watch()), speed=16
    )
    write_film(film, tmp_path / "a.gif", (800, 450))
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.info["loop"] == 0
        frames = [
            (np.asarray(f.convert("RGB"), dtype=int), f.info["duration"])
            for f in ImageSequence.Iterator(gif)
        ]
    assert [duration for _, duration in frames] == [600, *[60] * (len(film) - 2), 3000]
    drawn = [pygame.surfarray.array3d(shot.render((800, 450))).swapaxes(0, 1) for shot in film]
    for (shown, _), true in zip(frames, drawn, strict=True):
        assert np.abs(shown - true).mean() < 0.6
    still = (drawn[0] == drawn[-1]).all(axis=-1)
    assert np.array_equal(frames[0][0][still], frames[-1][0][still])  # no flicker


@pytest.mark.parametrize(
    "flags",
    [
        (),
        ("--view", "sten", "--overlay", "potentials"),
        ("--view", "compare", "--theme", "dark", "--lang", "ja"),
        ("--model", "nearest", "--from", 2, "--to", 9, "--select", "school"),
    ],
)
def test_each_view_makes_a_gif(tmp_path, run, flags):
    path = tmp_path / "a.GIF"
    assert run("export", "shelter-on-the-way", "-o", path, *QUICK, *flags) == (0, f"{path}\n", "")
    with Image.open(path) as gif:
        assert (gif.size, gif.n_frames > 10) == ((800, 450), True)


def test_a_png_shows_the_minute_asked_for(tmp_path, run):
    run("export", "one-road", "-o", tmp_path / "a.png", "--at", 2.5)
    drawn = shots.Shot(
        Scene(Playback(evacsim.solve(evacsim.load("one-road")))), View(Watch()), 2.5
    ).render((1280, 720))
    assert Image.open(tmp_path / "a.png").convert("RGB").tobytes() == pygame.image.tobytes(
        drawn, "RGB"
    )


def test_a_webp_holds_exactly_the_frames_that_were_drawn(tmp_path):
    film = shots.run(
        Scene(Playback(evacsim.solve(evacsim.load("one-road")))), View(Watch()), speed=16
    )
    write_film(film, tmp_path / "a.webp", (801, 451))
    with Image.open(tmp_path / "a.webp") as webp:
        assert webp.info["loop"] == 0
        for frame, shot in zip(ImageSequence.Iterator(webp), film, strict=True):
            drawn = pygame.image.tobytes(shot.render((801, 451)), "RGB")
            assert frame.convert("RGB").tobytes() == drawn
            assert frame.info["duration"] == shot.duration


@pytest.mark.parametrize(
    "view",
    [View(mode_for(name, "link", "total", evacsim.Level())) for name in get_args(ViewName)]
    + [View(Watch(picture="both"), o) for o in get_args(Overlay)],
    ids=lambda view: f"{view.mode.picture}-{view.overlay}",
)
def test_an_svg_says_what_the_window_says(tmp_path, view, monkeypatch):
    monkeypatch.setattr(Canvas, "cover", lambda *_: None)  # count what is under a veil too
    level = evacsim.load("racing-the-wave").replace(title='</text><a b="&amp;">')
    shot = shots.Shot(scene_of(level, view.mode, solved_by(evacsim.solve)), view, 7.5)
    svg = ElementTree.parse(write_film([shot], tmp_path / "a.svg", (1280, 720)))
    window = draw_frame(pygame.Surface((1280, 720), 0, 32), *shot[:3])
    said = {text.text or "" for text in svg.findall(".//{*}text")}
    assert said == {written.text for written in window.written}
    assert level.title in said


@pytest.mark.parametrize(
    "kind", ["png", "svg", "pdf", "gif", "webp", "mp4", "html", "csv", "graphml"]
)
def test_a_full_disk_keeps_the_old_file(tmp_path, run, kind):
    resource = pytest.importorskip("resource")
    if kind == "mp4":
        pytest.importorskip("imageio_ffmpeg")
    (path := tmp_path / f"a.{kind}").write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        status, out, err = run("export", "one-road", "-o", path, *QUICK)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, out, err) == (2, "", f"evacsim: {path}: cannot write it: File too large.\n")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_an_mp4_is_as_long_as_the_film(tmp_path, run):
    ffmpeg = pytest.importorskip("imageio_ffmpeg")
    run("export", "one-road", "-o", tmp_path / "a.mp4", "--size", "801x451", "--speed", 8)
    assert ffmpeg.count_frames_and_secs(tmp_path / "a.mp4")[0] == 10 + 13 + 50


def test_mp4_without_its_extra_names_the_install_command(tmp_path, run, monkeypatch):
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    status, _, err = run("export", "one-road", "-o", tmp_path / "a.mp4")
    assert (status, "pip install imageio-ffmpeg" in err) == (2, True)


@pytest.mark.parametrize("kind", ["csv", "lp", "dimacs", "geojson", "graphml"])
def test_each_extension_has_its_writer(tmp_path, run, kind):
    assert run("export", "one-road", "-o", tmp_path / f"a.{kind}")[0] == 0
    assert "beach" in (tmp_path / f"a.{kind}").read_text(encoding="utf-8").lower()


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("a.jpg", (), "must end in one of"),
        ("no/a.gif", (), "there is no folder"),
        ("a.gif", ("--size", "99999x10"), "--size must be"),
        ("a.gif", ("--at", 3), "--at is for .png"),
        ("a.png", ("--at", "nan"), "--at must be a minute"),
        ("a.gif", ("--from", 99), "--from must be before minute 5"),
        ("a.gif", ("--speed", 0.001), "the limit is 20,000"),
        ("a.gif", ("--step", 0), "--step must be at least"),
        ("a.gif", ("--select", "beech"), 'Did you mean "beach"'),
    ],
)
def test_bad_flags_write_nothing(tmp_path, run, name, flags, message):
    status, out, err = run("export", "one-road", "-o", tmp_path / name, *flags)
    assert (status, out, message in err, list(tmp_path.iterdir())) == (2, "", True, [])


@pytest.mark.parametrize("name", ["arahama", "seaside"])
def test_a_real_town_makes_a_gif(tmp_path, run, name):
    assert run("export", shared("levels", f"{name}.toml"), "-o", tmp_path / "a.gif", *QUICK)[0] == 0
    with Image.open(tmp_path / "a.gif") as gif:
        assert gif.n_frames > 30


def test_a_notebook_shows_the_summary_and_keeps_text_as_text():
    page = evacsim.solve(evacsim.load("one-road").replace(title="<b>x"))._repr_html_()
    assert "&lt;b&gt;x" in page and "<b>" not in page
    assert "30 of 30" in page and "<iframe" in page
