"""Judge what students hand in against the lecturer's own levels.

Only the moves are taken from a hand-in: its works, its orders or its tolls. They are carried out
on the lecturer's level, at the lecturer's prices.
"""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from evacsim.analysis.challenge import judge
from evacsim.analysis.spending import spending
from evacsim.analysis.works import carry_out
from evacsim.errors import EvacsimError, refusal
from evacsim.language import figure, tr
from evacsim.level.attempt import as_set
from evacsim.level.lesson import LessonStep
from evacsim.level.reading import load, parse, read_source
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.playback.games import staged
from evacsim.playback.games.tolling import Tolling
from evacsim.playback.playback import Playback

_DEAREST = 1000  # steps: no game's dial goes so far, and a dearer toll takes a network as long


class Mark(NamedTuple):
    """One row of the marks. The `score` is credits spent, a plan's total, or what tolls prove."""

    file: str
    level: str | None = None
    kind: str | None = None
    met: bool = False
    score: float | None = None
    target: float | None = None
    stranded: float | None = None
    verdict: str = ""


class Task:
    """A level that the lecturer set."""

    def __init__(self, source: str | Path) -> None:
        self.name, self.level = Path(source).name, as_set(load(source))

    @cached_property
    def best(self) -> Playback:
        """Its optimum."""
        return Playback(solve(self.level))


def files_in(paths: Iterable[Path]) -> list[Path]:
    """These files, and those in these folders and beneath them that are not hidden."""
    found = []
    for path in paths:
        inside = [file for file in sorted(path.rglob("*")) if file.is_file()]
        names = ((file, file.relative_to(path).parts) for file in inside)
        shown = [file for file, parts in names if not any(part[0] == "." for part in parts)]
        found += shown if path.is_dir() else [path]
    return list(dict.fromkeys(found))


def tasks_in(source: str) -> dict[str, Task]:
    """One level, or each in a folder, by title."""
    if not Path(source).is_dir():
        return {(task := Task(source)).level.title: task}
    tasks: dict[str, Task] = {}
    for path in sorted(Path(source).glob("[!.]*.toml")):
        if (other := tasks.setdefault((task := Task(path)).level.title, task)) is not task:
            raise refusal(
                path,
                "it has the title of {other}, so no hand-in could say which it is.",
                other=other.name,
            )
    if not tasks:
        raise refusal(source, "the folder holds no level.")
    return tasks


def mark(path: Path, tasks: dict[str, Task]) -> Mark:
    """A hand-in's row. Whatever is wrong with the file is its verdict."""
    row = Mark(str(path))
    try:
        if path.suffix.lower() == ".zip":
            raise EvacsimError("Unpack the zip file first, and mark its folder.")
        given = parse(read_source(path), str(path))
        # A student may have added their name to the title.
        titles = [title for title in tasks if title in given.title or len(tasks) == 1]
        task = tasks[max(titles, key=len)] if titles else None
        if task is None or not _same_town(task.level, given):
            raise EvacsimError('"{title}" is not a level that was set.', title=given.title)
        game = _saved_game(given)
        row = row._replace(level=task.name, kind=game.game if game else "challenge")
        if task.level.challenge and not game:
            return _challenge(row, task.level, given)
        if not game:
            row = row._replace(kind=None)
            raise EvacsimError("It holds no saved game, and the level sets no challenge.")
        if task.level.challenge or game.game != (_saved_game(task.level) or game).game:
            raise EvacsimError("This game is not what the level sets.")
        return _game(row, task.best, game)
    except EvacsimError as error:
        return row._replace(verdict=str(error).removeprefix(str(path)).lstrip(":, "))


def _same_town(level: Level, given: Level) -> bool:
    """Whether the hand-in has the level's title, or else all of its places."""
    ids = {node.id for node in given.nodes}
    return level.title == given.title or all(node.id in ids for node in level.nodes)


def _saved_game(level: Level) -> LessonStep | None:
    return level.lesson[0] if len(level.lesson) == 1 and level.lesson[0].game else None


def _challenge(row: Mark, level: Level, given: Level) -> Mark:
    bill = spending(level, given)
    built = level if bill.forbidden else carry_out(level, bill.works)
    goal = judge(level, solve(built, objective="quickest"), bill)
    late = None if bill.forbidden else solve(built.replace(deadline=goal.deadline)).stranded
    verdict = goal.verdict
    if bill.forbidden and given.title != level.title:
        hint = tr('Its title is "{title}", so it may be of another level.', title=given.title)
        verdict = f"{verdict} {hint}"
    return row._replace(
        met=goal.met, score=goal.spent, target=goal.budget, stranded=late, verdict=verdict
    )


def _game(row: Mark, best: Playback, step: LessonStep) -> Mark:
    if any(best.nearest_step(toll.price) > _DEAREST for toll in step.tolls):
        raise EvacsimError(
            "A toll is over the limit of {n} minutes.", n=best.town.minutes(_DEAREST)
        )
    game = staged(step.replace(reveal=False), best)
    assert game is not None
    if not (step.orders or step.tolls or game.won):
        raise EvacsimError("It holds no moves. A saved game is a new file, not the one set.")
    own, least = game.playback.plan, best.plan.total_minutes
    if isinstance(game, Tolling):
        score, stranded = best.town.minutes(game.response.bound), None
        verdict = tr(
            "Not yet: the tolls prove {n} of {total}.", n=figure(score), total=figure(least)
        )
    else:
        score, stranded = own.total_minutes, own.stranded
        verdict = tr("The optimum wins by {n} minutes.", n=figure(score - least))
        if own.saved < best.plan.saved:
            verdict = tr("Not yet: {n} stranded.", n=figure(stranded))
    verdict = tr("Goal met!") if game.won else verdict
    return row._replace(met=game.won, score=score, target=least, stranded=stranded, verdict=verdict)
