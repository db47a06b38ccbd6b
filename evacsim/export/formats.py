"""The table of formats. A new one is its writer and a row here; no writer is loaded until used."""

from collections.abc import Callable, Collection
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from evacsim.choices import Model, Overlay, ViewName
from evacsim.draw.library import check_pygame
from evacsim.errors import refusal
from evacsim.export.request import Export


class Format(NamedTuple):
    """One kind of file. Functions are named as `module.function`, within this package."""

    writer: str
    flags: tuple[str, ...] = ()
    """The flags that it offers, of those that only some formats do."""
    needs: str | None = None
    """A function of the level that raises if the file cannot be made. It runs before any work."""
    takes: tuple[str, ...] | None = None
    """For a writer of `(plan, path, ...)`, the request's further fields. The others draw."""
    model: Model = "link"
    """The model, unless one is asked for."""

    def write(self, request: Export) -> None:
        """Write the file, or refuse before anything is solved."""
        if self.takes is None:
            check_pygame()
        if self.needs:
            _function(self.needs)(request.level)
        if self.takes is None:
            _function(self.writer)(request)
        else:
            more = [getattr(request, field) for field in self.takes]
            _function(self.writer)(request.plan(), request.path, *more)


_FILM = Format("pictures.write_film", ("--from", "--to", "--lesson", "--area"))
_STILL = Format("pictures.write_still", ("--at", "--page", "--area"))
PRINT = _STILL._replace(writer="pictures.write_print", model="simple")
"""A still with --page, or a PDF of the plain map: the plan as a map to print."""
FORMATS = {
    ".html": Format("pictures.write_web", ("--lesson", "--what-if", "--area")),
    ".gif": _FILM,
    ".webp": _FILM,
    ".mp4": _FILM._replace(needs="film.mp4_encoder"),
    ".png": _STILL,
    ".svg": _STILL,
    ".pdf": _STILL,
    ".csv": Format("tables.write_csv", ("--table",), takes=("table",)),
    ".geojson": Format("geojson.write_geojson", needs="geojson.on_the_globe", takes=("overlay",)),
    ".graphml": Format("graphml.write_graphml", needs="graphml.metres_of", takes=()),
    ".zip": Format("sumo.write_sumo", needs="sumo.require_cars", takes=()),
    ".lp": Format("lp_file.write_lp", takes=("progress",)),
    ".dimacs": Format("dimacs.write_dimacs", takes=("progress",)),
}


def format_for(path: Path, flags: Collection[str], view: ViewName, overlay: Overlay) -> Format:
    """The row for this file name, or an error if it does not offer these flags."""
    if (kind := path.suffix.lower()) not in FORMATS:
        kinds = ", ".join(FORMATS)
        raise refusal(path, "the name must end in one of: {kinds}.", kinds=kinds)
    for flag in flags:
        if flag not in FORMATS[kind].flags:
            kinds = ", ".join(kind for kind, row in FORMATS.items() if flag in row.flags)
            raise refusal(path, "{flag} is for {kinds} files.", flag=flag, kinds=kinds)
    if "--page" in flags and (view != "map" or overlay not in ("none", "shelter")):
        raise refusal(path, "--page draws its own map. Leave out --view and --overlay.")
    is_print = "--page" in flags or (kind, view, overlay) == (".pdf", "map", "none")
    return PRINT if is_print else FORMATS[kind]


def _function(name: str) -> Callable[..., Any]:
    return resolve_name(f"evacsim.export.{name}")
