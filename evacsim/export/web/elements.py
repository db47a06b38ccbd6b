"""HTML as data. The script builds it node by node, so a name or a caption can only be text."""

from collections.abc import Sequence
from typing import Any

from evacsim.draw.tracing import Mark
from evacsim.export.web.packing import changing
from evacsim.export.web.recording import recording

Element = tuple[Any, ...]
"""A heading such as "button.lit title", the value of each attribute named, and the children."""


def el(tag: str, *children: object, **attributes: object) -> Element:
    """An element. Empty children and attributes of None are left out.

    >>> el("p.note", "Hello", "", aria_live="polite")
    ('p.note aria-live', 'polite', 'Hello')
    """
    said = {
        name.replace("_", "-"): value for name, value in attributes.items() if value is not None
    }
    return " ".join([tag, *said]), *said.values(), *filter(None, children)


def icon(marks: Sequence[Mark], left: float, top: float, width: float, height: float) -> Element:
    """A small picture of the marks in this box."""
    moved = [
        m._replace(points=tuple(v - (left, top)[i % 2] for i, v in enumerate(m.points)))
        for m in marks
    ]
    return el("canvas.icon", drawing=(recording([moved]), width, height), aria_hidden="true")


def merged(by_frame: Sequence[Any]) -> Any:
    """One element for all these frames, in which only the parts that change are `Changing`."""
    first = by_frame[0]
    if by_frame.count(first) < len(by_frame) and all(
        type(other) is tuple and len(other) == len(first) and other[0] == first[0]
        for other in by_frame
    ):
        return tuple(map(merged, zip(*by_frame, strict=True)))
    return changing(by_frame)
