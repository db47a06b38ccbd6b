"""Numbers, ids and yes or no, as people type them into cells."""

import re
import unicodedata
from collections.abc import Iterable

from evacsim.importers.conventions import units, words
from evacsim.importers.options import Decimal

Cell = str | float
"""A float is a number that the file itself stores as one."""

_NUMBER = re.compile(r"([+-]?[.,]?\d(?:[\d.,]|[ '’](?=\d{3}(?!\d)))*(?:e[+-]?\d+)?) ?(\D*)", re.I)
_KANJI_DIGITS = str.maketrans("〇一二三四五六七八九", "0123456789")
_KANJI_NUMBER = re.compile(
    r"(?<![\d.,])(?:[\d.,]*\s?[十百千万])+(?:\d[\d,]*)?(?=$|[\s人名台程以(/~])"
)
_WHOLE = re.compile(r"(-?\d+)[.,]00?")
_CLOCK = re.compile(r"(?:0 days? )?(\d+):([0-5]\d(?:\.\d+)?)(?::([0-5]\d(?:\.\d+)?))?")
_AMOUNT = re.compile(r"(\d+(?:\.\d+)?) ?([^\W\d]+) ?")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_ANGLE = re.compile(
    f"{_PART}(?: ?[°o度d: ] ?(?:{_PART}(?: ?['′’分m: ] ?(?:{_PART} ?[\"”秒'′’]*)?)?)?)?"
)
_HEADS = r"(?:人|名|people|personas|persons?|orang|jiwa)"
_COUNT_OF_HEADS = re.compile(
    rf"約?\d[\d,.]*(?: ?{_HEADS}(?! ?(?:/ ?(?:k?m|ha)|per\b|[あ当]た?り|につき))|(?= ?[※*]| \d+ ?[階f]))",
    re.I,
)
_NO_COUNT = re.compile(
    r"(?:\d+ ?[-~〜・] ?){0,3}\d[\d.,]* ?(?:m\b|m2|sq|f\b|fl|kk|famil|hogar|house|room|[%平階世台年月日室])"
    rf"|(?<![\d.,])1 ?{_HEADS}|[※*]\d|\d+[./-]\d+[./-]\d+"
    r"|(?:floors?|levels?|pisos?|lantai|lt\.?) ?\d+(?: ?(?:[-~&]|to|a|y|dan) ?\d+)?",
    re.I,
)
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
    word = narrow(text(cell))
    return found[1] if (found := _WHOLE.fullmatch(word)) else word


def yes_or_no(cell: Cell) -> bool | None:
    """What the cell says, if it says one of the two."""
    word = identifier(cell).lower()
    return True if word in words.YES else False if word in words.NO else None


def suitability(cell: Cell) -> bool | None:
    """What a mark says of a shelter, whatever note follows it. None if it is on conditions.

    Raises ValueError if it is no mark.

    >>> [suitability(mark) for mark in ("○(2階以上)", "3階以上", "×※1", "△")]
    [True, True, False, None]
    """
    whole = identifier(cell).lower().replace("\ufe0f", "").replace("\ufe0e", "")
    word = re.split(r"[(※*\s]", whole)[0]
    word = word[0] if word and unicodedata.category(word[0]) in ("So", "Sm") else word
    if word in words.CONDITIONAL:
        return None
    if word not in words.YES | words.NO and not re.fullmatch(words.UPSTAIRS, word):
        raise ValueError(cell)
    return word not in words.NO


def is_mark(cell: Cell) -> bool:
    """Whether the cell is a tick, a cross or the like."""
    try:
        suitability(cell)
    except ValueError:
        return text(cell).lower() == "x"
    return True


def is_formula(cell: Cell) -> bool:
    """Whether the cell holds a spreadsheet's formula or error in place of its result."""
    return isinstance(cell, str) and bool(re.match(r"=.|#(n/a|[\w/]+[!?]|#+)$", cell, re.I))


