"""Where to build new shelters."""

from functools import partial
from statistics import median_low
from typing import Any

from evacsim.analysis.siting import Siting, site
from evacsim.app.actions.editing import chosen, commit, nudged
from evacsim.app.actions.selecting import select
from evacsim.app.session import Session
from evacsim.app.sheets.advice import Listing, playback_now
from evacsim.app.sheets.form import Form
from evacsim.errors import EvacsimError
from evacsim.language import figure, tr
from evacsim.level.fields import MAX_PEOPLE
from evacsim.level.schema import Level
from evacsim.playback import advice
from evacsim.playback.blocks import Table


class Sites(Listing):
    """The best nodes for so many new shelters."""

    answer: Siting | None

    def __init__(self, session: Session, towers: int, places: int) -> None:
        level, self.town = session.document.level, playback_now(session)
        super().__init__(session, level, partial(site, level, towers, places))

    def accept(self) -> None:
        self.close()
        if self.answer:
            commit(self.session, self.answer.level)
            select(self.session, self.table().picks[self.cursor])

    def height(self) -> int:
        return 560

    def headings(self) -> tuple[str, str]:
        footer = tr("Enter builds them; Esc closes.") if self.answer else tr("Esc closes.")
        return tr("Where should new shelters go?"), footer

    def table(self) -> Table:
        assert self.answer
        return advice.new_sites(self.town, self.answer)


def ask_for_sites(session: Session) -> None:
    """Ask how many shelters, and how large."""
    level = session.document.level
    usual = {"towers": 1, "places": _usual_places(level)}

    def submit(typed: dict[str, Any]) -> None:
        Sites(session, *map(_count, (usual | typed).values()))

    Form(session, tr("Where should new shelters go?"), usual, submit)


def build_here(session: Session) -> None:
    """Build a shelter at the selected node, or add to the one that is there."""
    level = session.document.level
    node, usual = level.nodes[chosen(session, "node").ref], _usual_places(level)
    if node.shelter == "unlimited":
        raise EvacsimError("This shelter has room for everyone already.")
    present = node.shelter or 0

    def submit(typed: dict[str, Any]) -> None:
        places = _count(typed.get("places", usual))
        news = tr("Built {n} places at {name}", n=figure(places), name=node.label)
        commit(session, level.with_node(node.id, shelter=present + places), news)

    Form(session, tr("Build at {name}", name=node.label), {"places": usual}, submit)


def _usual_places(level: Level) -> int:
    """Like the level's typical shelter, or else about a tenth of its people."""
    sizes = [n.shelter for n in level.nodes if isinstance(n.shelter, int) and n.shelter]
    tenth = nudged(max(sum(node.people for node in level.nodes) // 10, 9), 1)
    return median_low(sizes) if sizes else int(tenth)


def _count(typed: Any) -> int:
    if type(typed) not in (int, float) or not 1 <= typed <= MAX_PEOPLE or typed % 1:
        raise EvacsimError("Type a whole number, 1 or more.")
    return int(typed)
