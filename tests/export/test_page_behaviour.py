"""The page in a browser: its address, its course, a real town, keys alone, and frames."""

import json
import random
import re
from urllib.parse import quote

import pytest

import browsing
import evacsim
from evacsim.analysis.games.rules import CLOCK
from evacsim.export.web import plans
from evacsim.export.web.script import phrases
from evacsim.language import japanese
from templates import slots

needs_browser = pytest.mark.skipif(not browsing.chromium(), reason="no Chromium")


@pytest.fixture(scope="module")
def browser():
    with browsing.browser() as started:
        yield started


@pytest.fixture
def me(browser):
    reader = browsing.Reader(browser, (390, 780))
    yield reader
    reader.page.close()
    assert reader.faults == []


@pytest.fixture
def export(run, tmp_path):
    def export(level, *flags):
        if not isinstance(level, str):
            evacsim.save(level, tmp_path / "level.toml")
            level = tmp_path / "level.toml"
        status, _, err = run("export", level, "-o", tmp_path / "page.html", *flags)
        assert status == 0, err
        return tmp_path / "page.html"

    return export


def test_every_phrase_of_the_script_has_its_japanese():
    assert len(phrases()) > 300
    assert [
        text for text in phrases() if slots(japanese().get(text, "{none}")) != slots(text)
    ] == []


@needs_browser
def test_a_link_shows_the_same_screen(me, export):
    page = export("full-shelter")
    me.open(page, "#8").key("+", 3).tap("#language").tap("#theme").tap("[data-view=sten]")
    me.page.keyboard.press("Home")
    me.page.keyboard.press("ArrowRight")
    me.page.wait_for_function("() => location.hash.includes('minute=1')")
    state, words, address = me.state(), me.text("main"), me.page.url.split(".html")[1]
    assert address == "#step=8&lang=ja&theme=dark&view=sten&minute=1&edits=n0.shelter:23"
    assert me.open(page, address).state() == state
    assert me.text("#figures") in words and me.figures()[1] == "275"


@needs_browser
def test_a_damaged_address_falls_back_to_the_lesson(me, export):
    page = export("beat-the-optimum")
    whole = me.open(page, "#step=3").state()
    order = {"origin": 0, "route": [1], "people": 5, "leave": 0, "timetable": []}
    late = order | {"route": [0], "leave": CLOCK}
    for damage in (
        *("edits=" + text for text in ("n9.people:1", "n0.people:-1", "n0.id:x", "l0.contraflow:1", "%")),
        *("orders=" + quote(json.dumps(orders)) for orders in ([order], [late], [7], {})),
        *("view=globe", "model=__proto__", "tolls=1", "tracing=[3]", "lang=fr", "[=]"),
    ):  # fmt: skip
        me.page.evaluate("hash => { location.hash = hash; app.open(); }", f"step=3&{damage}")
        assert me.state() == whole, damage
    assert [me.open(page, f"#step={step}").state()["step"] for step in (99, "x")] == [1, 1]


@needs_browser
def test_a_question_keeps_its_answer_and_a_double_tap_does_not_skip_it(me, export):
    page = export("racing-the-wave")
    for address in ("", "#all=1&minute=end&overlay=stranded&select=n1", "#view=maths"):
        assert me.open(page, address).figures() == ["? / 60", "?", "?"]
        assert not re.search("[Ss]tranded|minute [1-9]\\d", me.text(".dock") + me.text(".timeline"))
    assert "question first" in me.tap("#play").text(".notice")
    me.page.eval_on_selector("#next", "next => [1, 2].map(detail => next.dispatchEvent(new MouseEvent('click', {detail})))")  # fmt: skip
    assert (me.state()["step"], me.figures()[0]) == (2, "50 / 60")


