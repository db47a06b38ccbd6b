"""One self-contained page that marks each answer, explains it, and offers another variant."""

import base64
from collections.abc import Sequence
from pathlib import Path
from string import Template

from evacsim.files.atomic import write_text
from evacsim.files.shipped import shipped
from evacsim.homework import markup
from evacsim.homework.diagram import TALL, as_png
from evacsim.homework.question import Exercise, Question
from evacsim.language import current_language, tr


def write_practice(quiz: Sequence[Exercise], path: Path) -> None:
    """Write the page. It holds the answers, so it is for practice and not for marks."""
    words = {
        "language": current_language(),
        "title": tr("Practice"),
        "yours": tr("Your answer"),
        "check": tr("Check"),
        "show": tr("Show the answer"),
        "another": tr("Try another"),
        "next": tr("Next question"),
        "right": tr("Right!"),
        "wrong": tr("Not quite. Here is how to work it out."),
        "number": tr("Type a number."),
        "score": tr("Right: {right} of {tried}"),
        "scriptless": tr("This page needs JavaScript."),
    }
    sections = "".join(
        f'<section data-title="{markup.escaped(f"{number}. {exercise.title}")}">\n'
        + "".join(map(_variant, exercise.variants))
        + "</section>\n"
        for number, exercise in enumerate(quiz, 1)
    )
    page = Template(shipped("assets", "practice", "page.html").read_text(encoding="utf-8"))
    words = {key: markup.escaped(text) for key, text in words.items()}
    write_text(path, page.substitute(words, sections=sections))


def _variant(question: Question) -> str:
    address = "data:image/png;base64," + base64.b64encode(as_png(question.level, TALL)).decode()
    return (
        f'<template data-answer="{question.answer}">{markup.picture(question, address, TALL)}'
        f"<div>{markup.statement(question)}</div><div>{markup.explanation(question)}</div>"
        "</template>\n"
    )
