"""A question as HTML, for a learning site or the practice page. A level's names stay text."""

import html
import re

from evacsim.homework.diagram import size_for
from evacsim.homework.question import Grid, Part, Question
from evacsim.language import figure, tr

_NOT_XML = re.compile("[\ufffe\uffff]")


def legal(text: str) -> str:
    """Without the two characters that a level may hold and XML may not."""
    return _NOT_XML.sub("\ufffd", text)


def escaped(text: str) -> str:
    """Text for HTML. The sites would also act on their own codes, such as @@PLUGINFILE@@ and $$."""
    return re.sub(r"[@$\\\[{]", lambda sign: f"&#{ord(sign[0])};", html.escape(legal(text)))


def picture(question: Question, address: str, usual: tuple[int, int]) -> str:
    """The diagram's tag."""
    width, height = size_for(question.level, usual)
    return (
        f'<img src="{address}" alt="{escaped(tr("The town, whose numbers follow in words."))}" '
        f'width="{width}" height="{height}" style="max-width: 100%; height: auto">'
    )


def statement(question: Question) -> str:
    """All that is asked, but for the picture."""
    small = (f"<p><small>{escaped(text)}</small></p>" for text in (question.givens, question.rules))
    return "".join([*small, *map(_part, question.asked)])


def explanation(question: Question) -> str:
    """The answer, and the working."""
    answer = escaped(tr("The answer is {n}.", n=figure(question.answer)))
    return f"<p><strong>{answer}</strong></p>" + "".join(map(_part, question.working))


def _part(part: Part) -> str:
    if not isinstance(part, Grid):
        return f"<p>{escaped(part)}</p>"

    def row(tag: str, cells: tuple[str, ...]) -> str:
        sides = ["left"] * (len(cells) - 1) + ["right"]
        inside = (
            f'<{tag} style="text-align: {side}; padding: 3px 8px">{escaped(cell)}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(inside)}</tr>"

    rows = row("th", part.header) + "".join(row("td", cells) for cells in part.rows)
    return f'<table border="1" style="border-collapse: collapse">{rows}</table>'
