"""Numbers, ids and yes or no, as people type them into cells."""

import re
import unicodedata
from collections.abc import Iterable

from evacsim.importers.conventions import words
from evacsim.importers.options import Decimal

Cell = str | float
"""A float is a number that the file itself stores as one."""

_NUMBER = re.compile(r"([+-]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:e[+-]?\d+)?) ?(\D*)", re.I)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS: dict[Decimal, re.Pattern[str]] = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}([, '’]\d{3})+|\d*)(\.\d*)?(e[+-]?\d+)?", re.I),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}([. '’]\d{3})+|\d*)(,\d*)?(e[+-]?\d+)?", re.I),
}


def cell_of(value: object) -> Cell:
    """A value that a file stores with its type."""
    if isinstance(value, float) or (type(value) is int and abs(value) < 2**53):
        return float(value) if value == value else ""
    return "" if value is None else str(value).strip(" \t\r\n")


def text(cell: Cell) -> str:
    """The cell as text, where the number 12.0 is "12"."""
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell.is_integer() else repr(cell)


def narrow(cell: str) -> str:
    """The text with full-width digits and signs made plain."""
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")


def is_blank(cell: Cell) -> bool:
    """Whether the cell holds nothing, or a mark that stands for nothing."""
    return narrow(cell).lower() in words.BLANKS if isinstance(cell, str) else cell != cell


def identifier(cell: Cell) -> str:
    """An id, less the ".0" that a spreadsheet or a data frame adds."""
    return re.sub(r"^(-?\d+)[.,]00?$", r"\1", narrow(text(cell)))


def yes_or_no(cell: Cell) -> bool | None:
    """What the cell says, if it says one of the two."""
    word = identifier(cell).lower()
    return True if word in words.YES else False if word in words.NO else None


def split_number(cell: str) -> tuple[str, str] | None:
    """The digits that the cell starts with, and the unit after them.

    >>> split_number("1,200人"), split_number("3 m"), split_number("3 to 5")
    (('1,200', '人'), ('3', 'm'), None)
    """
    found = _NUMBER.fullmatch(narrow(cell).removeprefix("'"))
    return (found[1], found[2].strip()) if found else None


def reads_both_ways(digits: str) -> bool:
    """Whether the mark could be either a decimal or a thousands mark, as in 1,234."""
    return bool(_EITHER.fullmatch(digits))


def marks_in(cells: Iterable[Cell]) -> set[Decimal]:
    """The decimal marks that these cells show beyond doubt."""
    marks: set[Decimal] = set()
    for cell in set(cells):
        if isinstance(cell, str) and (parts := split_number(cell)):
            fits = [mark for mark, form in _FORMS.items() if form.fullmatch(parts[0])]
            marks.update(fits if len(fits) == 1 else ())
    return marks


def number(digits: str, mark: Decimal) -> float | None:
    """The value of the digits with this decimal mark.

    >>> number("1.234,5", "comma"), number("1,234", "point"), number("12,5", "point")
    (1234.5, 1234.0, None)
    """
    if not _FORMS[mark].fullmatch(digits):
        return None
    grouping = "[, '’]" if mark == "point" else "[. '’]"
    return float(re.sub(grouping, "", digits).replace(",", "."))


def counts_in(cell: str) -> list[str]:
    """The numbers in free text. Those in a bracketed note count only if there are no others.

    >>> counts_in("屋内1,371人/屋外5,470人(面積の1/2)")
    ['1,371', '5,470']
    """
    pattern, whole = re.compile(r"-?\d+(?:[.,]\d+)*"), narrow(cell)
    whole = re.sub(r"(?<=\d)-", "~", whole)  # a range, and no minus sign
    return pattern.findall(re.sub(r"\([^()]*\)", " ", whole)) or pattern.findall(whole)
