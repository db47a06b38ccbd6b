import os
import random
import tomllib
from contextlib import suppress

import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from evacsim import EvacsimError, Level, LevelError, load
from evacsim.level import edits, saving
from evacsim.level.outline import comments
from evacsim.level.patching import patched
from evacsim.level.reading import built_in, parse, read_source
from evacsim.level.saving import render, save
from evacsim.level.writing import dumps, entries
from towns import random_level, shared

INLINE = """\
# My town
format = 1
title = "A # in a title"  # not a comment, that
step = 1

nodes = [
  # the shore
  { id = "a", x = 0, y = 0,   people = 1_000 },  # a crowd
  { id = 2,   x = 2, y = 0,   shelter = 40 },
  { id = "c", x = 5, y = 0.0, shelter = "unlimited" }  # no comma
]
links = [
  { from = "a", to = 2, time = 2, capacity = 10 },  # narrow
  { from = 2, to = "c", time = 3, capacity = 10, two_way = true },
]
"""
TABLES = """\
format = 1  # always

[[nodes]]  # the shore
id = "a"
People = 30  # counted in May

[[links]]
from = "a"
to = "b"
time = 2
"capacity" = 10
two_way = true
shape = [
  [1, 1],  # the bend
  [2, 1]
]

[[nodes]]
id = "b"
shelter = 20

[costs]  # from the budget
place = 3
"""
AWKWARD = '''\
description = """
[[nodes]] # "text" \\""""
costs.place = 2 # dotted
NODES = [{id='a#',people=3},{id="b]",shelter=2} # first
  , {id="c"}]
links = [ # none yet
]
scenery = [{kind = "sea", points = [[0, 0], # corner
  [1, 1]]}]
[challenge]
deadline = 5
budget = 1 # last, with no newline'''
CRAMPED = """nodes = [{id = 1}, {id = 2}]
links = [{from = 1, to = 2, shape = [[0, 0], # bend
[1, 1]], time = 1, capacity = 1}]
costs = {}"""


def random_edit(level, r):
    """One edit of any kind, or none if the one drawn does not apply."""
    a, b = (r.choice(level.nodes).id if level.nodes else "?" for _ in "ab")
    i = r.randrange(len(level.links) or 1)
    choices = [
        lambda: edits.add_node(level, r.uniform(-9, 9), r.random()),
        lambda: edits.move_node(level, a, r.uniform(-9, 9), 3),
        lambda: edits.remove_node(level, a),
        lambda: edits.add_link(level, a, b),
        lambda: edits.remove_link(level, i),
        lambda: edits.reverse_link(level, i),
        lambda: edits.contraflow(level, i, a),
        lambda: level.with_node(a, people=r.choice([0, 7]), name=r.choice(["", '港 "#1"\n\\'])),
        lambda: level.with_node(a, shelter=r.choice([None, 0, 9, "unlimited"])),
        lambda: level.with_link(i, capacity=r.choice([0, 0.1, 1e-7, 12])),
        lambda: level.with_link(i, shape=[(r.randrange(3), 1) for _ in range(r.randrange(4))]),
        lambda: level.replace(deadline=r.choice([None, 12.5]), step=r.choice([1, 0.5])),
        lambda: level.replace(costs=r.choice([{}, {"widen": 5}, {"place": 4}]), description=""),
        lambda: level.replace(challenge=r.choice([None, {"deadline": 9, "budget": 50}])),
        lambda: level.replace(nodes=r.sample(level.nodes, len(level.nodes)), scenery=[]),
    ]
    with suppress(LevelError):
        return r.choice(choices)()
    return level


@settings(max_examples=120)
@given(st.integers(0, 10**6))
def test_any_edits_read_back_keep_every_comment_and_leave_the_original_alone(seed):
    r = random.Random(seed)
    plain = random_level(seed)
    tables = tomlkit.dumps(tomllib.loads(dumps(plain)))
    like = r.choice([INLINE, TABLES, AWKWARD, CRAMPED, dumps(plain), tables, "format = 1"])
    history = [parse(like)]
    for _ in range(r.randint(1, 12)):
        history.append(random_edit(history[-1], r))
    text = render(history[-1], like)
    assert parse(text) == history[-1]
    assert sorted(comments(text)) == sorted(comments(like))
    assert render(history[0], like) == like  # undoing is going back to an earlier level
    assert parse(render(history[0], text)) == parse(like)


