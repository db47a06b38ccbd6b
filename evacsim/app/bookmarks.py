"""Where each course was left, kept from one launch to the next."""

from pathlib import Path

from evacsim.app import folders
from evacsim.level.course import Course

Bookmark = tuple[Path, int]
"""A lesson of the course, and the index of a step."""


def recall(course: Course) -> Bookmark | None:
    """Where the course was left, if that lesson is still in it."""
    match folders.notes("bookmarks").get(str(course.path or "")):
        case [str(name), int(step)] if step >= 0:
            return next(((path, step) for path in course.lessons if path.name == name), None)
    return None


def remember(course: Course, bookmark: Bookmark | None) -> None:
    """Keep the place, or forget it."""
    folders.note("bookmarks", str(course.path or ""), bookmark and [bookmark[0].name, bookmark[1]])
