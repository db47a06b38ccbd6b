"""Read text in the encodings that Notepad and Excel save."""

import codecs
import math
import re
from pathlib import Path

from evacsim.errors import EvacsimError, Message, passed_on, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_KANA_OR_KANJI = "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]"
# An accented Latin letter misread as Shift_JIS gives one lone kanji in the middle of a word.
_JAPANESE = re.compile(f"{_KANA_OR_KANJI}{{2}}|(?<![A-Za-z]){_KANA_OR_KANJI}(?![A-Za-z])")
_KANA = re.compile("[\u3041-\u30ff]")
_HALF_WIDTH_WORD = re.compile("[\uff66-\uff9f]{3}")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}")
_WESTERN = ("cp1252", "mac_roman", "cp850")  # Windows, and Excel's CSV for Macintosh and MS-DOS
_LOWER, _UPPER = "a-zß-öø-ÿœšž", "A-ZÀ-ÖØ-ÞŒŠŽ"
_ODD_IN_WESTERN = re.compile(
    f"[^\\x00-\\x7f{_LOWER}{_UPPER}‘’“”„‚«»–—…•·°²³€£§©®ºª¿¡×½\\xa0]"  # a rare sign
    f"|(?<=[{_LOWER}])[{_UPPER[3:]}]|(?<![{_UPPER}])[{_LOWER[3:]}](?=[A-Z])"  # a capital astray
    f'|(?<=[{_LOWER}])[‘“„‚…•¡¿]|[‚„…•¡](?<![ \\n"][„‚¡])(?=[a-z])'  # a sign inside a word
    f"|(?<=[{_LOWER}])[”—](?=[a-z])|(?<![A-Za-z])Ž(?![A-Z])|[^\\x00-\\x7f]{{3}}"
)
_ODD_IN_JAPANESE = re.compile(
    r"(?<=[A-Za-z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f](?=[A-Za-z])"
    r"|(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])|[\ue000-\uf8ff]"
    r"|(?<![\uff61-\uff9f])[\uff61-\uff9f]{1,2}(?![\uff61-\uff9f])"
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_text(path: Path, max_megabytes: int) -> str:
    """The file's text with plain newlines, or an error that says why it cannot be read."""
    try:
        with path.open("rb") as file:
            data = file.read(max_megabytes * 2**20 + 1)
    except FileNotFoundError:
        raise refusal(path, "there is no such file.") from None
    except OSError as error:
        cause = Message("it is a folder") if path.is_dir() else passed_on(str(error.strerror))
        raise refusal(path, "cannot read it: {cause}.", cause=cause) from None
    if len(data) > max_megabytes * 2**20:
        raise refusal(path, "it is larger than the limit of {limit} MB.", limit=max_megabytes)
    text = decode(data)
    if text is None and (bad := _stray_byte(data)) is not None:
        line = data.count(b"\n", 0, bad) + 1
        raise EvacsimError(
            "{path}, line {line}: the file is UTF-8, but a character here is damaged or cut short.",
            path=path,
            line=line,
        )
    if (text is None or _CONTROL.search(text)) and (start := _text_before_nul(data)):
        line = start.count("\n") + 1
        raise EvacsimError(
            "{path}, line {line}: it holds a NUL byte, as a file does that was not saved or "
            "copied whole. Get it again, or delete the byte.",
            path=path,
            line=line,
        )
    if text is None and _is_han_only(data):
        raise refusal(
            path, "its text could be Japanese (EUC-JP), Chinese or Korean. Save it as UTF-8."
        )
    if text is None or _CONTROL.search(text):
        raise refusal(
            path,
            "it is not text in UTF-8, UTF-16, Shift_JIS, EUC-JP or Windows-1252. If it is a text "
            "file, save it as UTF-8.",
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def decode(data: bytes) -> str | None:
    """Text from bytes, or None where no supported encoding makes sense of them.

    Statistical detectors need more text than a level's few place names, so the legacy
    encodings are told apart by what a wrong reading looks like.

    >>> decode("港".encode("cp932")), decode("Préfecture".encode("cp1252"))
    ('港', 'Préfecture')
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _attempt(data, encoding)
    if b"\0" in data:
        if _text_before_nul(data):
            return None
        little = data[1::2].count(0) > data[0::2].count(0)
        return _attempt(data, "utf-16-le" if little else "utf-16-be")
    if (text := _attempt(data, "utf-8")) is not None:
        return text
    if _stray_byte(data) is not None:
        return None
    western, oddness = _western(data)
    if _is_han_only(data):
        return None if oddness else western
    for encoding in ("euc_jp", "cp932"):
        text = _attempt(data, encoding) or ""
        if _JAPANESE.search(text) or (encoding == "cp932" and _HALF_WIDTH_WORD.search(text)):
            return western if oddness < len(_ODD_IN_JAPANESE.findall(text)) else text
    return western or (text if text and re.search(_KANA_OR_KANJI, text) else None)


def _western(data: bytes) -> tuple[str | None, float]:
    """The likeliest Western reading, and how many oddities it has."""
    best: tuple[str | None, float] = None, math.inf
    for encoding in _WESTERN:
        if (text := _attempt(data, encoding)) and not _NOT_WESTERN.search(text):
            oddness = len(_ODD_IN_WESTERN.findall(text))
            # Any bytes are text in the rarer two, so they must read without a flaw.
            doubtful = oddness or re.search(r"[^\x00-\x7f]{2}", text)
            if oddness < best[1] and (encoding == _WESTERN[0] or not doubtful):
                best = text, oddness
    return best


def _stray_byte(data: bytes) -> int | None:
    """Where a file that is otherwise plainly UTF-8 goes wrong."""
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        text = data.decode("utf-8", "replace")
        bad = text.count("\ufffd")
        good = len(text) - len(text.encode("ascii", "ignore")) - bad
        if good >= 4 * bad and b"\0" not in data:
            return error.start
    return None


def _text_before_nul(data: bytes) -> str | None:
    """The text up to a NUL that is no part of UTF-16, which has one at the end of its first line."""
    start, nul, _ = data.partition(b"\0")
    is_plain = b"\n" in start[:-1] or re.fullmatch(rb"[ -~\r\n]{8,}", start)
    text = decode(start) if nul and is_plain else None
    return text if text and not _CONTROL.search(text) and "\x1a" not in text else None


def _is_han_only(data: bytes) -> bool:
    """Chinese and Korean encodings use EUC-JP's bytes for its kanji, so only kana tell it apart."""
    text = _attempt(data, "euc_jp")
    return bool(text and _JAPANESE.search(text) and not _KANA.search(text))


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
