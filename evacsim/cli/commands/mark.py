"""`evacsim mark`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from evacsim.cli import options
from evacsim.cli.terminal import interruptible, print_json, print_table, progress_bar, warn
from evacsim.errors import refusal
from evacsim.language import figure, phrase, speaking, system_language


def command(
    level: Annotated[
        str,
        typer.Argument(metavar="LEVEL", help="The level that you set, or a folder of variants."),
    ],
    hand_ins: Annotated[
        list[Path],
        typer.Argument(
            metavar="HAND-IN...", help="Saved challenges and games, or folders of them."
        ),
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the marks (.csv).")
    ] = None,
    language: options.LanguageOption = None,
    json: options.JsonOption = False,
) -> None:
    """Judge students' saved challenges and games against your own level."""
    if output and output.suffix.lower() != ".csv":
        raise refusal(output, "the name must end in one of: {kinds}.", kinds=".csv")
    from evacsim.export.tables import write_rows
    from evacsim.homework.marking import Mark, files_in, mark, tasks_in

    tasks, marks = tasks_in(level), []
    files = [
        file for file in files_in(hand_ins) if not output or file.resolve() != output.resolve()
    ]
    if not any(file.exists() for file in files):
        raise refusal(hand_ins[0], "there is nothing there to mark.")
    with speaking(language or system_language()), interruptible(), progress_bar() as progress:
        for i, file in enumerate(files):
            progress(phrase("Marking"), i / len(files))
            marks.append(mark(file, tasks))
    counts = Counter(row.level for row in marks)
    for name in [task.name for task in tasks.values()] * (len(tasks) > 1):
        if counts[name] != 1:
            warn(f"{name}: {counts[name] or 'no'} hand-ins are of this variant.")
    if output:
        write_rows(output, [Mark._fields, *marks])
    if json:
        print_json({"rows": [row._asdict() for row in marks]})
        return
    print(f"{sum(row.met for row in marks)} of {len(marks)} met the goal.")

    def number(value: float | None) -> str:
        return "" if value is None else figure(value)

    rows = [(m.file, m.level or "", number(m.score), number(m.target), m.verdict) for m in marks]
    print_table(("file", "level", "score", "target", "verdict"), rows, left=(0, 1, 4))
    if output:
        print(f"\nWrote {output}")
