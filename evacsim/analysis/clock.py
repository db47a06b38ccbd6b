"""The time allowed to a search, and the progress through it."""

import time

from evacsim.errors import EvacsimError
from evacsim.progress import Progress

_AGES = 1e9  # seconds, standing in for no limit


def check_time_limit(seconds: float) -> None:
    """Refuse a limit that leaves no time."""
    if not seconds > 0:
        raise EvacsimError(
            "the time limit must be more than 0 seconds, not {seconds}.", seconds=seconds
        )


class Clock:
    """Starts when it is made."""

    def __init__(self, seconds: float, progress: Progress, stage: str) -> None:
        check_time_limit(seconds)
        self._began, self._seconds = time.monotonic(), min(seconds, _AGES)
        self._progress, self._stage = progress, stage

    @property
    def left(self) -> float:
        """Seconds to go."""
        return self._seconds - (time.monotonic() - self._began)

    def running(self) -> bool:
        """Report progress, and say whether any time is left."""
        self._progress(self._stage, min(1 - self.left / self._seconds, 1))
        return self.left > 0
