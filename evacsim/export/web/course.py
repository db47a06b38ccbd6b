"""A course as a folder of pages, with an index in each language."""

import html
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from string import Template
from typing import get_args

from evacsim.choices import Model, Objective
from evacsim.draw.chrome.thumbnails import thumbnail
from evacsim.draw.theme import THEMES
from evacsim.errors import failed, refusal
from evacsim.export.embedding import picture_address
from evacsim.export.web.page import Links, asset, document, page_of
from evacsim.export.web.screens import Screens
from evacsim.files.atomic import check_writable, write_text
from evacsim.language import Language, phrase, pick, speaking, tr
from evacsim.level.course import Course
from evacsim.level.reading import load
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.view import View
from evacsim.progress import Progress, silent


def write_course(
    course: Course,
    folder: Path,
    look: View,
    solve: Callable[[Level, Model, Objective], Plan],
    progress: Progress = silent,
) -> Path:
    """Write every lesson, and return the index. Nothing is written until all are ready."""
    if os.path.isfile(folder):
        raise refusal(folder, "cannot write it: it is a file, not a folder.")
    check_writable(folder / "index.html" if os.path.isdir(folder) else folder)
    stems = (re.sub(r"^\d+[a-z]?-|[^\w-]", "", path.stem) for path in course.lessons)
    names = [f"{i:02}-{stem}.html" for i, stem in enumerate(stems, 1)]
    languages: list[Language] = sorted(get_args(Language), key=lambda one: one != look.language)
    indexes = dict(zip(languages, ("index.html", f"index.{languages[1]}.html"), strict=True))
    pages, lessons, around = {}, {}, ["", *names, ""]
    for i, (name, path) in enumerate(zip(names, course.lessons, strict=True)):
        progress(phrase("Drawing the page"), i / len(names))
        lessons[name] = screens = Screens(load(path), solve, look)
        pages[name] = page_of(screens, links=Links(indexes, around[i], around[i + 2]))
    for language, other in (languages, languages[::-1]):
        with speaking(language):
            own = replace(look, language=language)
            pages[indexes[language]] = _index(course, lessons, own, indexes[other])
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise failed(folder, "cannot write it", error) from error
    for name, page in pages.items():
        write_text(folder / name, page)
    return folder / "index.html"


def _thumbnail(screens: Screens, look: View) -> str:
    playback = next(iter(screens.numbers)).subject
    return picture_address(thumbnail(playback, (640, 360), THEMES[look.theme], 2.0)[1], "webp")


def _index(course: Course, lessons: dict[str, Screens], look: View, translation: str) -> str:
    title, items = pick(course.title, course.title_ja), []
    said = [title, tr("日本語"), tr("Each lesson plays in your browser, on a phone too.")]
    for i, (name, screens) in enumerate(lessons.items(), 1):
        level = screens.level
        said += [words.title(level), pick(level.description, level.description_ja)]
        heading, text = map(html.escape, said[-2:])
        items.append(
            f'<li><a href="{name}?lang={look.language}"><img alt="" src="{_thumbnail(screens, look)}">'
            f"<h2><b>{i}</b> {heading}</h2><p>{text}</p></a></li>\n"
        )
    heading, other, lead = map(html.escape, said[:3])
    body = Template(asset("index.html")).substitute(
        title=heading, other=other, translation=translation, lead=lead, items="".join(items)
    )
    return document(title, look, asset("index.css"), body, set("".join(said)))
