"""The web page, in a real browser. Without one, these tests skip."""

import io
import json

import numpy as np
import pygame
import pytest
from PIL import Image
from scipy.ndimage import uniform_filter

import browsing
import evacsim
from evacsim.draw.canvas import Canvas
from evacsim.draw.pictures import draw_picture
from evacsim.draw.theme import THEMES
from evacsim.export.shots import staged_lesson
from evacsim.export.web.chrome import KEYS
from evacsim.language import figure, speaking
from evacsim.level.lesson import KEY
from evacsim.level.reading import built_in
from evacsim.playback.inspector import inspect
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.plans import solved_by
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View
from towns import shared, town

PHONE = {"size": (360, 740), "has_touch": True, "is_mobile": True}
SCHOOL = evacsim.load("shelter-on-the-way").replace(lesson=())


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    if not browsing.chromium():
        pytest.skip("the web page's tests need Chromium on PATH, or its path in EVACSIM_CHROMIUM")
    with browsing.browser() as browser:
        yield browser


@pytest.fixture
def visit(browser):
    """Open a file. No test may cause an error or a request."""
    readers = []

    def visit(path, **settings):
        readers.append(browsing.Reader(browser, path, **settings))
        return readers[-1]

    yield visit
    for reader in readers:
        reader.page.close()
    assert [fault for reader in readers for fault in reader.faults] == []


@pytest.fixture
def exported(run, tmp_path):
    def exported(level, *flags):
        if isinstance(level, evacsim.Level):
            evacsim.save(level, level := tmp_path / "level.toml")
        assert run("export", level, "-o", tmp_path / "a.html", *flags)[0] == 0
        return tmp_path / "a.html"

    return exported


LABELS = {"Safe": "safe", "Moving": "moving", "Waiting": "waiting", "Not ready": "unready"}
LABELS |= {"No way out": "trapped", "Stranded": "stranded"}


def census(playback, minute):
    return {role: figure(n) for role, n in playback.census.counts(minute).items() if n}


def shown(reader):
    rows = reader.rows("#counts").items()
    return {LABELS[label]: values[-1] for label, values in rows if label and values[-1] != "0"}


def as_playwright_names(key):
    *shift, name = key.split("+") if len(key) > 1 else [key]
    name = "Arrow" * (name in ("Left", "Right", "Up", "Down")) + name.replace(" ", "")
    return "+".join([*shift, {"Esc": "Escape"}.get(name, name)])


@pytest.mark.parametrize("name", built_in())
def test_every_lesson(name, visit, exported):
    path, level = exported(name), evacsim.load(name)
    assert path.stat().st_size < (450_000 if name == "river-town" else 300_000)  # see benchmark.md
    reader = visit(path)
    for cue, scene, view in staged_lesson(level, View(Watch()), solved_by(evacsim.solve)):
        assert reader.text("#caption").startswith(KEY.sub(r"\1", scene.lesson))
        minute = scene.duration if cue.step.play else cue.minute(scene.duration)
        if view.mode.concealed or cue.step.game:
            assert "Total, min" not in reader.rows("#results")
        elif view.overlay in ("none", "potentials") and view.mode.picture != "maths":
            assert shown(reader) == census(scene.playback, minute)
        reader.press(".")
    for key in (key for keys in KEYS.values() for key in keys if key != "Shift+F"):
        reader.press(as_playwright_names(key))
    assert reader.page.is_visible("#help")


def test_each_step_has_the_plans_figures_and_the_path_model_fails(visit, exported):
    reader, playback = visit(exported(SCHOOL)), Playback(evacsim.solve(SCHOOL))
    for minute in range(12):
        assert reader.text(".clock b") == str(minute)
        assert shown(reader) == census(playback, minute)
        reader.press("ArrowRight")
    heights = [row.bounding_box()["height"] for row in reader.page.locator("#counts .row").all()]
    assert max(heights) < 32  # a mark, its label and its number share one line
    results = {"Total, min": ["830"], "Finish, min": ["11"], "Safe by minute": [], "Shelters": []}
    assert reader.rows("#results") == results | {"Hill park": ["60"], "School": ["FULL / 40"]}
    assert reader.press("m").rows("#counts")["Stranded"] == ["60"]
    assert "No path uses School ↔ Hill park" in reader.text("#caption")
    assert reader.press("c").rows("#counts")["Safe"] == ["40", "100"]
    assert reader.press("Shift+L").text("h1") == SCHOOL.title_ja


