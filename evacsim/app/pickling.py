"""Carry jobs and results between processes. A city takes longer to pickle than an edit to solve."""

import io
import pickle
from collections import deque
from typing import Any

from evacsim.level.schema import Level


class LevelPickler:
    """One end of a pipe. Of a level it sends only what differs from the one before.

    Both ends see every message, one at a time, so they remember the same levels.
    """

    def __init__(self) -> None:
        self._levels = deque([Level()], maxlen=4)

    def pack(self, value: object) -> bytes:
        """The bytes that the other end's `unpack` turns back into the value."""
        levels, parcel = self._levels.copy(), io.BytesIO()

        class Packer(pickle.Pickler):
            def reducer_override(self, level: object) -> Any:
                if not isinstance(level, Level):
                    return NotImplemented
                for i, known in enumerate(levels):
                    if known is level:
                        return LevelPickler.recall, (i,)
                changes = _changes(levels[-1], level)
                levels.append(level)
                return LevelPickler.amend, (changes,)

        Packer(parcel, pickle.HIGHEST_PROTOCOL).dump(value)
        self._levels = levels
        return parcel.getvalue()

    def unpack(self, parcel: bytes) -> Any:
        """The value that the other end packed."""
        pickler = self

        class Unpacker(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> Any:
                found = super().find_class(module, name)
                return getattr(pickler, found.__name__) if module == __name__ else found

        return Unpacker(io.BytesIO(parcel)).load()

    def recall(self, index: int) -> Level:
        """A level that has already passed."""
        return self._levels[index]

    def amend(self, changes: dict[str, Any]) -> Level:
        """The last level with these changes. It was checked at the other end."""
        fields = dict(self._levels[-1])
        for name, change in changes.items():
            if isinstance(change, dict):
                change = tuple(change.get(i, old) for i, old in enumerate(fields[name]))
            fields[name] = change
        self._levels.append(Level.model_construct(**fields))
        return self._levels[-1]


def _changes(old: Level, new: Level) -> dict[str, Any]:
    """Each field's new value; for a list that is as long as before, its new items by place."""
    changes = dict(new)
    for name, before in old:
        if isinstance(before, tuple) and len(before) == len(changes[name]):
            pairs = enumerate(zip(before, changes[name], strict=True))
            changes[name] = {i: item for i, (was, item) in pairs if item is not was}
    return changes
