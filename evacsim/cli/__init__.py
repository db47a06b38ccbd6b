"""The command line. Each module of `commands` is one command."""

import pkgutil
import re
import sys
from collections.abc import Sequence
from functools import cache
from importlib import import_module, metadata
from typing import Annotated, Any, cast

import typer

from evacsim.cli import commands
from evacsim.cli.output import guarded_output
from evacsim.cli.paths import with_paths_prepared
from evacsim.errors import EvacsimError, passed_on
from evacsim.garbage import collect_seldom
from evacsim.language import Language, speaking, system_language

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


@cache
def _command() -> Any:
    """The same as a parser. Making it takes longer than many a command does."""
    return typer.main.get_command(build())


def _language(words: Sequence[str]) -> Language:
    asked = re.search(r"(?:^| )--lang[ =](en|ja)\b", " ".join(words))
    return cast(Language, asked[1]) if asked else system_language()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command, and exit with 0 for an answer or 2 for bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    first = words[0].lower() if words else "-"
    if first.endswith(".toml") or (first[:1] == "-" and first not in ("-h", "--help", "--version")):
        words.insert(0, "play")
    collect_seldom()
    language = _language(words)
    try:
        with guarded_output():
            # Left to itself, typer explains a wrong option in English.
            sys.exit(_command()(words, prog_name="evacsim", standalone_mode=language == "en") or 0)
    except (EvacsimError, _UsageError) as error:
        said = error if isinstance(error, EvacsimError) else passed_on(error.format_message())
        with speaking(language):
            print(f"evacsim: {said}", file=sys.stderr)
        sys.exit(2)
