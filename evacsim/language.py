"""English and Japanese. The English text is the key into the files of `assets/ja/`."""

import locale
import os
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Literal, TypeVar, get_args

from evacsim.errors import wording
from evacsim.files.shipped import shipped

Language = Literal["en", "ja"]
T = TypeVar("T")
_current: ContextVar[Language] = ContextVar("language", default="en")


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Make `tr`, and the text of an `EvacsimError`, answer in this language."""
    token, for_errors = _current.set(language), wording.set(tr)
    try:
        yield
    finally:
        _current.reset(token)
        wording.reset(for_errors)


@cache
def japanese() -> dict[str, str]:
    """Every translated phrase."""
    phrases: dict[str, str] = {}
    for path in sorted(shipped("assets", "ja").glob("*.toml")):
        phrases |= tomllib.loads(path.read_text(encoding="utf-8"))
    return phrases


def tr(text: str, /, **values: object) -> str:
    """`text` in the current language, with `values` in its {slots}."""
    if _current.get() == "ja":
        text = japanese().get(text, text)
    return text.format(**values) if values else text


def in_each_language(work: Callable[[], T]) -> dict[str, T]:
    """What `work` gives in each language."""
    results = {}
    for language in get_args(Language):
        with speaking(language):
            results[language] = work()
    return results


def current_language() -> Language:
    """The language that `tr` answers in."""
    return _current.get()


def phrase(text: str) -> str:
    """Mark text that is stored in English, and passed to `tr` when it is shown."""
    return text


def pick(text: str, text_ja: str) -> str:
    """Choose between a level's own text and its translation, if it has one."""
    return text_ja if text_ja and _current.get() == "ja" else text


def system_language() -> Language:
    """The language that the user's system is set to."""
    names = [os.environ.get(key) for key in ("LC_ALL", "LC_MESSAGES", "LANG")]
    name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    return "ja" if name.lower().startswith("ja") else "en"


def figure(value: float, decimals: int = 2) -> str:
    """A number as people read it.

    >>> figure(26036.25), figure(830.0), figure(-0.001)
    ('26,036.25', '830', '0')
    """
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
