"""The plans that the window wants, solved in the background and remembered."""

from collections.abc import Callable
from functools import partial

from evacsim.analysis.obedience import DrillRow, drill
from evacsim.app.jobs import playback_of
from evacsim.app.worker import Worker
from evacsim.choices import MODELS, Solver
from evacsim.errors import EvacsimError
from evacsim.level.schema import Level
from evacsim.models.drill import same_but
from evacsim.plan.result import Plan
from evacsim.playback.plans import Request
from evacsim.playback.playback import Playback

QUIET = 0.3  # seconds of solving before any progress is shown
_REMEMBERED = 12
_PATIENCE = 1.5  # seconds: after this a stale solve is killed, since restarting is quicker


class Cancelled(EvacsimError):
    """The user stopped the solve."""


class Solutions:
    """The slow models have a worker of their own, so that they never hold up an edit."""

    def __init__(self, solver: Solver, new_worker: Callable[[], Worker]) -> None:
        self.solver = solver
        self._workers = {False: new_worker(), True: new_worker()}
        self._working_on: dict[bool, Request] = {}
        self._answers: dict[Request, Playback | EvacsimError] = {}
        self._workers[False].warm_up()
        self._charter, self._charted = new_worker(), Level()
        self._curve: tuple[DrillRow, ...] = ()

    @property
    def charting(self) -> bool:
        """Whether the curve of a drill is being worked out."""
        self._charter.poll()
        return self._charter.busy

    def drills(self, plan: Plan) -> tuple[DrillRow, ...]:
        """The curve of this drill's town. It is the same whatever share obeys."""

        def keep(rows: tuple[DrillRow, ...] | EvacsimError) -> None:
            self._curve = () if isinstance(rows, EvacsimError) else rows

        level = plan.level
        if level is not self._charted and not self.charting:
            if not same_but(level, self._charted, "obey"):
                self._curve = ()
                self._charter.start(partial(drill, level, solver=self.solver), keep)
            self._charted = level
        return self._curve if level is self._charted else ()

    def get(self, request: Request) -> Playback | None:
        """The plan, if it is ready."""
        return answer if isinstance(answer := self._answers.get(request), Playback) else None

    def error(self, request: Request) -> EvacsimError | None:
        """Why there is no plan, if it was refused."""
        return answer if isinstance(answer := self._answers.get(request), EvacsimError) else None

    def want(self, requests: list[Request]) -> None:
        """Work towards these plans, in order, and give up on any others."""
        for request in requests:  # the most recently wanted are forgotten last
            if request in self._answers:
                self._answers[request] = self._answers.pop(request)
        for slow, worker in self._workers.items():
            worker.poll()
            own = (request for request in requests if MODELS[request.model].slow == slow)
            missing = [request for request in own if request not in self._answers]
            if worker.busy and self._working_on[slow] not in missing and worker.seconds > _PATIENCE:
                worker.stop()
            if missing and not worker.busy:
                request = self._working_on[slow] = missing[0]
                job = partial(playback_of, request, self.solver)
                worker.start(job, partial(self._remember, request))

    def _remember(self, request: Request, answer: Playback | EvacsimError) -> None:
        self._answers[request] = answer
        while len(self._answers) > _REMEMBERED:
            del self._answers[next(iter(self._answers))]

    def interrupt(self, request: Request) -> bool:
        """Cancel a request that is taking a while, or take it up again. False if it is neither."""
        if isinstance(self.error(request), Cancelled):
            del self._answers[request]
        elif any(request == asked for asked, _ in self.under_way(QUIET)):
            self.close()
            self._remember(request, Cancelled("Cancelled. Press Esc again to solve it."))
        else:
            return False
        return True

    def under_way(self, seconds: float = 0) -> list[tuple[Request, Worker]]:
        """What has been being solved for at least so long."""
        return [
            (self._working_on[slow], worker)
            for slow, worker in self._workers.items()
            if worker.busy and worker.seconds >= seconds
        ]

    def close(self) -> None:
        """End the workers."""
        for worker in (*self._workers.values(), self._charter):
            worker.stop()
        self._charted = Level()
