"""Reading and writing levels, good and bad."""

import pytest

import evacsim
from evacsim.files.atomic import replacing
from evacsim.level.layout import positions
from evacsim.level.lesson import SLOT
from evacsim.level.reading import built_in, parse
from evacsim.level.writing import dumps
from towns import random_level, town

GOOD = """format = 1
title = "荒浜の町"
nodes = [
  { id = "harbour", x = 0, y = 0, people = 100, name = "港 { # [" },
  { id = 2, x = 2, y = 0, shelter = 40 },
]
links = [
  { from = "harbour", to = 2, time = 2, capacity = 10 },
]
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp"]
)
def test_any_notepad_encoding_opens(tmp_path, encoding, newline):
    (tmp_path / "a.toml").write_bytes(GOOD.replace("\n", newline).encode(encoding))
    assert evacsim.load(tmp_path / "a.toml") == parse(GOOD)


@pytest.mark.parametrize("title", ["Préfecture", "École", "St John’s", "Größe", "São Tomé"])
def test_western_text_is_not_taken_for_japanese(tmp_path, title):
    (tmp_path / "a.toml").write_bytes(f'title = "{title}"'.encode("cp1252"))
    assert evacsim.load(tmp_path / "a.toml").title == title


def test_letter_case_and_table_form_do_not_matter():
    text = '[[Nodes]]\nID = 7\nShelter = "Unlimited"\nPeople = 3.0'
    assert parse(text) == town({"7": {"shelter": "unlimited", "people": 3}})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'from = "harbour"',
            'from = "harbor"',
            'line 8: link 1 ("harbor" to 2): from names "harbor", which is not a node. Did you mean "harbour"?',
        ),
        ("id = 2", 'id = "harbour"', 'line 5: node 2 ("harbour"): id is already that of node 1'),
        ("time = 2", "time = -2", "time must be at least 0, not -2"),
        ("time = 2", "time = nan", "time must be a finite number, not nan"),
        ("capacity = 10", "capacity = inf", "capacity must be a finite number"),
        ("people = 100", 'people = "100"', 'line 4: node 1 ("harbour"): people must be a whole'),
        ("people = 100", "people = true", "people must be a whole number, not true"),
        ("people = 100", "people = 1.5", "people must be a whole number, not 1.5"),
        ("shelter = 40", "shelter = -1", "shelter must be a whole number of places"),
        ("capacity", "capcity", 'capcity is not a known key. Did you mean "capacity"?'),
        ("from =", "from_ =", 'Did you mean "from"?'),
        ("title", "titel", 'line 2: titel is not a known key. Did you mean "title"?'),
        ("title", "self", "line 2: self is not a known key"),
        (", capacity = 10", "", 'line 8: link 1 ("harbour" to 2): capacity is missing'),
        ("x = 2, ", "", "x is missing"),
        ("time = 2", "time = 2, Time = 3", "time is given twice"),
        ("format = 1", "format = 2\nwings = 2", "made by a newer evacsim"),
        ("format = 1", "step = 0", "line 1: step must be at least 0.001"),
        ("to = 2", "to = hill", "not valid TOML: Invalid value. Put text in quotes"),
        ("10 },\n]", "10 },", "the file ends too soon"),
        (GOOD, "# nothing", "the file is empty"),
        (GOOD, "nodes = 3", "nodes must be a list"),
        (GOOD, "[[nodes]]\nid = 1\n[[nodes]]\nid = 2\nstart = -1", "line 5: node 2 (2): start"),
        (GOOD, "\x00\x01\x02", "it is not text"),
    ],
)
def test_a_bad_level_gets_one_message(tmp_path, run, old, new, message):
    path = tmp_path / "bad.toml"
    path.write_text(GOOD.replace(old, new), encoding="utf-8")
    status, out, err = run("solve", path)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert str(path) in err
    assert message in err


def test_a_missing_level_gets_a_suggestion():
    with pytest.raises(evacsim.LevelError, match='Did you mean "coastal-town"'):
        evacsim.load("costal-town")
    with pytest.raises(evacsim.LevelError, match="no such file"):
        evacsim.load("nowhere/town.toml")


def test_edits_are_checked_and_leave_the_original_alone():
    level = parse(GOOD)
    assert level.with_link(0, capacity=3).links[0].capacity == 3
    assert level == parse(GOOD)
    with pytest.raises(evacsim.LevelError, match="people must be at least 0"):
        level.with_node("harbour", people=-1)


@pytest.mark.parametrize("source", [*built_in(), *range(10)])
def test_written_levels_read_back(source):
    level = evacsim.load(source) if isinstance(source, str) else random_level(source)
    assert parse(dumps(level)) == level


@pytest.mark.parametrize("size", [1, 2, 6, 400])
def test_automatic_layout_keeps_nodes_apart(size):
    level = town({i: {} for i in range(size)}, [(i, i + 1, 1, 1) for i in range(size - 2)])
    assert len({tuple(point) for point in positions(level)}) == size


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "town.toml"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("town.toml", "old")]


def test_a_caption_holds_subscripts_beside_its_figures():
    caption = "c_{ij} and x^{t} cost z_{total}, or p_{price:a}, at {minute}."
    level = evacsim.Level(nodes=[{"id": "a"}], lesson=[{"caption": caption}])
    assert SLOT.sub("9", level.lesson[0].caption) == "c_{ij} and x^{t} cost z_9, or p_9, at 9."
    with pytest.raises(evacsim.LevelError, match='Did you mean "total"'):
        evacsim.Level(lesson=[{"caption": "c_{ij} is {totl}"}])
