"""How long work is run, and reports what it is doing."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[str, float | None], None]
"""Called with what is happening, and the fraction done where that is known."""


def silent(stage: str, done: float | None) -> None:
    """Report nothing."""


def results(
    tasks: Sequence[Callable[[], T]], executor: Executor | None, report: Callable[[float], object]
) -> Generator[T, None, None]:
    """Each task's result, in order. `report` gets the fraction done, and may raise to cancel."""
    futures = [executor.submit(task) for task in tasks] if executor and tasks[1:] else []
    try:
        for done, result in enumerate([future.result for future in futures] or tasks, 1):
            yield result()
            report(done / len(tasks))
    finally:  # leave no queue behind on an executor that is not ours
        for future in futures:
            future.cancel()
