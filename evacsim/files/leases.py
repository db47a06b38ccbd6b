"""Files that belong to a running process, and are known to be abandoned once it is killed.

The owner holds a lock on a `.lock` file beside its own. The system frees that when the owner ends.
"""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


class Lease:
    """The right to `path`, for as long as this object lives."""

    def __init__(self, path: Path) -> None:
        from filelock import FileLock  # too slow to load at start

        self.path, self._marker = path, path.with_name(f"{path.name}.lock")
        self._lock = FileLock(self._marker, timeout=0, thread_local=False)

    def take(self) -> bool:
        """False if a running process has it, or if the disk has no locks."""
        self._marker.touch()
        with suppress(OSError, NotImplementedError):
            self._lock.acquire()
        return self._lock.is_locked

    def end(self) -> None:
        """Delete the file, and give it up."""
        with suppress(OSError):
            self.path.unlink()
        self._lock.release()
        with suppress(OSError):
            self._marker.unlink()


def fresh(folder: Path, prefix: str, suffix: str) -> Lease:
    """A lease on a new name."""
    lease = Lease(folder / f"{prefix}{uuid.uuid4().hex[:8]}{suffix}")
    lease.take()
    return lease


def abandoned(folder: Path, prefix: str) -> Iterator[Lease]:
    """Take over each leased file whose owner has gone."""
    names = {path.name.removesuffix(".lock") for path in folder.glob(f"{prefix}{'[0-9a-f]' * 8}*")}
    for name in sorted(names):
        with suppress(OSError):  # another user's
            if (lease := Lease(folder / name)).take():
                yield lease
