"""A student plays the course on a small phone: every step, every instruction and every game."""

import json
import re

import pytest

import browsing
import evacsim
from evacsim.language import figure
from evacsim.level.reading import built_in

pytestmark = pytest.mark.skipif(not browsing.chromium(), reason="no Chromium")

# Turn to each step, and say what a reader would find there: the words, on the canvas too, and what overflows.
WALK = """() => {
  const found = [], $ = selector => document.querySelector(selector);
  const context = CanvasRenderingContext2D.prototype, {fillText} = context;
  let drawn = [];
  context.fillText = text => drawn.push(text);
  for (let step = 1; step <= app.data.cues.length; step++) {
    drawn = [];
    if (step > 1) $("#next").click();
    app.stage.drawn = [];
    app.stage.draw();
    const named = [...document.querySelectorAll("[aria-label], [title]")].map(e => e.ariaLabel ?? e.title);
    const page = $("main").cloneNode(true);
    page.querySelectorAll("kbd, #language").forEach(key => key.remove());
    const parts = [...document.querySelectorAll("header *, footer *, .figures *, .timeline *, .dock > *")];
    found.push({
      caption: $("#caption").textContent,
      figures: $("#figures").textContent,
      words: [page.textContent, ...named, ...drawn].join(" "),
      outside: parts.filter(e => e.getBoundingClientRect().right > innerWidth + 1).map(e => e.outerHTML),
      picture: $("canvas").clientHeight,
    });
  }
  context.fillText = fillText;
  return found;
}"""


@pytest.fixture(scope="module")
def phone():
    with browsing.browser() as browser:
        yield browsing.Reader(browser)


def shown(level, model="link", objective="total"):
    """Python's figures, as the page writes them."""
    plan = evacsim.solve(level, model, objective)
    saved = f"{figure(plan.saved_at_risk, 0)} / {figure(plan.at_risk)}"
    return [saved, figure(plan.total_minutes), figure(plan.finish_minute)]


def one_road(me, level, mark):
    assert me.key("+", 10).figures() == ["30 / 30", "100", "4"]
    me.key("Space").page.wait_for_function("() => app.time > 0")
    assert me.key("Ctrl+R").figures() == ["30 / 30", "120", "5"]


def bottleneck(me, level, mark):
    assert me.key("+").figures() == shown(level.with_link(1, capacity=11))
    assert me.dial("Capacity per minute", 30).figures() == me.key("+").figures()


def longer_road(me, level, mark):
    assert me.key("+").figures() == shown(level.with_node("village", people=16))
    assert me.dial("People", 25).figures() == shown(level.with_node("village", people=25))


def beat_the_optimum(me, level, mark):
    me.key("Enter")
    while "matched" not in me.text("#prompt"):
        me.key("W").key("Enter")
    me.tap("#back", 3).on_map("n0", "n1").key("Enter").on_map("n4")
    assert me.figures() == ["saves 30", "saves 80"] and not mark()["met"]
    me.on_map("n2", "n3", "n4").tap('.route:last-child button:text-is("−")')
    assert me.figures()[0] == "saves 75"
    while "matched" not in me.text("#prompt"):
        me.key("Enter")
    assert me.figures() == ["300 min", "300 min"] and mark()["met"]


def potentials(me, level, mark):
    total = shown(level.with_link(0, capacity=12))[1]
    primal, dual = me.key("+", 2).figures()
    assert primal == total and dual.endswith(f"= {total}")
    lit = me.tap(".line[aria-pressed=false]").text(".line[aria-pressed=true]")
    assert me.key("Tab").text(".line[aria-pressed=true]") != lit


def full_shelter(me, level, mark):
    assert me.key("+", 2).key("-").figures() == shown(level.with_node("tower", shelter=21))
    assert "saves 5 min" in me.text("#card")
    assert "Its price is 0" in me.dial("Shelter places", 50).text("#card")


def undoing(me, level, mark):
    harbour, tower, market, hill = (f"n{level.index(id)}" for id in ("harbour", "tower", "market", "hill"))  # fmt: skip
    assert "Yours costs 10 min" in me.on_map(harbour, hill).text("#prompt")
    me.key("Right", 2)
    for path in ([market, tower], [market, hill], *[[harbour, tower, market, hill]] * 2):
        assert me.on_map(*path).text("#prompt").startswith("Yes")
        me.key("Right", 2)
    assert me.figures() == ["50 / 50", shown(level)[1]] and "optimum" in me.text("#prompt")


def toll_keeper(me, level, mark):
    assert me.figures() == ["170 min", "220 min"] and not mark()["met"]
    while "true prices" not in (prompt := me.text("#prompt")):
        me.key("Enter").key("+") if "Raise" in prompt else pytest.fail(prompt)
    assert me.figures() == ["220 min", "220 min"] and mark()["met"]
    assert me.tap("#back", 2).key("+").figures()[0] == "160 min"
    assert me.tap("#next", 2).key("W").figures()[0] == "220 min"


def shelter_on_the_way(me, level, mark):
    assert me.key("U").figures() == shown(level.with_unlimited_shelters())
    assert me.key("U").key("+").figures()[0] == "50 / 100"
    assert me.key("+", 4).figures()[0] == "100 / 100"


