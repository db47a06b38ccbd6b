"""The errors that a user can cause. Each carries one complete message."""

import re
import sys
from collections.abc import Callable, Sequence
from contextvars import ContextVar

wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
"""What puts a template into the user's language. `language.speaking` sets it."""
_QUOTED = re.compile(r"""((?<!\w)['"].*?['"](?:(?:,| /) '.*?')*(?!\w)|\(.*\)|--[\w-]+|[{}])""")


class Message:
    """A template and its values, put into words in the language of whoever reads it.

    A value that is a message, or an error, is translated too. Any other is left as it is.

    >>> place = Message("{path}, row {row}", path="a.csv", row=3)
    >>> str(Message("{place}: it is empty.", place=place))
    'a.csv, row 3: it is empty.'
    """

    def __init__(self, template: str, /, **values: object) -> None:
        self.template, self.values = template, values

    def __str__(self) -> str:
        text = wording.get()(self.template)
        return text.format(**self.values) if self.values else text


def joined(parts: Sequence[Message]) -> Message:
    """One message after another."""
    values = {f"part{i}": part for i, part in enumerate(parts)}
    return Message("".join(f"{{{name}}}" for name in values), **values)


def passed_on(text: str) -> Message:
    """What the system or a library said. Whatever it quotes is a value, and the rest the template.

    >>> passed_on("No such command 'slove'.").template
    'No such command {a}.'
    """
    *parts, rest = _QUOTED.split(text.replace("(s)", "s"), maxsplit=3)
    template = "".join(f"{words}{{{slot}}}" for words, slot in zip(parts[::2], "abc", strict=False))
    values = dict(zip("abc", parts[1::2], strict=False))
    return Message(template + re.sub("[{}]", r"\g<0>\g<0>", rest), **values)


class EvacsimError(Exception):
    """Bad input or usage. The command line prints the message and exits with status 2."""

    def __init__(self, template: object = "", /, **values: object) -> None:
        self.message = Message(template, **values) if isinstance(template, str) else template
        super().__init__(self.message)


class LevelError(EvacsimError, ValueError):
    """A level, or an edit to one, is not valid."""


class TooLargeError(EvacsimError):
    """The work would pass a stated size limit."""


def refusal(place: object, template: str, /, **values: object) -> EvacsimError:
    """The error that names a file, or a place in one, and then the cause."""
    return EvacsimError("{place}: {cause}", place=place, cause=Message(template, **values))


def failed(path: object, template: str, /, error: OSError) -> EvacsimError:
    """The error for what could not be done to a file, with the cause that the system gave."""
    cause = passed_on(error.strerror or str(error))
    return refusal(path, "{job}: {cause}.", job=Message(template), cause=cause)


def missing_extra(job: object, extra: str, *packages: str) -> EvacsimError:
    """The error for a job whose optional dependencies are not installed."""
    return EvacsimError(
        '{job} needs the "{extra}" extra. Install it with: {executable} -m pip install {packages} '
        "(or in a clone, with uv: uv run --extra {extra} evacsim ...)",
        job=job,
        extra=extra,
        executable=sys.executable,
        packages=" ".join(packages),
    )
