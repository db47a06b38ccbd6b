"""Moodle XML: a category for each question, from which a quiz draws one variant at random."""

import base64
import html
from collections.abc import Sequence
from pathlib import Path

from evacsim.files.atomic import write_text
from evacsim.homework import markup
from evacsim.homework.diagram import WIDE, as_png
from evacsim.homework.question import Exercise, Question

_LONGEST_NAME = 200  # Moodle keeps 255 characters


def write_moodle(quiz: Sequence[Exercise], path: Path) -> None:
    """Write a question bank. Its top category is named after the file."""
    parts = ['<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n']
    for number, exercise in enumerate(quiz, 1):
        title = _name(f"{number}. {exercise.title}")
        # One slash parts two categories, and two stand for a slash in a name.
        names = "/".join(name.replace("/", "//") for name in (_name(path.stem), title))
        parts.append(
            f'<question type="category">\n'
            f"  <category><text>$course$/top/{html.escape(names)}</text></category>\n"
            f"</question>\n"
        )
        for variant, question in enumerate(exercise.variants, 1):
            parts.append(_question(question, f"{title} #{variant}"))
    write_text(path, "".join(parts) + "</quiz>\n")


def _name(text: str) -> str:
    """Moodle strips whatever looks like a tag from a name, so the brackets are changed."""
    text = " ".join(markup.legal(text).split())[:_LONGEST_NAME]
    return text.replace("<", "‹").replace(">", "›")


def _question(question: Question, name: str) -> str:
    """The HTML is in CDATA, as in Moodle's own files. Escaped text never holds the closing ]]>."""
    image = base64.b64encode(as_png(question.level, WIDE)).decode()
    picture = markup.picture(question, "@@PLUGINFILE@@/town.png", WIDE)
    return f"""\
<question type="numerical">
  <name><text>{html.escape(name)}</text></name>
  <questiontext format="html">
    <text><![CDATA[<p>{picture}</p>{markup.statement(question)}]]></text>
    <file name="town.png" path="/" encoding="base64">{image}</file>
  </questiontext>
  <generalfeedback format="html">
    <text><![CDATA[{markup.explanation(question)}]]></text>
  </generalfeedback>
  <defaultgrade>1</defaultgrade>
  <answer fraction="100"><text>{question.answer}</text><tolerance>0</tolerance></answer>
</question>
"""