def nearest_shelter(me, level, mark):
    larger = level.with_node("school", shelter=60)
    assert me.key("+", 6).figures() == shown(larger, "nearest")
    assert me.figures("small")[1] == f"best {shown(larger)[1]}"


def selfishness(me, level, mark):
    obey = me.state()["edits"].get("obey", level.obey)
    assert me.key("Shift+O", 2).key("Shift+I").figures() == shown(level.replace(obey=obey + 10), "drill")  # fmt: skip
    slowed = shown(level.replace(obey=100, slow=20), "drill")
    assert me.dial("Who is slow, %", 20).dial("Who obeys, %", 100).figures() == slowed


def braess(me, level, mark):
    assert me.key("Shift+O", 3).figures() == shown(level.replace(obey=30), "drill")


def total_or_finish(me, level, mark):
    assert me.key("O").figures() == ["20 / 20", "140", "7"]
    assert me.key("O").figures() == ["20 / 20", "110", "9"]
    assert me.key("D").figures() == ["20 / 20", "140", "7"] and me.state()["aim"] == "total"


def racing_the_wave(me, level, mark):
    assert me.key("S", 3).figures() == shown(level.with_node("beach", start=3))
    assert me.key("Shift+S").figures() == shown(level.with_node("beach", start=2))


def five_minutes_late(me, level, mark):
    assert me.key("S", 3).key("Shift+S").figures() == shown(level.replace(delay=2))
    me.key("Ctrl+D").page.wait_for_selector("#table[aria-busy=false]")
    assert me.button("5 min").figures() == shown(level.replace(delay=5))
    assert me.dial("Warning late by", 1).figures() == shown(level.replace(delay=1))


def contraflow(me, level, mark):
    assert me.key("Shift+R").figures()[2] == "11"
    assert me.on_map("l1").key("Shift+R").figures()[2] == "7"
    assert me.on_map("n0").key("+").figures() == ["85 / 85", "480", "8"]


def who_should_drive(me, level, mark):
    me.key("Shift+C").page.wait_for_selector("#table[aria-busy=false]")
    wide = level.replace(policy="drive").with_link(1, car_capacity=8)
    assert me.button("Drive if you can").key("+", 4).figures()[:3] == shown(wide)


def coastal_town(me, level, mark):
    me.key("W").page.wait_for_selector("#table[aria-busy=false]")
    assert me.text("#table tbody th") == "Hill Park"
    closed = level.with_node("hill-park", shelter=0)
    assert me.key("Tab").on_map(f"n{level.index('hill-park')}").key("X").figures()[0] == shown(closed)[0]  # fmt: skip
    assert "Double each" in me.key("Shift+W").text("#table")


def budget_challenge(me, level, mark):
    me.on_map("n1").key("+").key("Ctrl+Z").key("Tab")
    assert me.figures()[1] == "0 / 55" and not mark()["met"]
    me.on_map("l3").button("Contraflow to Hill").on_map("n1").dial("Shelter places", 90)
    assert "over budget" in me.text("#prompt")
    me.tap("#undo").dial("Shelter places", 40).on_map("l3").key("+", 2)
    design = me.dial("Capacity per minute", 12).on_map("n1").dial("Shelter places", 50)
    assert "Goal met!" in design.text("#prompt") and mark()["met"]


def river_town(me, level, mark):
    assert me.key("Shift+P").state()["overlay"] == "shelter"
    bridge = int(me.state()["select"][1:])
    wider = me.key("+").state()["edits"][f"l{bridge}.capacity"]
    assert me.figures() == shown(level.with_link(bridge, capacity=wider))
    assert "cannot solve" in me.key("Shift+M").text(".notice")
    assert me.tap("#undo").key("Shift+M").state()["model"] == "simple"


@pytest.mark.parametrize("name", built_in())
def test_every_step_fits_and_every_instruction_works(name, phone, run, tmp_path):
    level, page = evacsim.load(name), tmp_path / "lesson.html"
    assert run("export", name, "-o", page)[0] == 0 and page.stat().st_size < 300_000

    def mark():
        status, out, err = run("mark", name, phone.download(tmp_path / "attempt.toml"), "--json")
        assert status == 0, err
        return json.loads(out)["rows"][0]

    japanese = phone.open(page, "#lang=ja&all=1").page.evaluate(WALK)
    phone.page.evaluate("() => { app.act({lang: 'en', all: 0}); app.goTo(1); }")
    english = phone.page.evaluate(WALK)
    for found in (*japanese, *english):
        assert (found["outside"], found["picture"] > 60) == ([], True)
        assert not re.search(r"[\[{]|undefined|NaN|Infinity", found["words"])
    for found in japanese:
        assert set(re.findall("[A-Za-z]{3,}", found["words"])) <= {"CCRP", "English", "evacsim"}
    for step, found in zip(level.lesson, english, strict=True):
        assert found["caption"][:20] == step.caption[:20] or re.search(r"[\[{]", step.caption[:20])
    assert not (
        level.lesson[0].ask and re.search(r"\d(?! ?$)", english[0]["figures"].split("/")[0])
    )
    globals()[name.replace("-", "_")](phone, level, mark)
    assert phone.faults == []