@needs_browser
def test_edits_combine_in_any_view_and_none_changes_another_control(me, export):
    level = evacsim.load("shelter-on-the-way")
    me.open(export("shelter-on-the-way", "--view", "sten", "--overlay", "potentials"))
    before = me.choose("Select", "School").dial("Shelter places", 55).dial("Deadline", 9).state()
    plan = evacsim.solve(level.with_node("school", shelter=55).replace(deadline=9))
    assert me.figures()[:2] == [f"{plan.saved} / 100", str(plan.total_minutes)]
    assert (before["view"], before["overlay"], before["model"]) == ("sten", "potentials", "link")
    assert me.page.is_disabled("option[value=path]") and "cannot solve" in me.text("#showing")
    me.tap("#undo", 2).choose("Model", "Path-based")
    assert me.figures()[0] == "40 / 100" and me.page.is_disabled("#town input[type=range]")
    assert "cannot solve" in me.tap("#redo").text(".notice") and me.state()["model"] == "path"
    me.choose("Model", "Link-based").dial("Shelter places", 100).choose("Select", "Harbour")
    me.page.fill("#card input[type=text]", "9,000,000")
    me.page.keyboard.press("Enter")
    assert "too long" in me.text(".notice") and me.figures()[0] == "100 / 100"


@needs_browser
def test_a_monkey_breaks_nothing(me, export):
    """It presses any button, moves any slider and picks from any menu, and taps the pictures."""
    press = """choices => choices.forEach(([which, where]) => {
      const all = document.querySelectorAll("main :is(button:not(#download), select, input[type=range], canvas)");
      const one = all[Math.floor(which * all.length)], box = one.getBoundingClientRect();
      if (one.matches("select")) one.selectedIndex = Math.floor(where * one.length);
      if (one.matches("input")) one.value = where * one.max;
      const at = {clientX: box.left + where * box.width, clientY: box.top + (where * 97 % 1) * box.height};
      one.dispatchEvent(new MouseEvent(one.matches("select, input") ? "change" : "click", at));
      app.stage.draw();
      if (/undefined|NaN|Infinity/.test(document.querySelector("main").textContent)) throw Error(JSON.stringify(app.state));
    })"""
    r = random.Random(1)
    for name in ("budget-challenge", "who-should-drive", "five-minutes-late"):
        me.open(export(evacsim.load(name).replace(lesson=())))
        me.page.evaluate(press, [(r.random(), r.random()) for _ in range(120)])


@needs_browser
def test_a_course_goes_back_ends_and_remembers(me, run, tmp_path):
    (tmp_path / "week.toml").write_text('lessons = ["one-road", "bottleneck"]')
    site = tmp_path / "site"
    assert run("course", tmp_path / "week.toml", "-o", site)[0] == 0

    me.open(site / "01-one-road.html", "#step=7&lang=ja&theme=dark")
    me.page.evaluate("() => { const own = app; app = null; own.turnPage(1); }")
    assert "ボトルネック" in me.wait().text("h1") and me.state()["theme"] == "dark"
    me.page.evaluate("() => { const own = app; app = null; own.turnPage(-1); }")
    assert me.wait().text(".place") == "7 / 7"
    me.page.goto((site / "index.html").as_uri())
    assert me.page.get_attribute("#resume:visible", "href").count("02-bottleneck.html") == 1
    me.open(site / "02-bottleneck.html", "#step=last").tap("#next")
    assert "end of the course. You have finished 2 of its 2" in me.text("#caption")
    me.page.goto((site / "index.ja.html").as_uri())
    assert me.page.locator("a.done").count() == 2 and me.page.is_visible("#over")


@needs_browser
def test_a_resident_finds_their_street_and_is_told_where_to_go(me, export):
    level = evacsim.load("river-town").replace(lesson=())
    me.open(export(level)).page.fill("[type=search]", "CANAL br")
    advice = me.button("Canal Bridge").text("#caption")
    assert re.fullmatch(r"Go north\S* to .+, by Canal Bridge.* min away\. There is time if you set out by minute 4,.*", advice)  # fmt: skip
    lost = max(evacsim.solve(level).origins.values(), key=lambda origin: origin.stranded)
    me.page.evaluate("select => app.choose(select)", f"n{level.index(lost.id)}")
    assert f"not time for everyone: {lost.stranded} here" in me.text("#caption")
    assert me.page.evaluate("() => [scrollY, document.querySelector('canvas').getBoundingClientRect().top < 99]") == [0, True]  # fmt: skip


