"""What the window asks its workers to do."""

import multiprocessing
import os
from pathlib import Path

from evacsim.choices import Solver
from evacsim.language import phrase
from evacsim.level.schema import Level
from evacsim.models import solve
from evacsim.models.link.solver import warm_up
from evacsim.plan.result import Plan
from evacsim.playback.plans import Request
from evacsim.playback.playback import Playback
from evacsim.playback.view import View
from evacsim.processes import serve_parent
from evacsim.progress import Progress

_previous: Plan | None = None  # stays in the worker, to warm-start the solve after an edit


def compile_in_background() -> None:
    """Have the solver for large towns ready before one is opened. It takes long only once."""
    multiprocessing.get_context("spawn").Process(target=_compile, daemon=True).start()


def _compile() -> None:
    serve_parent()
    if hasattr(os, "nice"):
        os.nice(19)
    warm_up()


def playback_of(request: Request, solver: Solver, progress: Progress) -> Playback:
    """Solve a level, and work out all that the window would otherwise pause for."""
    global _previous
    level, model, objective = request.level, request.model, request.objective
    plan = solve(level, model, objective, solver=solver, progress=progress, previous=_previous)
    _previous = plan if model == "link" else plan.optimum or _previous
    progress(phrase("Preparing the playback"), None)
    playback = Playback(plan)
    _ = playback.crowd, playback.census, playback.warnings, plan.stranded and plan.origins
    return playback


def write_web_page(level: Level, look: View, path: Path, progress: Progress) -> Path:
    """Write the level as a web page."""
    from evacsim.export.web.page import Page, write_page

    return write_page(Page(level, solve, look), path, progress=progress)
