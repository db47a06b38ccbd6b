"""`evacsim assign`."""

from pathlib import Path
from typing import Annotated

import typer

from evacsim.choices import GameName
from evacsim.cli import options
from evacsim.cli.output import native_output_dropped
from evacsim.cli.terminal import interruptible, progress_bar
from evacsim.errors import EvacsimError, refusal
from evacsim.files.atomic import write_failure
from evacsim.language import phrase


def command(
    level: options.LevelArgument,
    folder: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where the levels go.")
    ],
    variants: Annotated[int, typer.Option(min=1, max=500, metavar="N", help="How many.")] = 10,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same ones.")] = 0,
    game: Annotated[
        GameName | None,
        typer.Option(help="Set this game. [default: the level's challenge, or its lesson's game]"),
    ] = None,
) -> None:
    """Write a numbered variant of a challenge or a game for each student, for `mark` to judge."""
    from evacsim.homework import assignment
    from evacsim.level.attempt import as_set
    from evacsim.level.saving import save
    from evacsim.level.writing import dumps

    town = as_set(options.open_level(level))
    if not (game or town.challenge):
        game = next((step.game for step in town.lesson if step.game), None)
        if not game:
            raise refusal(level, "it sets no challenge and no game. Choose one with --game.")
    if folder.is_file():
        raise refusal(folder, "it is a file, not a folder.")
    made = {}
    with interruptible(), native_output_dropped(), progress_bar() as progress:
        try:
            found = zip(range(1, variants + 1), assignment.variants(town, game, seed), strict=False)
            for n, variant in found:
                progress(phrase("Setting the questions"), n / variants)
                made[folder / f"{Path(level).stem}-{n:02}.toml"] = assignment.named(variant, str(n))
        except EvacsimError as error:
            raise refusal(level, "{cause}", cause=error) from None
    if len(made) < variants:
        raise refusal(level, "the most good variants that its numbers give is {n}.", n=len(made))
    for path, variant in made.items():  # students may already be working on it
        if path.exists() and dumps(options.open_level(str(path))) != dumps(variant):
            raise refusal(
                path, "it holds another variant, which `mark` may need. Use a new folder."
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_failure(folder, error) from None
    for path, variant in made.items():
        save(variant, path)
    print(f"Wrote {folder}, with a level for each student. Keep it, and mark with:")
    print(f"  evacsim mark {folder} HAND-INS -o marks.csv")
