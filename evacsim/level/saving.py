"""Save a level without losing its file's comments, or the file."""

import os
from contextlib import suppress
from pathlib import Path

from evacsim.errors import LevelError
from evacsim.files.atomic import check_writable, write_text
from evacsim.files.shipped import shipped
from evacsim.level.patching import patched
from evacsim.level.reading import MAX_MEGABYTES, parse, read_source, with_files
from evacsim.level.schema import Level
from evacsim.level.writing import dumps, entries


def save(level: Level, path: str | os.PathLike[str], like: str | None = None) -> None:
    """Write a level file in UTF-8, completely or not at all.

    `like` is the text that the level was opened from: its comments, order and layout are kept.
    It defaults to the text of the level file at `path`, if there is one.
    """
    path = Path(path)
    check_savable(path)
    if like is None and path.is_file():
        with suppress(LevelError):
            like = read_source(path)
    with suppress(ValueError):  # on another drive, the whole path stays
        level = with_files(level, lambda file: os.path.relpath(file, path.parent))
    text = render(level, like)
    if len(text.encode()) > MAX_MEGABYTES * 2**20:
        raise LevelError(
            "{path}: not saved: it would pass the limit of {limit} MB.",
            path=path,
            limit=MAX_MEGABYTES,
        )
    if _level_in(text) != level:
        raise LevelError(
            "{path}: not saved: the text would not read back as the same level.", path=path
        )
    write_text(path, text.replace("\n", "\r\n") if _has_windows_lines(path) else text)


def render(level: Level, like: str | None = None) -> str:
    """The text that `save` writes. A `like` that is not a level is ignored."""
    text = (like or "").removeprefix("\ufeff").replace("\r\n", "\n")
    original = _level_in(text)
    return dumps(level) if original is None else patched(text, entries(original), entries(level))


def check_savable(path: Path) -> None:
    """Refuse a path that cannot be written, or that lies among the built-in levels."""
    check_writable(path)
    folder = Path(os.path.realpath(path)).parent
    if folder.is_dir() and folder.samefile(shipped("levels")):
        raise LevelError(
            "{path}: the built-in levels are never changed. Save to another folder.", path=path
        )


def _level_in(text: str) -> Level | None:
    try:
        return parse(text)
    except LevelError:
        return None


def _has_windows_lines(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.readline(4096).endswith(b"\r\n")
    return False
