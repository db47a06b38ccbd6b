"""What is kept from one launch to the next: the look of the window, and the place in a course."""

from dataclasses import replace
from pathlib import Path
from typing import get_args

from evacsim.app import folders
from evacsim.choices import ThemeName
from evacsim.language import Language
from evacsim.level.course import Course
from evacsim.playback.view import View

CHOICES = {
    "language": get_args(Language),
    "theme": get_args(ThemeName),
    "text_scale": (1.0, 1.18, 1.36),
}


def remember(view: View, setting: str) -> None:
    """Keep one setting for the next launch."""
    folders.note("preferences", setting, getattr(view, setting))


def recalled(view: View) -> View:
    """The view with the settings that were kept."""
    kept = folders.notes("preferences")
    return replace(view, **{key: kept[key] for key in CHOICES if kept.get(key) in CHOICES[key]})


Bookmark = tuple[Path, int]
"""A lesson of the course, and the index of a step."""


def recall(course: Course) -> Bookmark | None:
    """Where the course was left, if that lesson is still in it."""
    match folders.notes("bookmarks").get(str(course.path or "")):
        case [str(name), int(step)] if step >= 0:
            return next(((path, step) for path in course.lessons if path.name == name), None)
    return None


def keep_place(course: Course, bookmark: Bookmark | None) -> None:
    """Keep the place, or forget it."""
    folders.note("bookmarks", str(course.path or ""), bookmark and [bookmark[0].name, bookmark[1]])
