"""Standard output on any console, pipe or disk."""

import codecs
import ctypes
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from evacsim.errors import Message
from evacsim.files.atomic import write_failure

_STDOUT = 1
_PLAIN = str.maketrans({"–": "-", "−": "-", "→": "->", "↔": "<->", "×": "x", "©": "(c)"})


class _Guarded:
    """A stream that notes its first failure and drops the rest, so that the command can finish."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        with self._noting():
            self.stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._noting():
            self.stream.flush()

    @contextmanager
    def _noting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = error
            _discard()


@contextmanager
def guarded_output() -> Iterator[None]:
    """End quietly if the reader left, as `head` does. Any other failure is an error at the end."""
    codecs.register_error("evacsim", _plainer)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="evacsim")
    if sys.stdout is None:  # it was closed before the start
        _discard()
    output = _Guarded(sys.stdout or io.StringIO())
    try:
        with redirect_stdout(output):
            yield
    finally:
        output.flush()
        if output.failure and output.failure.errno not in (errno.EPIPE, errno.EINVAL):  # Windows
            raise write_failure(Message("standard output"), output.failure)


@contextmanager
def native_output_dropped() -> Iterator[None]:
    """Discard stdout. HiGHS's MIP solver prints a stray line now and then, whatever it is told."""
    sys.stdout.flush()
    saved = os.dup(_STDOUT)
    _discard()
    try:
        yield
    finally:
        with suppress(OSError):  # C has a buffer of its own
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(saved, _STDOUT)
        os.close(saved)


def _discard() -> None:
    if (nowhere := os.open(os.devnull, os.O_WRONLY)) != _STDOUT:
        os.dup2(nowhere, _STDOUT)
        os.close(nowhere)


def _plainer(error: UnicodeError) -> tuple[str, int]:
    """Where the console lacks a character, print a plainer one, or else its escape."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_PLAIN)
    return text.encode("ascii", "backslashreplace").decode(), error.end
