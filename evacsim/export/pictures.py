"""A request as a film, a still, a map to print or a web page."""

from dataclasses import replace

from evacsim.draw.printout import paper_for
from evacsim.errors import EvacsimError
from evacsim.export import film, shots
from evacsim.export.request import Request
from evacsim.export.shots import Shot
from evacsim.level.schema import Level
from evacsim.playback.backdrop import backdrop_of
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.travel import rival_of
from evacsim.playback.view import Pick, View

SIZE = 1280, 720


def check_encoder(_: Level) -> None:
    """Refuse an MP4 without the library that writes it."""
    film.mp4_encoder()


def write_film(request: Request) -> None:
    """The lesson, or the plan from one minute to another."""
    look, speed = _look(request), request.speed
    if request.lesson:
        frames = shots.lesson(request.level, look, speed, lambda *a: Playback(request.solve(*a)))
        return _write(request, list(frames))
    scene = _scene(request)
    if request.begin >= scene.duration:
        raise EvacsimError(
            "--from must be before minute {last:g}, where the film ends.", last=scene.duration
        )
    return _write(request, shots.run(scene, look, speed, request.begin, request.end))


def write_still(request: Request) -> None:
    """One minute of the plan."""
    look, scene, at = _look(request), _scene(request), request.at
    if at is None:
        halfway = scene.playback.town.minutes(scene.playback.steps // 2)
        at = halfway if look.overlay in ("none", "potentials") else 0  # before water hides colours
    elif at > scene.duration:
        request.warn(f"--at {at:g} is after the end, so minute {scene.duration:g} is shown.")
    _write(request, [Shot(scene, look, min(at, scene.duration))])


def write_print(request: Request) -> None:
    """The plan as a map to print."""
    look, scene = replace(_look(request), page=True), _scene(request)
    _write(request, [Shot(scene, look, 0)], paper_for(scene.playback))


def write_web(request: Request) -> None:
    """A web page: of the lesson, unless the request asks for something else."""
    from evacsim.export.web.page import write_page
    from evacsim.export.web.takes import Takes
    from evacsim.export.web.what_if import parse_what_if

    level, model, objective = request.level, request.model, request.objective
    slider = None if request.what_if is None else parse_what_if(level, request.what_if)
    takes = Takes(level, request.solve, _look(request), model, objective, slider)
    asked = request.view, request.overlay, model, objective, request.selected, slider
    usual = asked == ("map", "none", "link", "total", None, None)
    write_page(takes, request.path, request.lesson or usual, request.progress)


def _look(request: Request) -> View:
    if isinstance(problem := backdrop_of(request.level), str) and problem:
        request.warn(problem)
    look = View(request.view, request.overlay, request.colour, request.theme, request.language)
    pick = None if request.selected is None else Pick("node", request.selected)
    return replace(look, selected=pick, focus=pick)


def _scene(request: Request) -> Scene:
    if request.view != "compare":
        return Scene(Playback(request.plan()))
    models = "link", rival_of(request.model, request.level)
    best, rival = (Playback(replace(request, model=model).plan()) for model in models)
    return Scene(best, rival)


def _write(request: Request, frames: list[Shot], size: tuple[int, int] = SIZE) -> None:
    film.write_film(frames, request.path, request.size or size, request.progress)
