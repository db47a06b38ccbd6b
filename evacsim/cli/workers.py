"""A pool of processes for a command's long sweeps, which Ctrl-C stops at once."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module

from evacsim.cli.terminal import interruptible
from evacsim.garbage import collect_seldom
from evacsim.processes import serve_parent

WORTH_A_POOL = 4.0
"""Seconds of work. Each process takes about one to start."""
MOST_WORKERS = 8  # each holds a whole STEN


@contextmanager
def workers(tasks: int, seconds_each: float) -> Iterator[Executor | None]:
    """A pool if the work is long enough to repay one, and otherwise None."""
    count = min(tasks, os.cpu_count() or 1, MOST_WORKERS)
    if count < 2 or tasks * seconds_each < WORTH_A_POOL:
        with interruptible():
            yield None
        return
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), serve_parent) as pool:
        try:
            for _ in range(count):  # have them ready by the first task
                pool.submit(_load)
            yield pool
        finally:  # shutting down would wait for any solves that are no longer wanted
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()


def _load() -> None:
    collect_seldom()
    import_module("evacsim.analysis.sweep")
