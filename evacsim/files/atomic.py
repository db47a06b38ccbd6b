"""Write a file completely or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from evacsim.errors import EvacsimError, failed, refusal
from evacsim.files import leases
from evacsim.processes import unwinding

_SCRATCH = ".evacsim-"


def check_writable(path: Path) -> None:
    """Refuse an impossible output before any long work is done for it."""
    with _scratch_for(path):
        pass


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place if the block succeeds."""
    with _scratch_for(path) as scratch:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        target = path.resolve()  # write through a symbolic link
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)


@contextmanager
def _scratch_for(path: Path) -> Iterator[Path]:
    """A scratch path that is gone afterwards, as are any that killed processes left beside it."""
    if os.path.isdir(path):
        raise refusal(path, "cannot write it: it is a folder.")
    if not os.path.isdir(path.parent):
        raise refusal(path, "cannot write it: there is no folder {parent}.", parent=path.parent)
    try:
        with suppress(FileNotFoundError):  # renaming over a read-only file would succeed
            if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
                raise refusal(path, "cannot write it: it is read-only.")
        target = path.resolve()
        for stale in leases.abandoned(target.parent, _SCRATCH):
            stale.end()
        with unwinding():
            lease = leases.fresh(target.parent, _SCRATCH, target.suffix)
            try:
                yield lease.path
            finally:
                lease.end()
    except OSError as error:
        raise write_failure(path, error) from error


def write_failure(path: object, error: OSError) -> EvacsimError:
    """The error for a write that the system refused."""
    return failed(path, "cannot write it", error)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Write text atomically, with its line endings as they are."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode(encoding))
