"""A course: lessons in the order in which they are taught."""

import re
from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from evacsim.errors import LevelError
from evacsim.level.fields import Table, Text
from evacsim.level.problems import Problem
from evacsim.level.reading import built_in, find, load, read_source, tables_in


class Course(NamedTuple):
    """A playlist of level files, each with a lesson. The built-in one has no `path`."""

    title: str
    title_ja: str
    lessons: tuple[Path, ...]
    path: Path | None = None


class _File(Table):
    format: int = Field(1, ge=1, le=1)
    title: Text = ""
    title_ja: Text = ""
    lessons: tuple[Text, ...] = Field(min_length=1)


def is_course(source: str | Path) -> bool:
    """Whether a name or a path stands for a course, and not for a level."""
    return bool(re.search(r"(?im)^[ \t]*lessons[ \t]*=", read_source(find(source))))


def load_course(path: Path | None = None) -> Course:
    """The course in a file; or else the built-in one, which is every built-in level.

    >>> load_course().lessons[0].name
    '01-one-road.toml'
    """
    if path is None:
        return Course("Evacuation as a network flow", "ネットワークフローで考える避難", (*built_in().values(),))  # fmt: skip
    with tables_in(read_source(path), str(path), _File) as data:
        file = _File.model_validate(data)
        lessons = tuple(_lesson(path, i, name) for i, name in enumerate(file.lessons))
        for i, lesson in enumerate(lessons):
            if lesson in lessons[:i]:
                raise Problem(("lessons", i), "is listed twice.")
        return Course(file.title or path.stem, file.title_ja, lessons, path.resolve())


def _lesson(course: Path, index: int, name: str) -> Path:
    """A built-in name, or a path from the course's own folder."""
    beside = course.parent / name
    try:
        path = find(beside if beside.suffix and name.lower() not in built_in() else name)
        level = load(path)
    except LevelError as error:
        raise Problem(("lessons", index), "cannot be opened: {error}", error=error) from None
    if not level.lesson:
        raise Problem(("lessons", index), 'is "{name}", which has no [[lesson]] steps.', name=name)
    return path.resolve()
