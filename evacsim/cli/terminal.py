"""Results go to stdout; progress and warnings go to stderr."""

import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from evacsim.progress import Progress, silent


def print_json(data: Any) -> None:
    """Print JSON with one item of each top-level list to a line."""

    def text(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"
        return json.dumps(value)

    print("{\n" + ",\n".join(f"  {json.dumps(k)}: {text(v)}" for k, v in data.items()) + "\n}")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int] = (0,)
) -> None:
    """Print a table after a blank line. The columns in `left` are text; the rest are numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for i, title in enumerate(header):
        table.add_column(Text(title), justify="left" if i in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))  # Text, so that a name in [brackets] is not markup
    print()
    Console(width=None if sys.stdout.isatty() else 160).print(table)


def warn(message: str) -> None:
    """Print a warning."""
    print(f"warning: {message}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show progress while stderr is a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    name = progress.TextColumn("{task.description}", markup=False)
    columns = progress.SpinnerColumn("line"), name, progress.BarColumn()
    with progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=console, transient=True
    ) as bar:
        console.show_cursor()  # `interruptible` leaves no chance to restore it
        bar.add_task("", total=None)
        (task,) = bar.tasks

        def report(stage: str, done: float | None) -> None:
            # `bar.update` would stop the clock after one stage, and never pulse again.
            task.description, task.completed = stage, done or 0
            task.total = None if done is None else 1

        yield report


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process even inside a native solver. Write no file in this block."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def print_who_drives() -> None:
    """The footnote to a table that shows the nearest model in a town with cars."""
    print("\nIn the nearest model, whoever has a seat drives if that is quicker on empty roads.")


def print_origins(
    header: Sequence[str], rows: Sequence[Sequence[str]], left: tuple[int, ...] = (0,)
) -> None:
    """The first ten rows of a table that has one for each origin."""
    if rows:
        print_table(header, rows[:10], left=left)
    if rows[10:]:
        print(f"... and {len(rows) - 10} more origins, which --json lists.")
