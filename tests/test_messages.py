"""Every phrase and message has its Japanese, and the user's own words are left alone."""

import ast
import pickle
import re

import pytest

import evacsim
import templates
from driver import Driver
from evacsim.language import japanese, speaking, system_language
from templates import slots
from towns import town


def test_every_template_has_its_japanese():
    """`python tests/templates.py` prints the lines to fill in."""
    assert templates.untranslated() == []


def test_no_translation_outlives_its_template():
    assert templates.unused() == []


def test_a_translation_has_the_slots_of_its_template():
    assert [text for text, ja in japanese().items() if slots(text) != slots(ja)] == []


def test_every_slot_is_given_a_value():
    wrong = []
    for place, given, call in templates.uses():
        names = {keyword.arg for keyword in call.keywords}
        filled_later = not names and getattr(call.func, "id", "") in ("phrase", "tr")
        is_known = isinstance(given, ast.Constant) and None not in names
        if is_known and not filled_later and slots(given.value) - names:
            wrong.append(place)
    assert wrong == []


@pytest.mark.parametrize(("setting", "language"), [("ja_JP.UTF-8", "ja"), ("de_DE", "en")])
def test_the_system_chooses_the_language(monkeypatch, setting, language):
    monkeypatch.setenv("LC_ALL", setting)
    assert system_language() == language


@pytest.mark.parametrize(
    "words",
    ["solve a --model x", "solve a --step x", "solve", "solve a --zzz", "slove", "solve a b", "solve a --step"],
)  # fmt: skip
def test_a_mistyped_command_is_explained_in_japanese(words, run, monkeypatch):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    status, _, err = run(*words.split())
    assert (status, err.isascii()) == (2, False)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('nodes = [{id = "node 1", people = -1}]', ': ノード 1 ("node 1"): people は 0 以上にしてください。指定された値: -1。'),
        ('nodes = [{id = "is missing", peeple = 1}]', ': ノード 1 ("is missing"): peeple というキーはありません。"people" の誤りではありませんか？'),
        ("title = Town", ' 9 文字目: TOML の誤り: 値が正しくありません。文字列は引用符（"）で囲んでください。'),
    ],
)  # fmt: skip
def test_the_users_own_words_are_left_alone(text, said, run, tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    (path := tmp_path / "node 2.toml").write_text(text)
    assert run("solve", path) == (2, "", f"evacsim: {path} の 1 行目{said}\n")


def test_a_wrong_option_is_explained_in_the_language_asked_for(run):
    status, _, err = run("export", "one-road", "--lang", "ja")
    assert (status, err.endswith("が必要です。\n"), "--output" in err) == (2, True, True)
    assert run("export", "--help", "--lang=ja")[0] == 0


def test_an_error_from_another_process_is_translated_as_it_is_shown():
    with pytest.raises(evacsim.LevelError) as caught:
        evacsim.load("gone.toml")
    error = pickle.loads(pickle.dumps(caught.value))
    with speaking("ja"):
        assert str(error) == "gone.toml: ファイルがありません。"
    assert str(error) == "gone.toml: there is no such file."


def test_the_window_refuses_in_japanese():
    app = Driver("shelter-on-the-way", language="ja").press("Tab", "Enter")
    assert "整数の定員" in app.type("-5").press("Enter").words


@pytest.mark.parametrize(
    ("crowds", "people", "minutes", "model"),
    [(1, 10**6, 1, "link"), (1, 1, 10**5, "link"), (200, 1, 6000, "path-repaired")],
)
def test_a_refusal_for_size_gives_its_advice_in_japanese(crowds, people, minutes, model):
    nodes = {f"n{i}": {"people": people} for i in range(crowds)} | {"s": {"shelter": "unlimited"}}
    level = town(nodes, [(f"n{i}", "s", minutes, 1) for i in range(crowds)])
    with pytest.raises(evacsim.TooLargeError) as refusal:
        evacsim.solve(level, model)
    with speaking("ja"):
        words = set(re.findall(r"(?<![a-z-])[a-z-]+", str(refusal.value), re.I))
    assert words <= {"--step", "--model", "nearest", "link", model}
