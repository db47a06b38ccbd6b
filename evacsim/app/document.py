"""The level being worked on: its file, its edits, undo and saving."""

from collections.abc import Mapping
from pathlib import Path
from typing import Self

from evacsim.app import folders
from evacsim.errors import EvacsimError, LevelError
from evacsim.level.attempt import as_attempt, as_set
from evacsim.level.reading import built_in, find, parse, read_source
from evacsim.level.saving import save
from evacsim.level.schema import Level
from evacsim.playback.lesson import cues


class Document:
    """Levels are immutable, so the history is simply a list of them."""

    def __init__(self, level: Level, path: Path | None = None, text: str | None = None) -> None:
        self.path, self.text, self._stamp = path, text, _stamp(path)
        self.built_in = next((name for name, place in built_in().items() if place == path), None)
        self.overrides: Mapping[str, float] = {}
        self.original = as_set(level)
        self.cues = cues(self.original)
        self._history, self._place = [level], 0
        self.stored = level
        self._kept: dict[Path, Level] = {}  # versions that are safe in a draft
        self._scratch: tuple[Path, tuple[int, int] | None] | None = None  # a draft, and its stamp

    @classmethod
    def open(cls, source: str | Path, overrides: Mapping[str, float] | None = None) -> Self:
        """Open a built-in level or a file, with the command line's settings on top."""
        path = find(source).resolve()
        text = read_source(path)
        level = parse(text, str(path))
        try:
            document = cls(level.replace(**overrides) if overrides else level, path, text)
        except LevelError as error:
            raise LevelError("{path}: {error}", path=path, error=error) from None
        document.overrides = overrides or {}
        return document

    @property
    def name(self) -> str:
        """A name for the files made from it."""
        return self.built_in or (self.path.stem if self.path else "town")

    @property
    def level(self) -> Level:
        """The level as it is now."""
        return self._history[self._place]

    @property
    def unsaved(self) -> bool:
        """Whether the user has made a level that is in no file."""
        known = (self.stored, *(cue.level for cue in self.cues))
        return not any(self.level is level for level in known)

    def past(self) -> list[Level]:
        """The earlier versions, the latest first."""
        return self._history[: self._place][::-1]

    def change(self, level: Level) -> None:
        """Make this the level, as a step that can be undone."""
        if level is not self.level:
            self._history[self._place + 1 :] = [level]
            self._place += 1

    def merge_since(self, level: Level) -> None:
        """Make all the changes since an earlier version one step of undo."""
        first = next((i for i in range(self._place)[::-1] if self._history[i] is level), None)
        if first is not None and self.level is not level:
            del self._history[first + 1 : self._place]
            self._place = first + 1

    def travel(self, steps: int) -> bool:
        """Undo (-1) or redo (1). False if there is nothing there."""
        possible = 0 <= self._place + steps < len(self._history)
        self._place += steps * possible
        return possible

    def save(self, path: Path | None = None) -> Path:
        """Save as `path`, or to the level's own file; if it is built in or new, to the user's folder."""
        path = path or (None if self.built_in else self.path)
        if path == self.path and self._overtaken():
            raise EvacsimError(
                "{path} has changed on disk since it was opened, so it is left as it is.", path=path
            )
        path = path or folders.fresh_path(f"my-{self.name.removeprefix('my-')}", ".toml")
        self._write(path)
        self.path, self.built_in, self._stamp = path, None, _stamp(path)
        self.text, self.stored = read_source(path), self.level
        if not self.original.challenge:  # an attempt is billed against the town as it was set
            self.original = self.level
        return path

    def keep_draft(self, exercise: bool = False) -> Path | None:
        """Put unsaved edits in the user's folder, before they would be lost.

        Each `exercise` of a lesson takes the place of the last, unless its file has been touched.
        """
        if not self.unsaved or any(self.level is level for level in self._kept.values()):
            return None
        if exercise and self._scratch and _stamp(self._scratch[0]) == self._scratch[1]:
            path = self._scratch[0]
        else:
            path = folders.fresh_path(f"{self.name.removesuffix('-draft')}-draft", ".toml")
        self._write(path)
        self._kept[path] = self.level
        if exercise:
            self._scratch = path, _stamp(path)
        return path

    def _write(self, path: Path) -> None:
        save(as_attempt(self.level, self.original), path, like=self.text)

    def _overtaken(self) -> bool:
        """Whether the file holds something other than what was last read or saved."""
        try:
            return bool(self.path and self.path.exists() and read_source(self.path) != self.text)
        except EvacsimError:
            return True

    def changed_on_disk(self) -> bool:
        """True once for each time that another program saves the file."""
        before, self._stamp = self._stamp, _stamp(self.path) or self._stamp
        return self._stamp != before


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        status = path.stat() if path else None
    except OSError:  # an editor may remove the file for a moment while it saves
        return None
    return (status.st_mtime_ns, status.st_size) if status else None