def stage(reader):
    """The picture at the size at which it was recorded."""
    reader.page.add_style_tag(content="#stage{position:fixed;inset:0;width:1008px;height:520px;border:0;z-index:9}")  # fmt: skip
    shot = reader.press().press().page.locator("#stage").screenshot()
    return np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), dtype=int)


def window(playback, view, minute):
    canvas = Canvas.blank((1008, 520), THEMES[view.theme], 1, (0, 0, 0))
    with speaking(view.language):
        draw_picture(canvas, Scene(playback), view, minute, canvas)
    return pygame.surfarray.array3d(canvas.surface).swapaxes(0, 1), canvas


def unlike(a, b):
    """How many pixels differ by more than the smoothing of an edge."""
    return (np.abs(uniform_filter(a - b, (4, 4, 1))).max(axis=-1) > 115).sum()


def test_the_picture_is_the_windows_between_steps_too(visit, exported):
    level = evacsim.load("racing-the-wave").replace(lesson=())
    reader, playback = visit(exported(level)).press(), Playback(evacsim.solve(level))
    reader.page.fill("#track", "5.3")
    for keys, view in (
        ((), View(Watch())),
        (("p", "i"), View(Watch(), overlay="potentials", theme="dark")),
        (("v",), View(Watch(picture="sten"), "potentials", theme="dark")),
        (("v", "i", "Shift+L"), View(Watch(picture="both"), "potentials", language="ja")),
    ):
        theirs, (ours, canvas) = stage(reader.press(*keys)), window(playback, view, 5.3)
        assert unlike(theirs, ours) < 40 < unlike(theirs, window(playback, view, 6.5)[0])
        if view == View(Watch()):
            layout, dots = canvas.regions[0].target, playback.crowd.at(5.3)
            at = layout.along(dots.lane, dots.fraction, playback.crowd.side[dots.dot])[0]
            x, y = at.astype(int).T
            assert len(x) > 10 and np.abs(theirs[y, x] - ours[y, x]).max() < 30


def test_cars_and_walkers_are_where_the_window_has_them(visit, exported):
    level = evacsim.load("who-should-drive").replace(lesson=(), ready=[[0, 0], [4, 1]])
    reader, playback = visit(exported(level)).press(), Playback(evacsim.solve(level))
    reader.page.fill("#track", "3.3")
    theirs, (ours, canvas) = stage(reader), window(playback, View(Watch()), 3.3)
    layout, dots = canvas.regions[0].target, playback.crowd.at(3.3)
    x, y = layout.along(dots.lane, dots.fraction, playback.crowd.side[dots.dot])[0].astype(int).T
    assert set(playback.crowd.by_car[dots.dot]) == {False, True}
    assert (
        np.median(np.abs(theirs[y, x] - ours[y, x]).max(axis=1)) < 5 and unlike(theirs, ours) < 40
    )
    assert "Not ready" in reader.rows("#counts")


def test_a_tap_on_a_place_a_road_or_an_arc_gives_its_card(visit, exported):
    reader, playback = visit(exported(SCHOOL), has_touch=True), Playback(evacsim.solve(SCHOOL))
    stage(reader.press("ArrowRight"))
    layout = window(playback, View(Watch()), 1)[1].regions[0].target
    road = layout.along(np.array([0]), np.array([0.5]))[0][0]
    for pick, at in ((Pick("node", 0), layout.nodes[0]), (Pick("link", 0), road)):
        reader.page.touchscreen.tap(*at.tolist())
        card = inspect(playback, pick, 1)
        assert reader.text("#card").startswith("".join(block.text for block in card[:-1]))
    layout = window(playback, View(Watch(picture="sten")), 1)[1].regions[0].target
    reader.press("v").page.touchscreen.tap(*np.mean(layout.segment(Pick("travel", 0, 3)), axis=0))
    assert (reader.text(".clock b"), reader.text("#card h2.full")) == (
        "3",
        "2 travel + 6 delay = 11 − 3",
    )


