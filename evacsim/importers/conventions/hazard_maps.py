"""How hazard maps name their files, and write their ranks of depth."""

import math
import re
from itertools import pairwise

from evacsim.importers.conventions import notation, units

FLOOD = r"flood|inund|tsunami|hazard|depth|hmax|evacuation.?(zone|area)|^a4[09]\b|浸水|津波|水深|ハザード"
ARRIVAL = r"arriv|onset|tmin|到達|開始時"
TIME = r"\btimes?\b|時間|時刻"
GREATEST = r"max|peak|最大"
HEIGHTS = r"\b(dem|dtm|dsm|mde|mdt|mnt|ned)(\b|\d)|elev|srtm|gebco|demnas|aw3d|3dep|lidar|terrain|terreno|relie[fv]|topo|bathy|batimetr|altitud|\bground\b|\b[ns]\d\d ?[ew]\d{3}|標高|地形|地盤高"
PEOPLE = r"\b(ppp|pop)(\b|\d)|popul|poblaci|penduduk|worldpop|landscan|人口"
NOT_DEPTH = rf"{HEIGHTS}|{PEOPLE}|\b(eta|wse|vel)(\b|\d)|veloc|speed|momentum|duration|flux|height|altura|tinggi|amplitude|流速|水位|津波高|継続"
"""Grids that come with a hazard map, and would pass for depths."""
DRY = r"(no, )?outside\b.*|not?[ -](in |an? )*(tsunami|flood|inund|hazard|wet|affected|at risk|evac).*|dry|safe( .*)?|.*(区域|範囲|想定)外|浸水(なし|無し|しない)|非浸水.*"
DRY += r"|(zona |[aá]rea |daerah )?(segura|de seguridad|no inunda\w*|aman|tidak tergenang)|fuera de.*|sin (inund|riesgo).*"
"""What a map calls the areas that it draws only to say that they are safe."""

_NUMBER = r"(\d+(?:[.,p]\d+)?)"
_BOUND = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+) ?(メートル|時間|[分秒]|[a-z]*)")
_JOINING = ("", "to", "and", "or", "a", "y", "o", "hasta", "sampai", "hingga")
_OVER = re.compile(
    r"以上|超|[≥≧+]|^>|over|above|more|greater|m[aá]s de|mayor|lebih|[-~〜]$|\d ?[a-z]* ?[<≤≦]"
)
_UNDER = re.compile(
    r"未満|以下|以内|^\D*[<≤≦]|under|below|less|up to|meno[rs]|hasta|kurang|^[-~〜]"
)


def words_of(label: str) -> str:
    """A name in lower case, with spaces for its underscores."""
    return notation.narrow(label).lower().replace("_", " ")


def moment_in(label: str) -> tuple[float, bool, list[int]] | None:
    """The time in a name, whether it has a unit (it is then minutes), and the other numbers.

    >>> moment_in("run2_1h30m"), moment_in("depth 1時間5分 v2"), moment_in("0600")
    ((90.0, True, [2]), (65.0, True, [2]), (600.0, False, []))
    """
    text = words_of(label)
    text = re.sub(r"^((?:\D*\W|t)?0?\d)[-: ]([0-5]\d)[-: ]([0-5]\d)$", r"\1h\2min\3s", text)
    found = list(re.finditer(rf"{_NUMBER}[ -]?(時間|[時分秒]|[a-z]*)", text))
    if not found:
        return None
    sizes = [units.factor("grids", match[2]) for match in found]
    joined = [not text[a.end() : b.start()].strip(" -") for a, b in pairwise(found)]
    for i, match in enumerate(found):  # in 1h30, 1h30m and 2m30s, the neighbour gives the unit
        is_close = match[2] or text[match.start() - 1] != " "
        after_hours = i and joined[i - 1] and sizes[i - 1] == 60 and is_close
        before_seconds = i < len(joined) and joined[i] and sizes[i + 1] == 1 / 60
        if (after_hours and match[2] in ("", "m")) or (before_seconds and match[2] == "m"):
            sizes[i] = 1
    first = last = max((i for i, size in enumerate(sizes) if size), default=len(found) - 1)
    while first and joined[first - 1] and (sizes[first - 1] or 0) > (sizes[first] or math.inf):
        first -= 1
    values = [float(re.sub("[,p]", ".", match[1])) for match in found]
    time = sum(values[i] * (sizes[i] or 1) for i in range(first, last + 1))
    rest = text[: found[first].start()] + " " + text[found[last].end() :]
    return time, bool(sizes[last]), [int(digits) for digits in re.findall(r"\d+", rest)]


def unit_in(label: str, key: str) -> str:
    """A unit that stands alone in a name, as in depth_cm."""
    words = re.findall(r"(?<![\da-z.])(?<!\d )([a-z]+|[分秒])(?![\da-z])", words_of(label))
    return next((word for word in words[::-1] if word != "h" and units.factor(key, word)), "")


def bounds(text: str, key: str, scale: float) -> tuple[float, float] | None:
    """The least and the most of a rank. `scale` is the size of its unit, if it names none.

    >>> bounds("0.3m以上1m未満", "depth", 1), bounds("<50 cm", "depth", 1), bounds("5+", "depth", 1)
    ((0.3, 1.0), (0, 0.5), (5.0, inf))
    """
    text = notation.narrow(text).lower().strip()
    found = _BOUND.findall(text)
    named = [word for _, word in found if word not in _JOINING]
    sizes = [units.factor(key, word) for word in named] or [scale]
    if not 0 < len(found) < 3 or None in sizes:
        return None
    ends = zip(found, (sizes[0], sizes[-1]), strict=False)
    values = [float(digits.replace(",", ".")) * (size or 0) for (digits, _), size in ends]
    if len(values) == 2:
        return min(values), max(values)
    if _UNDER.search(text):
        return 0, values[0]
    if _OVER.search(text):
        return values[0], math.inf
    return (values[0], values[0]) if _BOUND.fullmatch(text) else None
