"""The errors that a user can cause. Each carries one complete message."""

import sys
from collections.abc import Callable
from contextvars import ContextVar

wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
"""What puts a message into the user's language. `language.speaking` sets it."""


class EvacsimError(Exception):
    """Bad input or usage. The command line prints the message and exits with status 2."""

    def __str__(self) -> str:
        return wording.get()(super().__str__())


class LevelError(EvacsimError, ValueError):
    """A level, or an edit to one, is not valid."""


class TooLargeError(EvacsimError):
    """The work would pass a stated size limit."""


def missing_extra(job: str, extra: str, *packages: str) -> EvacsimError:
    """The error for a job whose optional dependencies are not installed."""
    return EvacsimError(
        f'{job} needs the "{extra}" extra. Install it with: '
        f"{sys.executable} -m pip install {' '.join(packages)} "
        f"(or in a clone, with uv: uv run --extra {extra} evacsim ...)"
    )
