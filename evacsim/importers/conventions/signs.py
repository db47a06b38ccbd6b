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
    "people": r"people|popula[ts]\w*|\b(tot)?pop\b|persons|residents|inhabitants|evacuees|poblacion"
    r"|habitantes|personas|residentes|penduduk|jiwa|人口|人数|住民数?|居住者数?|避難者数",
    "places": r"capacity|capacidad|kapasitas|daya ?tampung|aforo|places|evac\w* cap\b|定員"
    r"|収容(可能|想定|者)*(人数|人員|数|力)|(避難|受け?入れ?)可能(人数|人員|者数|数)|受け?入れ?人[数員]",
    "tsunami": r"ts?unami|maremoto|津波",
    "depth": r"depth|profundidad|kedalaman|浸水深さ?|水深",
    "wet": r"flooded|inundated|\bwet\b|inundad[oa]|inundable|tergenang|浸水(の?有無)?",
}
"""The words that name each thing. Beside nothing but `FILLERS`, they name it plainly."""
FILLERS = (
    r"\b(max\w*|maks\w*|total|tot|est\w*|design|evac\w*|evakuasi|shelter|number|num|no|of|in|is"
    r"|de|del|la|en|numero|cantidad|jumlah|people|persons|personas|orang|jiwa|count|(19|20)\d\d"
    r"|water|flow|flood|inunda\w*|tsunami|genangan|agua|c?m|ft)\b|最大|想定|避難|津波|合計|[総の人名約]"
)
_LIKELY = {
    "people": r"popul|resident|inhabit|^total|^(households|(fe)?males|(wo)?men|hombres|mujeres|hogares"
    r"|cantidad|jumlah|orang|[男女]性?|[合総]?計|総数|世帯数)$|^(ages? ?)?\d+[ ~〜]+\d+ ?歳?$",
    "places": r"capacit|occupan|\b(cap|kap|cupos?|plazas|persons|people|personas|orang|jiwa|pax)\b"
    r"|tampung|収容|受け?入|人数|人員",
    "depth": r"rank|ランク|gridcode",
}
_NEVER = (
    r"(\b([a-z]|object|uu)?id|\bno|\bcode|\bcodigo|\bkode|番号|コード)( \d+)?$|^(id|cod|kode)\b|height"
    r"|\belev|\balt(itud\w*|ura)?\b|\bcota\b|tinggi|標高|海抜|高さ|津波高|phone|\b(tel[ep]?|telefono|telepon"
    r"|fax|zip|postal)\b|電話|連絡先|郵便"
)
"""An id, a height or a telephone number."""
_OTHER_THINGS = (
    r"\b(age|edad|umur|usia|sex|gender|speed|year|floors?|stor(ey|ie)s|pisos|lantai|area|luas"
    r"|superficie|shape|type|class|group)\b|年齢|性別|速度|年度|階|面積|種別|区分"
)
_TIMES = r"time|arriv|min\b|llegada|tiempo|waktu|tiba|時|到達"
_NUMBERED_HAZARD = r"(disaster|hazard|amenaza|bencana|災害(種別)?) ?\d+"


def words_in(header: str) -> str:
    """A header as words in lower case, with no accents or marks.

    >>> words_in("EVAC_CAP"), words_in("Población2017"), words_in("maxDepth (m)")
    ('evac cap', 'poblacion 2017', 'max depth m')
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", notation.narrow(header))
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


def _count(key: str, name: str, cells: list[Cell]) -> Sign:
    if any(map(is_number, cells)) and (sign := by_name(key, name)):
        return sign
    plain = (re.fullmatch(r"\d[\d,]{0,7}(\.\d+)?[人名]?", notation.identifier(c)) for c in cells)
    return Sign.COULD if all(plain) and not re.search(_OTHER_THINGS, name) else Sign.NO


def _mark(name: str, cells: list[Cell]) -> Sign:
    if all(notation.yes_or_no(cell) is None for cell in cells):
        return Sign.NO
    if re.search(NAMES["tsunami"], name):
        return Sign.NO if re.search(column_aliases.NOT_SUITABILITY, name) else Sign.PROBABLY
    if name == "disaster 5":  # as the Geospatial Information Authority of Japan numbers them
        return Sign.PLAINLY
    if re.fullmatch(_NUMBERED_HAZARD, name):
        return Sign.PROBABLY
    return Sign.COULD if re.search(column_aliases.HAZARDS, name) else Sign.NO


def _hazard_list(name: str, cells: list[Cell]) -> Sign:
    """A column that lists the hazards of each shelter, and the tsunami for only some."""
    texts = [notation.text(cell).lower() for cell in cells]
    verdicts = {bool(re.search(column_aliases.FOR_TSUNAMI, text)) for text in texts}
    lists = len(verdicts) == 2 and all(re.search(column_aliases.HAZARDS, text) for text in texts)
    return Sign.PROBABLY if lists else Sign.NO


def _depth(name: str, cells: list[Cell]) -> Sign:
    if re.search(_TIMES, name):
        return Sign.NO
    texts = [notation.identifier(cell).lower() for cell in cells]
    ranks = [hazard_maps.bounds(text, "depth", 1) for text in texts]
    if sign := by_name("depth", name):
        return sign if all(ranks) else Sign.PROBABLY
    if set(texts) & words.NO and set(texts) & words.YES and set(texts) <= words.YES | words.NO:
        return max(by_name("wet", name), Sign.PROBABLY)
    if not all(ranks) or re.search(r"area|shape|面積", name):
        return Sign.NO
    is_ranged = all(rank and rank[0] < rank[1] for rank in ranks) and len(texts) > 1
    has_unit = all(re.search(r"\d ?(c?m|ft)", text) for text in texts)
    is_traced = name in ("dn", "value") and "0" in texts and len(texts) > 1  # from a grid
    if is_ranged or has_unit or is_traced:
        return Sign.PROBABLY
    return Sign.COULD if len(texts) > 1 else Sign.NO
