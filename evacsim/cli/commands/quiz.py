"""`evacsim quiz`."""

from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.errors import EvacsimError, refusal
from evacsim.files.atomic import check_writable
from evacsim.language import phrase, speaking, system_language

WRITERS = {
    ".xml": "moodle:write_moodle",
    ".zip": "qti:write_qti",
    ".pdf": "sheets:write_sheets",
    ".html": "practice:write_practice",
}


def command(
    levels: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LEVEL]...", help="Small levels. [default: seven of the lessons]"),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="For Moodle .xml, for Canvas .zip, to print .pdf, or to practise .html.",
        ),
    ] = None,
    variants: Annotated[
        int, typer.Option(min=1, max=500, metavar="N", help="How many of each question.")
    ] = 10,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same quiz.")] = 0,
    kinds: Annotated[
        list[str] | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="Ask only these: total, finish, next-path, cut, potential, shelter-price, path-stranded.",
        ),
    ] = None,
    language: options.LanguageOption = None,
    json: options.JsonOption = False,
) -> None:
    """Write a quiz with different numbers for every student, and its worked answers."""
    if not (output or json):
        raise EvacsimError("give a file to write with -o, such as -o quiz.pdf, or use --json.")
    if output and output.suffix.lower() not in WRITERS:
        raise refusal(output, "the name must end in one of: {kinds}.", kinds=", ".join(WRITERS))
    from evacsim.homework.kinds import KINDS
    from evacsim.homework.quiz import as_json, make_quiz

    for kind in set(kinds or ()) - set(KINDS):
        template = phrase("{name} must be one of {choices}, not {value!r}.")
        raise EvacsimError(template, name="--kind", choices=", ".join(KINDS), value=kind)
    written = [output] if output else []
    if output:
        from evacsim.draw.library import check_pygame

        check_pygame()
        if output.suffix.lower() == ".pdf":
            from evacsim.homework.sheets import key_path

            check_writable(key_path(output))
            written.append(key_path(output))
    with speaking(language or system_language()), progress_bar() as progress:
        with interruptible():
            quiz = make_quiz(levels or (), kinds or (), variants, seed, progress)
        questions = as_json(quiz)
        if output:
            progress(phrase("Drawing the questions"), None)
            resolve_name(f"evacsim.homework.{WRITERS[output.suffix.lower()]}")(quiz, output)
    for kind in sorted(set(kinds or ()) - {exercise.kind for exercise in quiz}):
        warn(f"no level gives {variants} good variants of the kind {kind}, so it is left out.")
    if json:
        print_json({"seed": seed, "questions": questions})
        return
    print("Wrote", " and ".join(map(str, written)))
    rows = [(str(n), e.kind, e.title, str(len(e.variants))) for n, e in enumerate(quiz, 1)]
    print_table(("", "kind", "question", "variants"), rows, left=(1, 2))
