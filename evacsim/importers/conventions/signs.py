"""How strongly a column's header and cells suggest what it holds.

The words are English, Japanese, Spanish and Indonesian, as `words_in` leaves them.
"""

import re
import unicodedata
from enum import IntEnum

from evacsim.importers.conventions import column_aliases, hazard_maps, notation, words
from evacsim.importers.conventions.notation import Cell


class Sign(IntEnum):
    """Whether a column holds a thing."""

    NO = 0
    COULD = 1
    PROBABLY = 2
    PLAINLY = 3


NAMES = {
    "people": r"people|popula[ts]\w*|\b(tot)?po[pb](tot)?\b|persons|residents|inhabitants|evacuees"
    r"|poblac\w*|habitant\w*|personas|residentes|pendud\w*|pddk|\bjiwa?\b|人口|人数|住民数?|居住者数?"
    r"|避難者数|\bjinko\w*|^total pers$",
    "places": r"capac\w*|kapa[sz]\w*|daya ?tampu\w*|aforo|places|\bcupos|(?<=\w )cap\b|\bmax\w* occup\w*"
    r"|定員|収容(可能|想定|者)*(人数|人員|数|力|規模)|(避難|受け?入れ?)可能(人数|人員|者数|数)"
    r"|受け?入れ?(人[数員]|者?数)|\b(s[hy]uu?you?( ?nin[sz]uu?)?|teiin)\b",
    "tsunami": column_aliases.TSUNAMI + r"|\btsu\b|^津$",
    "depth": r"depth|\bmax ?dep\b|profund\w*|kedalam\w*|浸水深さ?|水深",
    "wet": r"flooded|inundated|\bwet\b|inundad[oa]|inundable|tergenang|浸水(の?有無)?",
}
"""The words that name each thing. Beside nothing but `FILLERS`, they name it plainly."""
FILLERS = (
    r"\b(max\w*|maks\w*|total|tot|est\w*|approx|design|rated|evac\w*|shelter|site|number|num|nro|no?"
    r"|of|in|is|for|de|del|la|en|para|untuk|numero|cantidad|jumlah|jml|people|pers|persons|personas"
    r"|orang|jiwa|count|(19|20)\d\d|usual|night\w*|albergue|refugio|evakuasi|tes|use|ok|safe"
    r"|suitable|apt[oa]|aman|layak|flow|flood|inunda\w*|tsunami|genangan|c?m|ft)\b"
    r"|最大|想定|避難(所|場所|者)?|津波|地震|合計|一時|緊急|計画|施設|夜間|常住|居住|使用|対応|[総の人名約適時]"
)
_LIKELY = {
    "people": r"popul|resident[se]|inhabit|^total|\b(hab|warga|headcount|occupants|visitors|tourists)\b"
    r"|^(households|(fe)?males|(wo)?men|hombres|mujeres|hogares|cantidad|orang|[男女]性?"
    r"|(jumlah|jml)( kk)?|laki( laki)?|perempuan|pria|wanita"
    r"|[合総]?計|総数|世帯数)$|滞在者数|人員|^(ages? ?)?\d+[ ~〜]+\d+ ?歳?$",
    "places": r"occupan|\b(cap|kap|cupo|plazas|persons|people|personas|orang|jiwa|pax|evacuees|spaces"
    r"|holds|lotacao)\b|tampung|収容|受け?入|人数|人員|避難者数|(^| )[人名]$",
    "depth": r"rank|ランク|gridcode|\bprof\b|(?=.*(inund|flood|genangan))(?=.*(height|altura|tinggi))",
}
_NEVER = (
    r"(\b([a-z]|object|uu)?id|\bno|\bcode|\bcodigo|\bkode|番号|コード)( \d+)?$|^(id|cod|kode|nomor)\b"
    r"|^no (?!of|de)|\b(index|serial|unnamed|nik|rut)\b|height|\belev|\balt(itud\w*|ura)?\b|\bcota\b"
    r"|tinggi|標高|海抜|高さ|津波高(?!潮)|身長|phone|\b(tel[ep]?|telefono|fono|telepon|fax|zip|postal)\b|電話|連絡先"
    r"|郵便"
)
"""An id, a height or a telephone number."""
_OTHER_THINGS = (
    r"\b(age|edad|umur|usia|sex|gender|speed|year|birth|floors?|stor(ey|ie)s|pisos|lantai|area|luas"
    r"|superficie|shape|type|class|group|zone|kg)\b|年齢|性別|速度|年度|階|面積|種別|区分"
)
_NOT_HEADS = r"\b(parking|cars?|vehicles?|water|tank|estacion\w+|agua|parkir)\b|駐車|台数|貯水"
_NOT_HEADS += r"|densi|kepadatan|密度"
_TIMES = r"time|arriv|min\b|llegada|tiempo|waktu|tiba|時|到達"
_HAZARD = r"disaster|hazard|amenaza|bencana|災害(種別)?"
_USABLE = r"可否|適否|usable|suitab|\bapt[oa]\b|layak"
_JOINTS = r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=[ぁ-鿿])(?=[A-Za-z])"
_DEEPEST = 100  # metres; ranges beyond it are years, say


def words_in(header: str) -> str:
    """A header as words in lower case, with no accents or marks.

    >>> words_in("EVAC_CAP"), words_in("Población2017"), words_in("maxDepth (m)")
    ('evac cap', 'poblacion 2017', 'max depth m')
    """
    text = re.sub(_JOINTS, " ", notation.narrow(header))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.lower()))
    return " ".join(re.findall(r"[^\W_]+|[~〜%]", unicodedata.normalize("NFC", text)))


