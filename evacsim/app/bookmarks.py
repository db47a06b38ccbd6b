"""Where each course was left, kept from one launch to the next."""

import json
from contextlib import suppress
from pathlib import Path

from evacsim.app import folders
from evacsim.errors import EvacsimError
from evacsim.files.atomic import write_text
from evacsim.level.course import Course

Bookmark = tuple[Path, int]
"""A lesson of the course, and the index of a step."""


def _file() -> Path:
    return folders.state() / "bookmarks.json"


def _all() -> dict[str, object]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(_file().read_text(encoding="utf-8")))
    return {}


def recall(course: Course) -> Bookmark | None:
    """Where the course was left, if that lesson is still in it."""
    match _all().get(str(course.path or "")):
        case [str(name), int(step)] if step >= 0:
            return next(((path, step) for path in course.lessons if path.name == name), None)
    return None


def remember(course: Course, bookmark: Bookmark | None) -> None:
    """Keep the place, or forget it. A folder that cannot be written is no reason to stop a class."""
    marks = _all() | {str(course.path or ""): bookmark and [bookmark[0].name, bookmark[1]]}
    with suppress(OSError, EvacsimError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        write_text(_file(), json.dumps(marks))