def in_digits(cell: str) -> str:
    """The text with its multiples written out.

    >>> in_digits("約1.2万人"), in_digits("1万2千500"), in_digits("三百五十人"), in_digits("2.5k")
    ('約12000人', '12500', '350人', '2500')
    """

    def written(found: re.Match[str]) -> str:
        total = group = 0.0
        for digits, sign in re.findall(r"([\d.]*)\s?([十百千万]|$)", found[0].replace(",", "")):
            if sign == "万":
                total, group = total + (group + float(digits or 0) or 1) * 10_000, 0
            elif sign or digits:
                group += float(digits or 1) * {"十": 10, "": 1, **words.MULTIPLES}[sign]
        return text(round(total + group, 6))

    cell = narrow(cell)
    if re.fullmatch(r"約?[〇一二三四五六七八九十百千万]+[人名]?", cell):
        cell = cell.translate(_KANJI_DIGITS)
    found = re.fullmatch(r"(\D*)(\d+(?:\.\d+)?|\d+,\d\d?) ?([a-z]+)\b(\D*)", cell, re.I)
    if found and (size := words.MULTIPLES.get(found[3].lower())):
        return f"{found[1]}{text(round(float(found[2].replace(',', '.')) * size, 6))}{found[4]}"
    try:
        return _KANJI_NUMBER.sub(written, cell[:200])
    except ValueError:
        return cell


def duration(cell: str) -> tuple[float, str] | None:
    """A time of several parts, and its unit; which is "" for 5:30, as that may be h:mm or m:ss.

    >>> duration("0:05:30"), duration("1時間5分"), duration("5:30")
    ((5.5, 'min'), (65.0, 'min'), (5.5, ''))
    """
    cell = narrow(cell).lower()
    if found := _CLOCK.fullmatch(cell):
        first, second = float(found[1]), float(found[2])
        if found[3] is None:
            return first + second / 60, ""
        return first * 60 + second + float(found[3]) / 60, "min"
    parts = _AMOUNT.findall(cell)
    sizes = [units.factor("time", "min" if unit == "m" else unit) or 0 for _, unit in parts]
    if len(parts) < 2 or _AMOUNT.sub("", cell) or not all(sizes):
        return None
    return sum(float(part) * size for (part, _), size in zip(parts, sizes, strict=True)), "min"


def degrees(cell: str) -> float | None:
    """An angle with minutes and seconds, or a hemisphere.

    >>> degrees("33°30′36″"), degrees("西経123度45分"), degrees("12.5 S"), degrees("33°61′")
    (33.51, -123.75, -12.5, None)
    """
    cell = " ".join(narrow(cell.replace("˚", "°")).lower().split())
    side = re.match(r"[nsew+-]|[北南]緯|[東西]経", cell) or re.search(r"[nsew]$", cell)
    cell = (cell.replace(side[0], "", 1) if side else cell).strip()
    dotted = re.fullmatch(r"(\d+)\.(\d\d)\.(\d\d(?:\.\d+)?)", cell)
    found = dotted or _ANGLE.fullmatch(cell)
    if not found:
        return None
    parts = [float(part.replace(",", ".")) for part in found.groups() if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return None
    size = round(sum(part / 60**rank for rank, part in enumerate(parts)), 10)
    return -size if side and side[0][0] in "sw-南西" else size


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


def without_note(cell: str) -> str:
    """A count of heads, less a note after it whose numbers all count something else.

    >>> [without_note(cell) for cell in ("120人3.0m2あたり1人", "80 persons, 2 floors", "9人/屋外5人")]
    ['120人', '80 persons', '9人/屋外5人']
    """
    found = _COUNT_OF_HEADS.match(cell)
    if found and not re.search(r"\d", _NO_COUNT.sub("", cell[found.end() :])):
        return found[0]
    return cell


def counts_heads(cell: str) -> bool:
    """Whether the text has a number of people in it."""
    return bool(re.search(rf"\d ?{_HEADS}", cell, re.I))


def has_note(cell: str) -> bool:
    """Whether a count has words beside it, other than a word for people.

    >>> has_note("1.2万人"), has_note("120 personas"), has_note("120 rooms"), has_note("unlimited")
    (False, False, True, False)
    """
    rest = "" if cell.isdecimal() else re.sub(f"{_HEADS}|約", "", in_digits(cell).lower())
    return bool(re.search(r"\d", rest) and re.search(r"[^\W\d]", rest))


def counts_in(cell: str) -> list[str]:
    """The numbers in free text. Those in a bracketed note count only if there are no others.

    >>> counts_in("屋内1,371人/屋外5,470人(面積の1/2)")
    ['1,371', '5,470']
    """
    pattern, whole = re.compile(r"-?\d+(?:[.,]\d+)*"), narrow(cell)
    whole = re.sub(r"(?<=\d)-", "~", whole)  # a range, and no minus sign
    return pattern.findall(re.sub(r"\([^()]*\)", " ", whole)) or pattern.findall(whole)