@needs_browser
def test_a_drag_moves_a_towns_map_and_selects_nothing(me, export):
    me.open(export(evacsim.load("river-town").replace(lesson=())))
    where = "() => { app.stage.draw(); return app.stage.drawn[0].picture.layout.nodes[0]; }"
    x, y = me.page.evaluate(where)
    me.page.mouse.move(200, 200)
    me.page.mouse.down()
    me.page.mouse.move(240, 230)
    me.page.mouse.up()
    assert me.page.evaluate(where) == pytest.approx([x + 40, y + 30]) and not me.state()["select"]
    assert me.on_map("l150").state()["select"].startswith("l")


@needs_browser
def test_a_city_is_greyed_but_for_the_sizes_that_were_solved(me, export, monkeypatch):
    monkeypatch.setattr(plans, "MOST_WORK", 0)
    me.open(export("full-shelter", "--what-if", "tower=30,40", "--view", "maths"))
    assert "too large to list" in me.text(".notice")
    for places in (30, 40):
        plan = evacsim.solve(evacsim.load("full-shelter").with_node("tower", shelter=places))
        assert me.tap('#card button:text-is("+")').figures()[1] == str(plan.total_minutes)
    assert "no larger" in me.tap('#card button:text-is("+")').text(".notice")
    assert "too large to solve" in me.button("Close it").text(".notice")


@needs_browser
def test_an_assignment_leads_to_its_download(me, run, tmp_path):
    assert run("assign", "budget-challenge", "--variants", 1, "-o", tmp_path / "set")[0] == 0
    [level] = (tmp_path / "set").glob("*.toml")
    assert run("export", level, "-o", tmp_path / "own.html")[0] == 0
    assert me.open(tmp_path / "own.html").figures()[2] == "Not yet"
    with me.page.expect_download() as caught:
        me.tap("footer .primary")
    caught.value.save_as(tmp_path / "in.toml")
    [row] = json.loads(run("mark", tmp_path / "set", tmp_path / "in.toml", "--json")[1])["rows"]
    assert row["verdict"].startswith("Not yet")


@needs_browser
def test_a_game_is_won_by_keys_alone_and_its_score_is_announced(me, export):
    me.open(export("beat-the-optimum"))
    for key in (".", *["Enter"] * 30):
        me.page.keyboard.press(key)
    assert "matched" in me.text("[aria-live] #prompt") and "300 min" in me.text(
        "#figures[aria-live]"
    )
    assert "Your plan: 300 min." in me.page.get_attribute("canvas", "aria-label")
    unnamed = "all => all.filter(e => !(e.ariaLabel || e.textContent || e.labels.length)).length"
    assert me.page.eval_on_selector_all("button, input, select", unnamed) == 0


@needs_browser
def test_a_notebooks_frame_keeps_text_as_text_and_plays_on_after_hiding(me, tmp_path):
    name = "</script><img src=x onerror=alert(1)>"
    level = evacsim.load("coastal-town").replace(title=name).with_node("tower", name=name)
    (tmp_path / "book.html").write_text(evacsim.solve(level)._repr_html_(), encoding="utf-8")
    me.page.goto((tmp_path / "book.html").as_uri())
    frame = me.page.frames[1]
    frame.click("#play")
    assert frame.text_content("h1") == name
    for display in ("none", ""):
        me.page.eval_on_selector("iframe", "(frame, to) => frame.style.display = to", display)
        me.page.wait_for_timeout(100)
    frame.wait_for_function("then => app.time > then + 1", arg=frame.evaluate("() => app.time"))
