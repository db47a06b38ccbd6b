"""End processes tidily: children with their parent, and nobody in the middle of a write."""

import ctypes
import multiprocessing
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_PR_SET_PDEATHSIG = 1


def serve_parent() -> None:
    """In a worker: leave Ctrl-C to the parent, and end when it does, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":  # this works even while a native solver holds the interpreter lock
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)


@contextmanager
def unwinding() -> Iterator[None]:
    """Let a hang-up or a request to end run the block's `finally` clauses first."""

    def leave(number: int, _: object) -> None:
        for ending in fatal:  # a second signal would interrupt the tidying
            signal.signal(ending, signal.SIG_IGN)
        raise SystemExit(128 + number)

    in_charge = threading.current_thread() is threading.main_thread()
    endings = [s for s in signal.Signals if s.name in ("SIGTERM", "SIGHUP") and in_charge]
    fatal = [s for s in endings if signal.getsignal(s) is signal.SIG_DFL]
    for ending in fatal:
        signal.signal(ending, leave)
    try:
        yield
    finally:
        for ending in fatal:
            signal.signal(ending, signal.SIG_DFL)
