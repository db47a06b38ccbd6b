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
from evacsim.errors import failed, refusal
from evacsim.export.web.ground import Ground
from evacsim.export.web.page import Page, document, page_of
from evacsim.export.web.script import asset, script
from evacsim.files.atomic import check_writable, write_text
from evacsim.language import Language, phrase, pick, speaking, tr
from evacsim.level.course import Course
from evacsim.level.reading import load
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.area import opening
from evacsim.playback.playback import Playback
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
    pages, lessons = {}, {}
    for i, (name, path) in enumerate(zip(names, course.lessons, strict=True)):
        progress(phrase("Drawing the page"), i / len(names))
        page = Page(load(path), solve, look)
        pages[name] = page_of(page, course={"indexes": indexes, "pages": names, "place": i})
        lessons[name] = page.level, _thumbnail(page.opening)
    for language, other in (languages, languages[::-1]):
        with speaking(language):
            own = replace(look, language=language)
            pages[indexes[language]] = _index(course, lessons, own, other, indexes[other])
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise failed(folder, "cannot write it", error) from error
    for name, text in pages.items():
        write_text(folder / name, text)
    return folder / "index.html"


def _thumbnail(playback: Playback) -> str:
    """The ground, the roads, the crowds and the shelters, as SVG."""
    ground, roads, town = Ground(playback), playback.roads, playback.town

    def path(role: str, lines: list[list[int]], width: float = 0) -> str:
        stroke = f' stroke-width="{width:g}"' * bool(width)
        moves = "".join("M" + " ".join(map(str, line)) for line in lines)
        return f'<path class="{role}" d="{moves}"{stroke}/>'

    bold = 1 if town.nodes < 15 else 0.45
    lines = [ground.flat(roads.line(i)) for i in range(len(playback.level.links))]
    crowds, shelters = (
        [ground.flat(roads.nodes[n]) * 2 for n in nodes.tolist()]
        for nodes in (town.origins[: 60 * (town.nodes < 60)], town.shelters[:60])
    )
    shapes = [path(layer["role"], layer["rings"], 2 * layer["line"]) for layer in ground.layers()]
    shapes += [path("kerb", lines, 3 * bold), path("waiting", crowds, 13 * bold)]
    shapes.append(path("safe", shelters, 14 * bold))
    left, top, right, bottom = ground.box(opening(playback))
    margin = max(right - left, bottom - top) // 8
    view = left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin
    return f'<svg viewBox="{" ".join(map(str, view))}" aria-hidden="true">{"".join(shapes)}</svg>'


def _index(
    course: Course, lessons: dict[str, tuple[Level, str]], look: View, other: str, address: str
) -> str:
    title, items = pick(course.title, course.title_ja), []
    for i, (name, (level, thumbnail)) in enumerate(lessons.items(), 1):
        heading = html.escape(words.title(level))
        text = html.escape(pick(level.description, level.description_ja))
        items.append(
            f'<li><a href="{name}#lang={look.language}">{thumbnail}'
            f"<h2><b>{i}</b> {heading} <small>✓ {tr('finished')}</small></h2><p>{text}</p></a></li>\n"
        )
    body = Template(asset("index.html")).substitute(
        title=html.escape(title),
        other=tr("日本語"),
        other_language=other,
        translation=address,
        lead=tr("Each lesson plays in your browser, on a phone too."),
        first=f"{next(iter(lessons))}#lang={look.language}",
        begin=tr("Begin the course"),
        resume=tr("Go on with the course"),
        over=tr("You have finished every lesson."),
        items="".join(items),
        script=script("index.js"),
    )
    return document(title, look, asset("index.css"), body)