def test_a_phone_fits_and_its_slider_shows_plans_solved_at_export(visit, exported):
    reader = visit(exported(SCHOOL, "--what-if", "school=0,70"), **PHONE).press()
    for place, size in enumerate((0, 40, 70)):
        reader.page.fill("#slider", str(place))
        total = evacsim.solve(SCHOOL.with_node("school", shelter=size)).total_minutes
        assert (reader.text("#size"), reader.rows("#results")["Total, min"][0]) == (str(size), figure(total))  # fmt: skip
    for tab in reader.page.locator(".tabs button").all():
        tab.tap()
        assert tab.get_attribute("aria-pressed") == "true"
        assert reader.page.evaluate("() => [innerWidth, document.body.scrollWidth]") == [360, 360]
    before, fingers = reader.press("c").page.locator("#stage").screenshot(), reader.page.context.new_cdp_session(reader.page)  # fmt: skip
    for kind, spread in (("touchStart", 20), ("touchMove", 40), ("touchMove", 70), ("touchEnd", 0)):
        points = [
            {"x": 180 + side * spread, "y": 250, "id": side + 1} for side in (-1, 1) if spread
        ]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert reader.press().page.locator("#stage.zoomed").screenshot() != before


def test_it_plays_by_itself_unless_motion_is_reduced(visit, exported):
    path = exported(town({"a": {"people": 5}, "b": {"shelter": 5}}, [("a", "b", 1, 5)]))
    calm, usual = visit(path).press(), visit(path, reduced_motion="no-preference").press()
    usual.page.wait_for_selector("#caption:has-text('All 5 are safe by minute 1.')")
    assert calm.text(".clock b") == "0"
    assert calm.page.get_attribute("#caption", "aria-live") == "polite"
    calm.page.click("#play")
    calm.page.wait_for_selector("#caption:has-text('All 5 are safe by minute 1.')")


def test_every_field_stays_text_in_a_course_and_a_notebook(visit, run, tmp_path):
    odd = "</script></title><img src=x onerror=alert(1)>'\"&lt;$data<!--"
    texts = dict.fromkeys(("title", "description", "credit", "unit"), odd)
    names = {"name": odd, "name_ja": odd}
    level = town(
        {odd: {"people": 5, **names}, "b": {"shelter": 5, **names}},
        [(odd, "b", 1, 5, names)],
        lesson=[{"caption": odd, "caption_ja": odd, "node": odd}],
        **texts,
        **{f"{key}_ja": odd for key in texts},
    )
    evacsim.save(level, tmp_path / "a & b.toml")
    evacsim.save(SCHOOL.replace(lesson=[{"caption": "Second"}]), tmp_path / "c.toml")
    (course := tmp_path / "course.toml").write_text(
        f'title = {json.dumps(odd)}\nlessons = ["a & b.toml", "c.toml"]'
    )
    index = tmp_path / "site" / "index.html"
    assert run("course", course, "-o", index.parent) == (0, f"{index}\n", "")
    reader = visit(index)
    assert (reader.page.title(), reader.page.locator("li p").first.text_content()) == (odd, odd)
    reader.page.click("header a")
    reader.page.click("li a")
    for selector in ("h1", "#caption", "#card h2", "#credit", "button.meter .row > span"):
        assert reader.text(selector) == odd
    assert reader.page.locator("img").count() == 0
    with reader.page.expect_navigation():
        reader.page.click("#next")
    assert (reader.text("#caption"), reader.text("h1")) == ("Second", SCHOOL.title_ja)

    notebook = tmp_path / "notebook.html"
    notebook.write_text("<meta charset=utf-8>" + evacsim.solve(level)._repr_html_(), "utf-8")
    player = visit(notebook).page.frame_locator("iframe")
    player.locator("button.meter").click()
    assert player.locator("#card h2").text_content() == odd


def test_a_backdrop_is_carried_in_the_page(visit, exported, tmp_path):
    Image.new("RGB", (8, 8), "red").save(tmp_path / "photo.png")
    (tmp_path / "photo.pgw").write_text("10\n0\n0\n-10\n-35\n35\n")
    evacsim.save(SCHOOL.replace(scenery=()), path := tmp_path / "town.toml")
    path.write_text('backdrop = { file = "photo.png" }\n' + path.read_text("utf-8"), "utf-8")
    red, green, _ = stage(visit(exported(path)).press())[100, 500]
    assert red > 200 > 120 > green


def test_a_real_town(visit, exported):
    source = shared("levels", "arahama.toml")
    level = evacsim.load(source).replace(step=2)
    reader, plan = visit(exported(level, "--overlay", "time")), evacsim.solve(level)
    outcome = reader.press("End").rows("#counts")
    assert outcome["Finish, min"] == [figure(plan.finish_minute)]
    assert outcome["Total, min"] == [figure(plan.total_minutes)]
    assert "Minutes to safety" in reader.text("#legend")
