"""A request as a film, a still, a map to print or a web page."""

from dataclasses import replace

from evacsim.draw.printout import draw_printout, paper_for
from evacsim.errors import EvacsimError
from evacsim.export import film, shots
from evacsim.export.request import Export
from evacsim.export.shots import Shot
from evacsim.playback.area import area_of
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.modes import mode_for
from evacsim.playback.modes.solving import Solving
from evacsim.playback.pick import Pick
from evacsim.playback.plans import solved_by
from evacsim.playback.scene import Scene
from evacsim.playback.staging import scene_of
from evacsim.playback.view import View

SIZE = 1280, 720


def write_film(request: Export) -> None:
    """The lesson, or the plan from one minute to another."""
    look, speed = _look(request), request.speed
    if request.lesson:
        frames = shots.lesson(request.level, look, speed, solved_by(request.solve))
        return _write(request, list(frames))
    scene = _scene(request, look)
    if request.begin >= (end := look.mode.time(scene, 0).end):
        raise EvacsimError("--from must be before minute {last:g}, where the film ends.", last=end)
    return _write(request, shots.run(scene, look, speed, request.begin, request.end))


def write_still(request: Export) -> None:
    """One minute of the plan."""
    look = _look(request)
    scene, at = _scene(request, look), request.at
    end = look.mode.time(scene, 0).end
    if at is None and isinstance(look.mode, Solving):
        at = look.mode.skipped(scene.playback).time(scene, 0).now
    elif at is None:
        halfway = scene.playback.town.minutes(scene.playback.steps // 2)
        at = halfway if look.overlay in ("none", "potentials") else 0  # before water hides colours
    elif at > end:
        request.warn(f"--at {at:g} is after the end, so minute {end:g} is shown.")
    mode, minute = look.mode.at(min(at, end))
    _write(request, [Shot(scene, replace(look, mode=mode), minute)])


def write_print(request: Export) -> None:
    """The plan as a map to print."""
    look = _look(request)
    scene = _scene(request, look)
    _write(
        request, [Shot(scene, look, 0, draw=draw_printout)], paper_for(scene.playback, look.extent)
    )


def write_web(request: Export) -> None:
    """A web page: of the lesson, unless the request asks for something else."""
    from evacsim.export.web.page import Page, write_page
    from evacsim.export.web.what_if import parse_what_if

    level, model, objective = request.level, request.model, request.objective
    slider = None if request.what_if is None else parse_what_if(level, request.what_if)
    page = Page(level, request.solve, _look(request), slider)
    asked = request.view, request.overlay, model, objective, request.selected, slider
    usual = asked == ("map", "none", "link", "total", None, None)
    write_page(page, request.path, request.lesson or usual, request.progress)


def _look(request: Export) -> View:
    if isinstance(problem := backdrop_of(request.level), str) and problem:
        request.warn(problem)
    mode = mode_for(request.view, request.model, request.objective, request.level)
    look = View(mode, request.overlay, request.colour, request.theme, request.language)
    pick = None if request.selected is None else Pick("node", request.selected)
    box = () if request.area is None else area_of(request.level, request.area)
    return replace(look, selected=pick, focus=pick, extent=box)


def _scene(request: Export, look: View) -> Scene:
    scene = scene_of(request.level, look.mode, solved_by(request.solve))
    assert scene
    return scene


def _write(request: Export, frames: list[Shot], size: tuple[int, int] = SIZE) -> None:
    film.write_film(frames, request.path, request.size or size, request.progress)
