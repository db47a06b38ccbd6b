"""What every model is given beside its town."""

from concurrent.futures import Executor
from dataclasses import dataclass

from evacsim.choices import Objective
from evacsim.models.engines import Engine
from evacsim.plan.result import Plan
from evacsim.progress import Progress, silent


@dataclass(frozen=True)
class Job:
    """The arguments of `evacsim.solve`. A model uses those that it has a use for."""

    engine: Engine
    compiled: bool = True  # or the engine takes even the largest town
    objective: Objective = "total"
    progress: Progress = silent
    previous: Plan | None = None
    executor: Executor | None = None
