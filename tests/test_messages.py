"""Messages about bad input come in Japanese, and the templates keep in step with the source."""

import pickle
import re
import tomllib

import pytest

import evacsim
from driver import Driver
from evacsim.files.shipped import shipped
from evacsim.language import japanese, speaking, tr_message
from messages import every_text, messages

TEMPLATES = japanese("messages")
OTHERS = tomllib.loads(shipped("assets", "ja", "messages", "unlisted.toml").read_text("utf-8"))


def test_every_message_has_its_japanese():
    """`python tests/messages.py` prints the lines to fill in, for assets/ja/messages."""
    assert sorted(set(messages()) - set(TEMPLATES)) == []


def test_no_template_outlives_its_message():
    assert sorted(set(TEMPLATES) - every_text() - set(OTHERS)) == []


@pytest.mark.parametrize(
    ("place", "in_japanese"), [("", ""), ("a: b, row 3: ", "a: b の 3 行目: ")]
)
def test_each_template_is_found_and_keeps_its_values(place, in_japanese):
    wrong = []
    for template in filter(TEMPLATES.get, TEMPLATES):
        values = [str(7000 + i) for i in range(template.count("{}"))]
        parts = template.split("{}")
        english = place + parts[0] + "".join(map(str.__add__, values, parts[1:]))
        expected = in_japanese + re.sub(r"\{(\d+)(:n)?\}", r"700\1", TEMPLATES[template])
        with speaking("ja"):
            said = tr_message(english)
        lost = template not in OTHERS and [v for v in values if v not in said]
        if lost or said.replace(" ", "") != expected.replace(" ", ""):
            wrong.append((template, said))
    assert wrong == []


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
