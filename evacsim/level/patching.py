"""Change the values in a TOML text, and leave the rest of it as its author typed it."""

import re
from collections.abc import Hashable, Iterable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any

from evacsim.level.outline import Pair, Section, Value, comments, outline
from evacsim.level.writing import literal, one_to_a_line

Entries = dict[str, Any]
_COMMA = re.compile(r"(?:\s|#.*\n)*,")
_BLANKS = re.compile(r"[ \t]*")


def patched(text: str, old: Entries, new: Entries) -> str:
    """`text`, which says `old`, changed to say `new`. Every comment survives.

    >>> print(patched("a = 0x10\\nb = 2  # why\\n", {"a": 16, "b": 2}, {"a": 16, "b": 3}), end="")
    a = 0x10
    b = 3  # why
    """
    if old == new:
        return text
    patch = _Patch(text if text.endswith("\n") else text + "\n")
    patch.document(old, new)
    return patch.result()


class _Patch:
    """Collects the replacements for one text, by comparing old and new values from the top down."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.changes: list[tuple[int, int, str]] = []

    def result(self) -> str:
        pieces, done = [], 0
        for start, end, text in sorted(self.changes, key=lambda change: change[:2]):
            pieces += [self.text[done:start], text]
            done = max(done, end)
        return "".join(pieces) + self.text[done:]

    def document(self, old: Entries, new: Entries) -> None:
        top, *sections = outline(self.text)
        inline = []
        for key in _differing(old, new):
            own = [section for section in sections if section.key[0] == key]
            if not own:
                inline.append(key)
            elif isinstance(new.get(key), dict):
                self.table(own, old.get(key, {}), new[key])
            elif key in new:
                self.repeated_tables(own, old.get(key, ()), new[key])
            else:
                self.delete_sections(own)
        missing = self.lines(top.pairs, inline, old, new)
        lists = {key: missing.pop(key) for key in list(missing) if isinstance(new[key], tuple)}
        settings = [pair for pair in top.pairs if pair.value.items is None]
        self.insert(self.after(settings[-1].value.end) if settings else 0, _lines(missing))
        for key, rows in lists.items():
            end = self.after(top.pairs[-1].value.end) if top.pairs else 0
            self.insert(end, f"\n{key} = {_list(rows)}\n")

    def table(self, sections: list[Section], old: Entries, new: Entries) -> None:
        """A [table], followed by any tables beneath it. Those that changed become inline."""
        keys = _differing(old, new)
        first = sections[0]
        self.delete_sections(s for s in sections if s.key[1:] and s.key[1] in keys)
        if len(first.key) == 1:
            self.insert(self.below(first), _lines(self.lines(first.pairs, keys, old, new)))
        elif header := next((s for s in sections if len(s.key) == 1), None):
            self.table([header], old, new)
        else:
            changed = {key: new[key] for key in keys if key in new}
            self.insert(len(self.text), f"\n[{first.key[0]}]\n{_lines(changed)}")

    def repeated_tables(
        self, sections: list[Section], old: Sequence[Entries], new: Sequence[Entries]
    ) -> None:
        groups: list[list[Section]] = []
        for section in sections:
            if len(section.key) == 1:
                groups.append([])
            groups[-1].append(section)
        header, source = self.text[sections[0].start : sections[0].end], _sources(old, new)
        for i in set(range(len(old))) - set(source):
            self.delete_sections(groups[i])
        at = self.line_start(sections[0].start)
        for row, origin in zip(new, source, strict=True):
            if origin is None:
                self.insert(at, f"\n{header}\n{_lines(row)}")
            else:
                self.table(groups[origin], old[origin], row)
                at = self.below(groups[origin][-1])

    def lines(self, pairs: list[Pair], keys: list[str], old: Entries, new: Entries) -> Entries:
        """Update these keys among pairs that have a line each. Returns those still to be added."""
        gone, missing = self.update(pairs, keys, old, new)
        for pair in gone:
            self.delete(pair.start, pair.value.end)
        return missing

    def update(
        self, pairs: list[Pair], keys: list[str], old: Entries, new: Entries
    ) -> tuple[list[Pair], Entries]:
        """Change values in place. Returns the pairs to delete and the entries to add."""
        gone, missing = [], {key: new[key] for key in keys if key in new}
        for pair in pairs:
            key = pair.key[0]
            if key in missing and len(pair.key) == 1:
                self.value(pair.value, old.get(key), missing.pop(key))
            elif key in keys:
                gone.append(pair)
        return gone, missing

    def value(self, value: Value, old: Any, new: Any) -> None:
        if old == new:
            return
        if value.pairs and isinstance(new, dict):
            self.inline_table(value.pairs, old or {}, new)
        elif self.text[value.start : value.end] == "[]":
            self.changes.append((value.start, value.end, _list(new)))
        elif value.items is not None and len(value.items) == len(old or ()):
            self.array(value, value.items, old or (), new)
        else:
            self.changes.append((value.start, value.end, literal(new)))

    def inline_table(self, pairs: list[Pair], old: Entries, new: Entries) -> None:
        gone, missing = self.update(pairs, _differing(old, new), old, new)
        last = max((i for i, pair in enumerate(pairs) if pair not in gone), default=-1)
        for pair, following in pairwise(pairs[: last + 1]):
            if pair in gone:
                self.changes.append((pair.start, following.start, ""))
        for pair in gone:  # an inline table has no room for them, so they go above it
            self.insert(self.line_start(pairs[0].start), self.comments(pair.start, pair.value.end))
        more = "".join(f", {key} = {literal(value)}" for key, value in missing.items())
        start = pairs[0].start if last < 0 else pairs[last].value.end
        self.changes.append((start, pairs[-1].value.end, more[2:] if last < 0 else more))

    def array(self, array: Value, items: list[Value], old: Sequence[Any], new: Any) -> None:
        source = _sources(old, new)
        for i in set(range(len(old))) - set(source):
            comma = _COMMA.match(self.text, items[i].end)
            self.delete(items[i].start, comma.end() if comma else items[i].end)
        waiting: list[str] = []
        indent = (self.indent(items[0].start) if items else None) or "  "
        for row, origin in zip(new, source, strict=True):
            if origin is None:
                waiting.append(literal(row))
            else:
                self.insert_items(items[origin].start, waiting, indent)
                self.value(items[origin], old[origin], row)
                waiting = []
        if waiting and len(old) - 1 in source and not _COMMA.match(self.text, items[-1].end):
            self.insert(items[-1].end, ",")
        self.insert_items(array.end - 1, waiting, indent)

    def insert_items(self, before: int, items: list[str], indent: str) -> None:
        if not items:
            return
        if self.indent(before) is None:
            self.insert(before, "".join(f" {item}," for item in items))
        else:
            self.insert(self.line_start(before), "".join(f"{indent}{item},\n" for item in items))

    def insert(self, at: int, text: str) -> None:
        self.changes.append((at, at, text))

    def delete(self, start: int, end: int) -> None:
        """Delete all but the comments, and the line too if that leaves it blank."""
        kept = self.comments(start, end)
        while self.text[end] in " \t":
            end += 1
        if self.text[end] == "\n" and self.indent(start) is not None:
            start, end = self.line_start(start), end + 1
        self.changes.append((start, end, kept))

    def delete_sections(self, sections: Iterable[Section]) -> None:
        for section in sections:
            self.delete(section.start, section.end)
            for pair in section.pairs:
                self.delete(pair.start, pair.value.end)
            if self.text.startswith("\n", end := self.below(section)):
                self.changes.append((end, end + 1, ""))

    def comments(self, start: int, end: int) -> str:
        return "".join(f"{comment}\n" for comment in comments(self.text[start:end]))

    def indent(self, at: int) -> str | None:
        """The blanks before this point, or None if it is not the first thing on its line."""
        blanks = _BLANKS.fullmatch(self.text, self.line_start(at), at)
        return blanks[0] if blanks else None

    def line_start(self, at: int) -> int:
        return self.text.rfind("\n", 0, at) + 1

    def after(self, at: int) -> int:
        """The start of the next line."""
        return self.text.index("\n", at) + 1

    def below(self, section: Section) -> int:
        return self.after(section.pairs[-1].value.end if section.pairs else section.end)


def _differing(old: Entries, new: Entries) -> list[str]:
    return [key for key in new | old if old.get(key) != new.get(key)]


def _lines(entries: Entries) -> str:
    return "".join(f"{key} = {literal(value)}\n" for key, value in entries.items())


def _list(rows: Sequence[Any]) -> str:
    return one_to_a_line(rows) if all(isinstance(row, dict) for row in rows) else literal(rows)


def _sources(old: Sequence[Any], new: Sequence[Any]) -> list[int | None]:
    """For each new row, the old row that it is a later state of. They stay in order."""
    source: list[int | None] = [None] * len(new)
    first, tail, shorter = 0, 0, min(len(old), len(new))
    while first < shorter and old[first] == new[first]:
        source[first] = first
        first += 1
    while first + tail < shorter and old[-1 - tail] == new[-1 - tail]:
        tail += 1
        source[-tail] = len(old) - tail
    before, after = (list(map(_identity, rows[first : len(rows) - tail])) for rows in (old, new))
    for i, j, size in SequenceMatcher(None, before, after, autojunk=False).get_matching_blocks():
        source[first + j : first + j + size] = range(first + i, first + i + size)
    return source


def _identity(row: Any) -> Hashable:
    """What a row keeps through its edits: a node its id, and a link its ends. Others go by place."""
    if not isinstance(row, dict):
        return None
    return frozenset(row[key] for key in ("id", "from", "to") if isinstance(row.get(key), str))
