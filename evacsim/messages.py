"""Put a finished English message into another language.

A message is often built in a worker process, and wrapped by each caller with a file or a line. So
it is translated as it is shown, by matching it against templates:

    "{}: it has no lesson." = "{0}: レッスンがありません。"

What fills a slot is translated in turn, unless it is in quotes. {0:n} takes only a number. An empty
translation marks a template too general to match safely, whose parts are translated instead.
"""

import re
from collections.abc import Mapping

_SLOT = re.compile(r"\{(\d+)(:n)?\}")
_NUMBER, _ANYTHING = r"(-?\d(?:[\d,.]*\d)?)", r'((?>"[^"]*"|.)*?)'
_CLAUSE_START, _CLAUSE_END = r"(?:^|(?<=[:;,.?] ))", r"(?=$|[:;,.?](?:\s|$)|\)| \()"


class Catalogue:
    """Templates and their translations.

    >>> ours = Catalogue({"{}, line {}": "{0} の {1:n} 行目", "it is empty.": "空です。"})
    >>> ours.translate("a, line 3: it is empty."), ours.translate('"a: it is empty."')
    ('a の 3 行目: 空です。', '"a: it is empty."')
    """

    def __init__(self, translations: Mapping[str, str]) -> None:
        self._translations = translations
        self._fullest_first = sorted(
            filter(translations.get, translations), key=lambda key: -len(key.replace("{}", ""))
        )

    def translate(self, text: str) -> str:
        """The text, with each part that matches a template replaced."""
        fitting = [key for key in self._fullest_first if all(p in text for p in key.split("{}"))]
        matches = [(found, key) for key in fitting if (found := self._find(key, text))]
        if not matches:
            return text
        found, key = matches[0]
        start, end = _words_of(found, key)
        for other, wrapper in matches[1:]:  # start with any that holds the best in a slot
            if any(a <= start and end <= b for a, b in other.regs[1:]):
                found, key = other, wrapper
                break

        def filled(slot: re.Match[str]) -> str:
            i = int(slot[1]) + 1
            return found[i] if _quoted(text, found.start(i)) else self.translate(found[i])

        middle = _SLOT.sub(filled, self._translations[key])
        return self.translate(text[: found.start()]) + middle + self.translate(text[found.end() :])

    def _find(self, key: str, text: str) -> re.Match[str] | None:
        numbers = {int(i) for i, only in _SLOT.findall(self._translations[key]) if only}
        first, *rest = key.split("{}")
        pattern = re.escape(first)
        for i, part in enumerate(rest):
            quoted = _quoted("".join([first, *rest[:i]]), len(key))
            pattern += _NUMBER if i in numbers else "(.*?)" if quoted else _ANYTHING
            if not pattern.removesuffix(_ANYTHING):  # a slot at the start takes the whole place
                pattern = pattern.replace("*?", "*")
            pattern += re.escape(part)
        # A lone word must be a whole clause, so that it is not found inside someone's name.
        lone = len(re.findall("[A-Za-z]+", key)) < 2
        if re.match(r"\w|\{\}", key):
            pattern = (_CLAUSE_START if lone else r"(?<![^\s(])") + pattern
        if key.endswith("{}") and len(rest) - 1 not in numbers:
            pattern += "$"
        elif re.search(r"[\w}]$", key):
            pattern += _CLAUSE_END if lone else r"(?![\w-]|\.\w)"
        elif key.endswith("."):
            pattern += r"(?!\S)"
        every = re.finditer(pattern, text, re.DOTALL)
        return next((found for found in every if not _quoted(text, found.start())), None)


def _words_of(found: re.Match[str], key: str) -> tuple[int, int]:
    """The span of a match, less any slot at either end."""
    start = found.end(1) if key.startswith("{}") else found.start()
    return start, found.start(len(found.groups())) if key.endswith("{}") else found.end()


def _quoted(text: str, at: int) -> bool:
    return text.count('"', 0, at) % 2 == 1
