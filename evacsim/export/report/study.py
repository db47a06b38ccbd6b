"""Everything that the report has to work out."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

from evacsim.analysis.findings import Answers, Losses, answers, tower_size, worst_roads
from evacsim.analysis.scenarios import Scenario, scenarios
from evacsim.analysis.siting import Siting, site
from evacsim.errors import EvacsimError, LevelError, TooLargeError
from evacsim.language import tr
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.playback.playback import Playback
from evacsim.progress import Progress

TIME_LIMIT = 30.0
"""Seconds, for each of the two searches."""


@dataclass(frozen=True)
class Study:
    """`scenarios` and `answers` have one for each level. The rest is of the first."""

    scenarios: list[Scenario]
    answers: list[Answers]
    best: Playback
    simple: Playback
    losses: Losses
    places: int
    tower: tuple[Siting, Playback] | EvacsimError  # with the best plan once it is built
    area: tuple[float, ...]


def study_of(
    levels: Sequence[Level],
    names: Sequence[str],
    area: tuple[float, ...],
    places: int | None,
    time_limit: float,
    executor: Executor | None,
    progress: Progress,
) -> Study:
    """Solve each level four times or so. Then search the first for its roads and its tower."""

    def report(name: str, stage: str, done: float | None) -> None:
        progress(f"{name}: {tr(stage)}" if len(levels) > 1 else stage, done)

    plans, reports = [], [partial(report, name) for name in names]
    for name, level, each in zip(names, levels, reports, strict=True):
        try:
            plans.append(solve(level, progress=each))
        except TooLargeError as error:
            raise TooLargeError("{a}: {b}", a=name, b=error) from None
    found = list(map(answers, plans, reports))
    first, simple = plans[0], solve(levels[0], "simple", progress=reports[0], previous=plans[0])
    losses = worst_roads(first, time_limit, executor, progress)
    places = places or tower_size(first)
    tower: tuple[Siting, Playback] | EvacsimError
    try:
        best = site(
            levels[0],
            1,
            places,
            time_limit=time_limit,
            executor=executor,
            progress=progress,
            previous=first,
        )
        tower = best, Playback(solve(best.level, progress=progress, previous=first))
    except (LevelError, TooLargeError) as error:
        tower = error
    compared = scenarios(names, plans, simple, progress)
    return Study(compared, found, Playback(first), Playback(simple), losses, places, tower, area)
