"""Numbers and sentences, as the report writes them."""

from evacsim.analysis.districts import DistrictResult
from evacsim.export.document import Paragraph
from evacsim.language import current_language, figure, pick
from evacsim.plan.result import Plan
from evacsim.playback import words


def count(value: float) -> str:
    """A number of people, for a table."""
    return figure(value, 0)


def amount(plan: Plan, value: float) -> str:
    """The same for a sentence, where Japanese needs the unit every time."""
    return pick(count(value), count(value) + words.unit(plan.level))


def lost(plan: Plan | DistrictResult) -> float:
    """How many of those at risk are not saved."""
    return plan.at_risk - plan.saved_at_risk


def sentences(*parts: str) -> Paragraph:
    """One paragraph of those that are not empty."""
    gap = "" if current_language() == "ja" else " "
    return Paragraph(gap.join(filter(None, parts)))
