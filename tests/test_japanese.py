"""Every phrase has its Japanese, with the same slots."""

import ast
from string import Formatter

import pytest

from evacsim.language import japanese, system_language
from towns import ROOT

MARKERS = ("tr", "phrase", "Message", "EvacsimError", "LevelError", "TooLargeError")


def phrases():
    found = set()
    for path in (ROOT / "evacsim").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            marked = isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS
            if marked and isinstance(node.args[0], ast.Constant):
                found.add(node.args[0].value)
    return found


def slots(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_the_catalogue_matches_the_code():
    assert phrases() == set(japanese())
    assert [text for text, ja in japanese().items() if slots(text) != slots(ja)] == []


@pytest.mark.parametrize(("setting", "language"), [("ja_JP.UTF-8", "ja"), ("de_DE", "en")])
def test_the_system_chooses_the_language(monkeypatch, setting, language):
    monkeypatch.setenv("LC_ALL", setting)
    assert system_language() == language
