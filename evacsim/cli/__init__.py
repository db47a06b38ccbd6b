"""The command line. Each module of `commands` is one command."""

import errno
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from importlib import import_module, metadata
from typing import Annotated, Any, cast

import typer

from evacsim.cli import commands
from evacsim.cli.paths import with_paths_prepared
from evacsim.cli.terminal import tolerate_any_console
from evacsim.errors import EvacsimError
from evacsim.garbage import collect_seldom
from evacsim.language import Language, speaking, system_language, tr_message

_UsageError: Any = typer.BadParameter.__base__  # its home differs between versions of typer


def _print_version(asked: bool) -> None:
    if asked:
        print(f"evacsim {metadata.version('evacsim')}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Optimal tsunami evacuation, solved and played back. With no command, opens the window."""


def build() -> typer.Typer:
    """The application, with every command."""
    app = typer.Typer(
        callback=_top,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for module in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name.rstrip("_"))(with_paths_prepared(command))
    return app


def _language(words: Sequence[str]) -> Language:
    asked = re.search(r"(?:^| )--lang[ =](en|ja)\b", " ".join(words))
    return cast(Language, asked[1]) if asked else system_language()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with 0 for an answer or 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    first = words[0].lower() if words else "-"
    if first.endswith(".toml") or (first[:1] == "-" and first not in ("-h", "--help", "--version")):
        words.insert(0, "play")
    tolerate_any_console()
    collect_seldom()
    language = _language(words)
    try:
        try:
            # Left to itself, typer explains a wrong option in English.
            sys.exit(build()(words, prog_name="evacsim", standalone_mode=language == "en") or 0)
        finally:
            sys.stdout.flush()
    except (EvacsimError, _UsageError) as error:
        message = str(error) if isinstance(error, EvacsimError) else error.format_message()
        with speaking(language):
            print(f"evacsim: {tr_message(message)}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:  # as in `evacsim solve LEVEL --json | head`; Windows says EINVAL
        if error.errno not in (errno.EPIPE, errno.EINVAL) or error.filename or sys.stdout.isatty():
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
