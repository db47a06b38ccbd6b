import csv
import json

import pytest

import evacsim
from evacsim import load, solve
from evacsim.analysis.design import design
from evacsim.homework.marking import mark, tasks_in
from evacsim.level import edits
from evacsim.level.attempt import as_attempt
from evacsim.playback.games import begin, recorded
from evacsim.playback.playback import Playback

CHALLENGE = load("budget-challenge")
TOWER = CHALLENGE.with_node("tower", shelter=120)  # in time, for 90 credits
BEST = edits.contraflow(CHALLENGE.with_link(3, capacity=12), 3, "hill").with_node(
    "tower", shelter=50
)


@pytest.fixture
def marked(tmp_path):
    def marked(level, against="budget-challenge"):
        evacsim.save(level, tmp_path / "mine.toml")
        return mark(tmp_path / "mine.toml", tasks_in(against))

    return marked


def test_an_honest_attempt(marked):
    assert marked(as_attempt(BEST, CHALLENGE))[2:] == ("challenge", True, 52, 55, 0, "Goal met!")
    assert marked(CHALLENGE)[3:7] == (False, 0, 55, solve(CHALLENGE.replace(deadline=9)).stranded)


@pytest.mark.parametrize(
    ("cheat", "verdict"),
    [
        (TOWER.replace(costs={"place": 0}), "over budget"),
        (TOWER.with_node("tower", place_cost=0), "over budget"),
        (TOWER.replace(challenge={"deadline": 9, "budget": 999}), "over budget"),
        (as_attempt(TOWER, TOWER.with_node("tower", shelter=119)), "over budget"),
        (CHALLENGE.replace(challenge={"deadline": 99, "budget": 55}), "at best"),
        (CHALLENGE.with_node("harbour", people=1), "fewer people"),
        (CHALLENGE.with_link(3, capacity=19, max_capacity=None), "greatest width"),
        (CHALLENGE.with_link(3, time=0), "shorter travel time"),
        (CHALLENGE.replace(step=9), "another time step"),
        (CHALLENGE.replace(nodes=[], links=[], lesson=[]), "fewer people"),
        (load("one-road"), "not a level that was set"),
        (CHALLENGE.replace(lesson=[{"caption": "", "game": "tolls"}]), "not what the level sets"),
    ],
)
def test_nothing_but_the_works_is_trusted(marked, cheat, verdict):
    row = marked(cheat)
    assert not row.met and verdict in row.verdict


def saved(level, name, solved):
    game = begin(name, Playback(solve(level)))
    for _ in range(30 * solved):
        game = game if game.won else game.reveal().enter()
    return level.replace(lesson=[recorded(game)])


@pytest.mark.parametrize(
    ("name", "game"), [("beat-the-optimum", "routes"), ("toll-keeper", "tolls")]
)
def test_a_game_is_replayed_on_the_lecturers_level(marked, name, game):
    level = load(name)
    total = solve(level).total_minutes
    assert marked(saved(level, game, True), name)[2:6] == (game, True, total, total)
    untouched = saved(level, game, False)
    easier = level.with_unlimited_shelters()
    assert not marked(saved(easier, game, True), name).met
    assert marked(untouched, name).score is None
    assert "no saved game" in marked(level, name).verdict


def test_tolls_on_paper_and_a_toll_past_the_limit(marked):
    def priced(price):
        step = {"caption": "", "game": "tolls", "tolls": [{"node": "tower", "price": price}]}
        return marked(load("toll-keeper").replace(lesson=[step]), "toll-keeper")

    assert priced(3).score == 50 * 5 - 20 * 3
    assert "over the limit" in priced(10**6).verdict


def test_a_hand_in_cannot_ask_for_the_true_prices(marked):
    step = {
        "caption": "",
        "game": "tolls",
        "tolls": [{"node": "tower", "price": 1}],
        "reveal": True,
    }
    assert not marked(load("toll-keeper").replace(lesson=[step]), "toll-keeper").met


def test_a_broken_file_gets_a_row_and_the_rest_are_marked(run, tmp_path):
    folder = tmp_path / "in"
    (folder / "Aiko").mkdir(parents=True)
    evacsim.save(BEST, folder / "Aiko" / "work.toml")
    (folder / ".DS_Store").write_bytes(b"\0")
    (folder / "broken.toml").write_text("nodes = [{ id = 1, people = -3 }]")
    (folder / "essay.pdf").write_bytes(b"%PDF\0\xff\xfe" * 9)
    (folder / "formula.toml").write_text('"=1+1" = 2')
    for _ in range(2):  # the marks themselves are no hand-in
        status, out, _ = run("mark", "budget-challenge", folder, "-o", folder / "marks.csv")
    assert status == 0 and "1 of 4 met the goal" in out
    rows = list(csv.DictReader((folder / "marks.csv").read_text("utf-8-sig").splitlines()))
    assert [row["met"] for row in rows] == ["yes", "no", "no", "no"]
    assert rows[1]["verdict"].startswith("line 1: node 1") and all(row["verdict"] for row in rows)
    assert run("mark", "budget-challenge", tmp_path / "absent")[0] == 2


def test_each_student_has_a_variant_that_can_be_met_and_is_marked_as_theirs(run, tmp_path):
    set_, back = tmp_path / "set", tmp_path / "back"
    back.mkdir()
    for _ in range(2):  # the same seed gives the same files, so it may be run again
        assert run("assign", "budget-challenge", "--variants", 3, "-o", set_)[0] == 0
    assert run("assign", "budget-challenge", "--variants", 3, "-o", set_, "--seed", 1)[0] == 2
    first, second, third = (load(path) for path in sorted(set_.iterdir()))
    assert len({level.nodes for level in (first, second, third)}) == 3
    evacsim.save(as_attempt(design(second, 9).level, second), back / "a.toml")
    evacsim.save(design(second, 9).level.replace(title=f"{first.title} by Bo"), back / "b.toml")
    evacsim.save(second, back / "c.toml")
    _, out, warnings = run("mark", set_, back, "--json")
    assert [(row["level"][-7:], row["met"]) for row in json.loads(out)["rows"]] == [
        ("02.toml", True),
        ("01.toml", False),
        ("02.toml", False),
    ]
    assert "02.toml: 2 hand-ins" in warnings and "03.toml: no hand-ins" in warnings


def test_a_game_can_be_assigned_too(run, tmp_path, marked):
    assert run("assign", "toll-keeper", "--variants", 2, "-o", tmp_path / "set")[0] == 0
    level = load(tmp_path / "set" / "toll-keeper-02.toml")
    assert marked(saved(level, "tolls", True), tmp_path / "set").met
    assert "not what" in marked(saved(level, "routes", True), tmp_path / "set").verdict
    status, _, error = run("assign", "one-road", "-o", tmp_path / "none")
    assert status == 2 and "--game" in error