def sign_of(key: str, header: str, cells: list[Cell]) -> Sign:
    """Whether a column with these different cells, none of them blank, holds this key."""
    name = words_in(header)
    is_depth_code = key == "depth" and re.search(f"{NAMES[key]}|{_LIKELY[key]}", name)
    if not cells or (re.search(_NEVER, name) and not is_depth_code):
        return Sign.NO
    if key in ("people", "places"):
        return _count(key, name, cells)
    return {"tsunami": _mark, "hazards": _hazard_list, "depth": _depth}[key](name, cells)


def is_number(cell: Cell) -> bool:
    """Whether the cell holds a number, perhaps with a unit or a note."""
    if not isinstance(cell, str) or notation.is_formula(cell):
        return True
    return bool(notation.split_number(notation.in_digits(cell).removeprefix("約")))


def by_name(key: str, name: str) -> Sign:
    """What the words of a header alone suggest."""
    rest, named = re.subn(NAMES[key], " ", name)
    if named and not re.sub(FILLERS, "", rest).strip():
        return Sign.PLAINLY
    is_likely = key in _LIKELY and re.search(_LIKELY[key], name)
    return Sign.PROBABLY if named or is_likely else Sign.NO


def is_serial(cells: list[Cell]) -> bool:
    """Whether the cells only number the rows."""
    texts = list(map(notation.identifier, cells))
    if not texts[0].isdecimal() or (len(texts) < 3 and texts[0] not in "01"):
        return False
    return len(texts) > 1 and texts == [str(int(texts[0]) + i) for i in range(len(texts))]


def _count(key: str, name: str, cells: list[Cell]) -> Sign:
    sign = by_name(key, name) if any(map(is_number, cells)) else Sign.NO
    is_other = re.search(_OTHER_THINGS, name)
    if sign == Sign.PLAINLY:
        return sign
    if is_serial(cells):
        return Sign.NO
    if sign:
        is_named = re.search(NAMES[key], name)
        return Sign.COULD if re.search(_NOT_HEADS, name) or (is_other and not is_named) else sign
    texts = [notation.identifier(cell) for cell in cells]
    if 2 * sum(map(notation.counts_heads, texts)) > len(texts):
        return Sign.PROBABLY
    plain = (re.fullmatch(r"\d[\d,]{0,7}(\.\d+)?", text) for text in texts)
    return Sign.COULD if all(plain) and not is_other else Sign.NO


def _mark(name: str, cells: list[Cell]) -> Sign:
    marks = list(map(notation.is_mark, cells))
    if not any(marks):
        return Sign.NO
    if sign := by_name("tsunami", name):
        if re.search(column_aliases.NOT_SUITABILITY, re.sub("高潮|時$", "", name)):
            return Sign.COULD
        return sign if all(marks) else Sign.PROBABLY
    if name == "disaster 5":  # as the Geospatial Information Authority of Japan numbers them
        return Sign.PLAINLY
    if re.fullmatch(rf"({_HAZARD}) ?\d+", name):
        return Sign.PROBABLY
    return Sign.COULD if re.search(f"{column_aliases.HAZARDS}|{_USABLE}", name) else Sign.NO


def _hazard_list(name: str, cells: list[Cell]) -> Sign:
    """A column that rules some shelters out for a tsunami, or lists it for only some."""
    texts = [notation.text(cell).lower() for cell in cells]
    if any(re.search(column_aliases.NOT_FOR_TSUNAMI, text) for text in texts):
        return Sign.PLAINLY
    listed = [text for text in texts if re.search(column_aliases.HAZARDS, text)]
    verdicts = {bool(re.search(column_aliases.FOR_TSUNAMI, text)) for text in listed}
    if len(verdicts) < 2 or 4 * len(listed) <= 3 * len(texts):
        return Sign.NO
    return Sign.PLAINLY if re.search(_HAZARD, name) else Sign.PROBABLY


def _depth(name: str, cells: list[Cell]) -> Sign:
    if re.search(_TIMES, name):
        return Sign.NO
    texts = [notation.identifier(cell).lower() for cell in cells]
    wet = [text for text in texts if not re.fullmatch(hazard_maps.DRY, text)] or texts
    ranks = [hazard_maps.bounds(text, "depth", 1) for text in wet]
    if sign := by_name("depth", name.replace("water", "").replace("agua", "")):
        is_telling = len(texts) > 1 or re.search(r"\d", texts[0])
        return sign if all(ranks) else Sign.PROBABLY if is_telling else Sign.NO
    if set(texts) & words.NO and set(texts) & words.YES and set(texts) <= words.YES | words.NO:
        return max(by_name("wet", name), Sign.PROBABLY)
    if not all(ranks) or re.search(r"area|shape|面積", name):
        return Sign.NO
    ends = [end for rank in sorted(filter(None, ranks)) for end in rank]
    is_ranged = all(rank and rank[0] < rank[1] for rank in ranks) and len(texts) > 1
    is_ranged = is_ranged and ends == sorted(ends) and ends[0] < _DEEPEST
    has_unit = all(re.search(r"\d ?(c?m|ft)", text) for text in wet)
    is_traced = name in ("dn", "value") and "0" in texts and len(texts) > 1  # from a grid
    if is_ranged or has_unit or is_traced:
        return Sign.PROBABLY
    return Sign.COULD if len(texts) > 1 else Sign.NO
