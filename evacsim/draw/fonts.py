"""Which font draws each character: ours, or the system's where ours lack it."""

import re
import warnings
from functools import cache, lru_cache
from itertools import groupby

import pygame
import pygame.freetype

from evacsim.files.shipped import shipped

CJK = "\u2e80-\uffef"
_HAS_CJK = re.compile(f"[{CJK}]")
SHIPPED = _REGULAR, _BOLD, _JAPANESE = tuple(
    str(shipped("assets", "fonts", f"IBMPlexSans{name}.ttf"))
    for name in ("-Regular", "-SemiBold", "JP-Medium")
)
# The plain faces of Windows, macOS and Linux, tried before the rest.
_PLAIN = re.compile("malgun|yahei|jhenghei|leelawadee|nirmala|pingfang|thonburi|gothic|hei$|sans")
_USELESS = re.compile("lastresort|emoji|blank")  # these claim characters that they do not draw


@lru_cache(maxsize=8192)
def runs(text: str, size: int, bold: bool) -> tuple[tuple[pygame.font.Font, str], ...]:
    """One line in pieces, each with its font."""
    return tuple((_load(path, size, script), piece) for path, script, piece in faces(text, bold))


def faces(text: str, bold: bool) -> list[tuple[str, str, str]]:
    """One line in pieces: the file of each one's font, its script if that is borrowed, and its text."""
    own = _BOLD if bold else _REGULAR
    if _HAS_CJK.search(text):
        own, text = _JAPANESE, text.replace("↔", "⇔")  # the Japanese font has only this one
    missing = [] if text.isascii() else [char for char in text if not _has(own, char)]
    if not missing:
        return [(own, "", text)]
    from fontTools.unicodedata import script

    # The font that fills a gap takes the rest of that script too, so a name is in one hand.
    filling = {script(char): _font_with(char) for char in missing if char.isalpha()}

    def face(char: str) -> tuple[str, str]:
        paths = filling.get(script(char)), own, char in missing and _font_with(char)
        path = next((path for path in paths if path and _has(path, char)), own)
        return path, "" if path == own else script(char)

    return [(*key, "".join(chars)) for key, chars in groupby(text, face)]


@cache
def _load(path: str, size: int, script: str = "") -> pygame.font.Font:
    pygame.font.init()
    font = pygame.font.Font(path, size)
    if script:  # so that Thai marks stack, and Arabic letters join
        font.set_script(script)
    if script in ("Arab", "Hebr", "Thaa"):
        font.set_direction(pygame.DIRECTION_RTL)
    return font


@cache
def _font_with(char: str) -> str | None:
    if own := next((path for path in (_REGULAR, _JAPANESE) if _has(path, char)), None):
        return own
    return next((path for path in _system_fonts() if _glyph_in(_open(path), char)), None)


@cache
def _system_fonts() -> list[str]:
    with warnings.catch_warnings(action="ignore"):  # a system with no list of fonts
        names = [name for name in pygame.font.get_fonts() if not _USELESS.search(name)]
    names.sort(key=lambda name: (not _PLAIN.search(name), len(name), name))
    return list(dict.fromkeys(filter(None, map(pygame.font.match_font, names))))


@cache
def _has(path: str, char: str) -> bool:
    return _glyph_in(_kept_open(path), char)


def _glyph_in(font: pygame.freetype.Font | None, char: str) -> bool:
    try:
        return bool(font and font.scalable and font.get_metrics(char)[0])
    except UnicodeError:
        return False


def _open(path: str) -> pygame.freetype.Font | None:
    pygame.freetype.init()
    try:
        return pygame.freetype.Font(path, 12)
    except (OSError, pygame.error):
        return None


_kept_open = cache(_open)  # not every font of the system: there may be more than may be open