def test_only_what_changed_is_rewritten():
    level = parse(INLINE).with_node("a", start=2).with_node(2, shelter=45).replace(deadline=9)
    level = edits.add_node(edits.remove_link(level, 0), 1, 1).with_link(0, two_way=False)
    assert render(level, INLINE) == (
        INLINE.replace("step = 1\n", "step = 1\ndeadline = 9\n")
        .replace("1_000", "1_000, start = 2")
        .replace("40", "45")
        .replace("}  # no comma\n", '},  # no comma\n  { id = "n4", x = 1, y = 1 },\n')
        .replace('{ from = "a", to = 2, time = 2, capacity = 10 },  ', "")
        .replace(", two_way = true", "")
    )


def test_tables_stay_tables():
    level = parse(TABLES).with_node("a", people=31).with_node("b", floods=9)
    level = level.replace(nodes=[*level.nodes, {"id": "c"}])
    assert render(level, TABLES) == TABLES.replace("30", "31").replace(
        "shelter = 20\n", 'shelter = 20\nfloods = 9\n\n[[nodes]]\nid = "c"\n'
    )


def test_tables_within_tables_need_no_special_knowledge():
    text = "[[a]]\nx = 1 # one\n[a.b]\ny = 2 # two\n[[a]]\nx = 3\n[[a.c]]\nz = 4\n[d.e]\nf = 1\n"
    old = {"a": ({"x": 1, "b": {"y": 2}}, {"x": 3, "c": ({"z": 4},)}), "d": {"e": {"f": 1}}}
    new = {"a": ({"x": 1, "b": {"y": 5}}, {"x": 6, "c": ({"z": 4},)}, {"x": 7}), "d": {"g": 1}}
    result = patched(text, old, new)
    assert tomllib.loads(result) == tomllib.loads(tomlkit.dumps(new))
    assert comments(result) == ["# one", "# two"]


@pytest.mark.parametrize("name", built_in())
def test_every_built_in_level_can_be_saved_elsewhere_but_not_in_place(name, tmp_path):
    path = built_in()[name]
    like, level = read_source(path), edits.add_node(load(name), 1, 2)
    first = {"caption": "New", "edit": [{"deadline": 3}]}
    for lesson in (level.lesson, (first, *level.lesson[::-2]), ()):
        save(level := level.replace(lesson=lesson), tmp_path / "mine.toml", like)
        assert load(tmp_path / "mine.toml") == level
    with pytest.raises(LevelError, match="built-in"):
        saving.check_savable(path)


def test_a_link_to_a_built_in_level_is_refused(tmp_path, monkeypatch):
    (tmp_path / "levels").mkdir()
    (tmp_path / "levels" / "one.toml").write_text(INLINE)
    (tmp_path / "link.toml").symlink_to(tmp_path / "levels" / "one.toml")
    monkeypatch.setattr(saving, "shipped", tmp_path.joinpath)
    with pytest.raises(LevelError, match="built-in"):
        save(Level(), tmp_path / "link.toml")
    assert (tmp_path / "link.toml").read_text() == INLINE


def test_the_existing_file_is_the_default_model(tmp_path):
    path = tmp_path / "town.toml"
    windows = INLINE.replace("My town", "港の町").replace("\n", "\r\n")
    path.write_bytes(windows.encode("cp932"))
    save(load(path).with_node(2, shelter=41), path)
    assert path.read_bytes().decode() == windows.replace("40", "41")
    path.write_text("not a level")
    save(parse(INLINE), str(path))
    assert path.read_text() == dumps(parse(INLINE))


@pytest.mark.parametrize("fault", ["disk", "text"])
def test_a_failed_save_leaves_the_file_as_it_was(fault, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "town.toml"
    path.write_text(INLINE)
    if fault == "disk":
        monkeypatch.setattr(os, "fsync", full)
    else:
        monkeypatch.setattr(saving, "patched", lambda text, old, new: text)
    with pytest.raises(EvacsimError, match=r"No space|read back"):
        save(parse(TABLES), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == (INLINE, [path])


def test_a_city_changes_by_one_line():
    like = read_source(shared("levels", "kochi.toml"))
    level = parse(like)
    text = patched(like, entries(level), entries(level.with_link(3000, capacity=1)))
    assert sum(a != b for a, b in zip(like.split("\n"), text.split("\n"), strict=True)) == 1
