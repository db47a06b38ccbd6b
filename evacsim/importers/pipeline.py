"""Read files of any format, and make a level of them."""

import os
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.archives import Unpacker, is_archive
from evacsim.importers.files import (
    SIDECARS,
    beside,
    copyrights,
    files_in,
    has_role_word,
    is_stray,
    is_unused_gmns,
    passed_over,
)
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.assembly import survey_of
from evacsim.importers.meaning.roles import give_role
from evacsim.importers.network.level import build
from evacsim.importers.options import Options
from evacsim.importers.readers.formats import format_of, is_data
from evacsim.importers.report import Renamed, Report
from evacsim.level.schema import Level
from evacsim.progress import Progress, silent


def import_level(
    sources: Sequence[Path], options: Options, report: Report, progress: Progress = silent
) -> Level:
    """The level that these files and folders describe."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            return _import(sources, Unpacker(Path(scratch)), options, report, progress)
        except EvacsimError as error:
            error.args = (Renamed(error.message, report),)
            raise


def _import(
    sources: Sequence[Path],
    unpacker: Unpacker,
    options: Options,
    report: Report,
    progress: Progress,
) -> Level:
    files = files_in([*sources, *options.roles], is_data)
    roles = {
        file.resolve(): role
        for path, role in options.roles.items()
        for file in files_in([path], is_data)
    }
    for path in passed_over([*sources, *options.roles], files):
        what = "files and folders that import does not look for (name one to have it read)"
        # One that is named for what a town needs deserves a second look.
        report.count("Check" if has_role_word(path) else "Dropped", what, str(path))
    given = {file.resolve() for file in files_in(sources, is_data)}
    labels: dict[Path, str] = {}
    while archive := next(filter(is_archive, files), None):
        progress(f"Unpacking {archive.name}", None)
        optional, role = files.pop(archive), roles.get(archive.resolve())
        members = unpacker.members(archive, is_data, optional, report)
        files |= dict.fromkeys(members, optional or len(members) > 1)
        roles |= {member.resolve(): role for member in members if role}
        given |= {member.resolve() for member in members if archive.resolve() in given}
        labels |= {member: archive.stem for member in members if len(members) == 1}
    for path in [path for path in files if is_unused_gmns(path, files)]:
        report.count("Dropped", "GMNS tables that a level has no use for", str(path))
        del files[path]
    layers: list[Layer] = []
    for done, path in enumerate(files):
        progress(f"Reading {path.name}", done / len(files))
        try:
            found = format_of(path).read(path, options, report)
        except EvacsimError as error:
            if not (files[path] and is_stray(path)) or path.resolve() in roles:
                raise
            report.say("Dropped", str(error).partition(". ")[0].removesuffix("."))
            continue
        for layer in found:
            layer.optional = files[path] or len(found) > 1
            if path in labels and len(found) == 1 and not labels[path].startswith(layer.label):
                layer.label = f"{labels[path]} {layer.label}"  # as for shelters.kmz/doc.kml
        if role := roles.get(path.resolve()):
            give_role(path, found, role, options)
            for layer in found if path.resolve() not in given else ():
                layer.aside = None if layer.role else role
        layers += found
    survey = survey_of(layers, options, report)
    if not survey.junctions and not survey.spots:
        raise refusal(
            [*sources, *options.roles][0], "there are no roads, people or shelters to import."
        )
    survey.credits = [*filter(None, survey.credits), *copyrights([*sources, *unpacker.licensed])]
    progress("Building the level", None)
    return build(survey, options, report)


def check_not_a_source(output: Path, sources: Iterable[Path]) -> None:
    """Refuse an output that is one of the files to be read, under any name."""
    if output.exists():
        for path in files_in(sources, is_data):
            for file in filter(None, [path, *(beside(path, suffix) for suffix in SIDECARS)]):
                if os.path.samefile(file, output):
                    raise refusal(
                        output, "it is the source {file}. Choose another output.", file=file
                    )
