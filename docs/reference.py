"""Write reference.md from the code's own tables, help and docstrings. Run: python docs/reference.py"""

import ast
import dataclasses
import inspect
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from typer.models import OptionInfo

import evacsim
from evacsim.analysis.works import Work
from evacsim.app.keys import listing
from evacsim.cli import build
from evacsim.export.tables import TABLES
from evacsim.importers.conventions import column_aliases, road_classes, units
from evacsim.level import lesson, schema
from evacsim.plan import result
from evacsim.plan.causes import EXPLANATIONS, HINDRANCES

PAGE = Path(__file__).with_name("reference.md")
LEVEL_TABLES = {
    "The level": schema.Level,
    "`nodes`": schema.Node,
    "`links`": schema.Link,
    "`scenery`": schema.Scenery,
    "`areas`": schema.Area,
    "`backdrop`": schema.Backdrop,
    "`costs`": schema.Costs,
    "`challenge`": schema.Challenge,
}
LESSON_TABLES = {
    "`lesson`": lesson.LessonStep,
    "`edit`": lesson.Edit,
    "`orders`": lesson.Order,
    "`tolls`": lesson.Toll,
}
LIMITS = {
    "sten.limits.MAX_STEPS": "steps in an evacuation",
    "sten.limits.MAX_ARCS": "(nodes + directed links) × steps",
    "sten.readiness.MAX_SPAN": "steps in a departure curve",
    "sten.readiness.MAX_GROUPS": "groups of people who are ready at one node and step",
    "models.path.limits.MAX_SEARCH_STEPS": "path models: searches × steps",
    "models.path.limits.MAX_LEGS": "path models: arcs in all the paths",
    "models.stepwise.MAX_ARCS": "solving one path at a time: arcs",
    "models.stepwise.MAX_PATHS": "solving one path at a time: paths",
    "analysis.siting.reach.MAX_PAIRS": "`site`: pairs of an origin and a node that could serve it better",
    "analysis.design.flow.MAX_PEOPLE": "`design`: people",
    "analysis.design.menu.MAX_SIZE": "`design`: directed links × steps (at least 100) × the step's denominator",
    "level.reading.MAX_MEGABYTES": "MB in a level file",
    "level.fields.MAX_PEOPLE": "people, places or capacity in any one key",
    "level.fields.MAX_MINUTES": "minutes in any one key",
    "playback.backdrop.MAX_MEGAPIXELS": "megapixels in a backdrop",
    "importers.download.MAX_SQUARE_KM": "`import`: km² downloaded",
    "importers.layer.MAX_ROADS": "`import`: roads",
    "importers.layer.MAX_ROWS": "`import`: rows",
    "importers.geometry.grid.MAX_CELLS": "`import`: cells in a grid",
    "importers.readers.delimited.MAX_MEGABYTES": "`import`: MB in a text table",
    "importers.files.MAX_TEXT_MEGABYTES": "`import`: MB of other text",
    "importers.files.MAX_MEGABYTES": "`import`: MB in any other file",
    "importers.archives.MAX_UNPACKED_MEGABYTES": "`import`: MB unpacked from an archive",
    "importers.archives.MAX_MEMBERS": "`import`: files in an archive",
    "export.shots.MAX_FRAMES": "frames in a film",
    "export.web.what_if.MOST": "sizes on a web page's slider",
}


def table(header: str, rows: Iterable[Sequence[object]]) -> str:
    names = header.split(", ")
    return "\n".join(
        "| " + " | ".join(" ".join(str(cell).split()).replace("|", "\\|") for cell in row) + " |"
        for row in (names, ["---"] * len(names), *rows)
    )


def code(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def prose(thing: object) -> str:
    """A docstring, less its examples."""
    return (inspect.getdoc(thing) or "").split(">>>")[0].strip()


def runs(meanings: Mapping[str, str]) -> list[tuple[str, str]]:
    """One row for the names that share a meaning."""
    return [
        (code(name for name in meanings if meanings[name] == meaning), meaning)
        for meaning in dict.fromkeys(meanings.values())
    ]


def keys() -> Iterator[str]:
    yield "On a Mac, Cmd works as Ctrl. On a layout without Latin letters, keys go by their US places."
    rows = [(f"`{keys}`", does) if keys else (f"**{does}**", "") for keys, does in listing()]
    yield table("keys, action", rows)


def literals(kind: object) -> list[str]:
    if get_origin(kind) is Literal:
        return list(get_args(kind))
    return [value for part in get_args(kind) for value in literals(part)]


def flag(parameter: inspect.Parameter) -> tuple[str, str]:
    kind, given = get_args(parameter.annotation)
    names = []
    if isinstance(given, OptionInfo):
        word = parameter.name.replace("_", "-")
        usual = [f"--{word}", *[f"--no-{word}"] * (bool in (kind, *get_args(kind)))]
        names = usual if given.default is ... else [given.default, *given.param_decls]
    meaning = given.help.replace("[default: ", "Default: ").removesuffix("]")
    if parameter.default is parameter.empty:
        meaning += " Required."
    elif parameter.default is not None and kind is not bool:
        meaning += f" Default: {parameter.default}"
    usage = filter(None, (", ".join(names), "|".join(literals(kind)) or given.metavar))
    return f"`{' '.join(usage)}`", meaning.rstrip(".") + "."


def commands() -> Iterator[str]:
    found = {command.name: command.callback for command in build().registered_commands}
    flags = {
        name: [*map(flag, inspect.signature(command).parameters.values())]
        for name, command in found.items()
    }
    uses = Counter(row for rows in flags.values() for row in rows)
    shared = [row for row in uses if uses[row] > 1]
    yield "`evacsim COMMAND --help` prints the same. With no command, `evacsim` opens the window."
    yield "These mean the same wherever they are taken:"
    yield table("argument, meaning", shared)
    for name, command in found.items():
        yield f"### evacsim {name}"
        takes = code(re.split("[ ,]", row[0].strip("`"))[0] for row in flags[name] if row in shared)
        yield prose(command) + (f" It takes {takes}." if takes else "")
        if own := [row for row in flags[name] if row not in shared]:
            yield table("argument, meaning", own)


def described(model: type) -> dict[str, str]:
    """Each field's text: the string under it, or under the run of fields that it is in."""
    found, run = {}, []
    for line in ast.parse(inspect.getsource(model)).body[0].body:
        if isinstance(line, ast.AnnAssign):
            run.append(line.target.id)
        elif isinstance(line, ast.Expr):
            found |= dict.fromkeys(run, line.value.value)
            run = []
    return found


def file_keys(tables: Mapping[str, Any]) -> Iterator[str]:
    for heading, model in tables.items():
        meanings, texts = {}, described(model)
        for name, field in model.model_fields.items():
            text, default = texts[name], field.default
            if len(choices := literals(field.annotation)) > 1:
                text += " One of " + code(f'"{choice}"' for choice in dict.fromkeys(choices)) + "."
            if field.is_required():
                text += " Required."
            elif default and isinstance(default, str | int | float):
                text += " Default: `{}`.".format(repr(default).replace("'", '"'))
            meanings[field.alias or name] = text
        yield from (f"### {heading}", prose(model), table("key, meaning", runs(meanings)))


def level_keys() -> Iterator[str]:
    yield "[Writing levels](levels.md) has an example. A key left out is 0, false or none, unless stated."
    yield f"`format = {schema.FORMAT}` opens the file. Later releases open every earlier format."
    yield from file_keys(LEVEL_TABLES)


def lesson_keys() -> Iterator[str]:
    yield "[Writing levels](levels.md#a-lesson) has an example."
    yield from file_keys(LESSON_TABLES)
    yield "### Figures in captions"
    figures = {f"{{{name}}}": text for name, text in lesson.PLAN_FIGURES.items()}
    figures |= {f"{{{name}:ID}}": text for name, text in lesson.NODE_FIGURES.items()}
    yield table("figure, value", runs(figures))


def import_tables() -> Iterator[str]:
    yield "### Road classes"
    yield "[Importing](importing.md#times-and-capacities) says where these defaults come from."
    classes = {**road_classes.CLASSES, "any other": road_classes.OTHER}
    rows = [
        (name, width or "closed", *((speed, lanes, hourly) if speed else ("closed", "", "")))
        for name, (width, speed, lanes, hourly) in classes.items()
    ]
    yield table("class, metres to walk on, km/h, lanes each way, cars an hour a lane", rows)
    yield "### Column names"
    yield "Case, spaces and joining marks do not matter. `--column KEY=HEADER` names any other."
    rows = [
        (role, f"`{key}`", names.replace(" ", ", "))
        for role, columns in column_aliases.NAMES.items()
        for key, names in columns.items()
    ]
    yield table("table, key, headers", rows)
    yield "### Units"
    yield "For `--unit KEY=UNIT`. The first is the default."
    yield table("key, units", runs({key: units.choices(key) for key in units.MEASURES}))


def results() -> Iterator[str]:
    yield "### Why people are stranded"
    yield table("`cause`, meaning", runs(EXPLANATIONS))
    yield "Where `flood` or `deadline` strands people whom an empty town would save:"
    yield table(
        "`hindrance`, meaning", runs({k: v.format(cause="…") for k, v in HINDRANCES.items()})
    )
    yield "### CSV tables"
    yield "Times are minutes, and a link is its index in the level's `links`, from 0."
    plans = [evacsim.solve(evacsim.load(name)) for name in ("one-road", "who-should-drive")]
    rows = []
    for name, write in TABLES.items():
        plain, cars = (next(write(plan)) for plan in plans)
        rows.append((f"`{name}`", prose(write), code(plain), code(c for c in cars if c not in plain)))  # fmt: skip
    yield table("`--table`, rows, columns, also with cars", rows)


def call(name: str, function: Any) -> str:
    """A signature with no types."""
    kept = [
        p.replace(annotation=p.empty)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return f"`{name}{inspect.Signature(kept)}`"


def members(owner: type) -> Iterator[tuple[str, str]]:
    for name, member in vars(owner).items():
        if name.startswith(("_", "model_")) or name in result._ARRAYS:
            continue
        if isinstance(member, property | cached_property):
            yield f"`{name}`", prose(member)
        elif inspect.isfunction(member):
            yield call(name, member), prose(member)


def python() -> Iterator[str]:
    public = {name: getattr(evacsim, name) for name in evacsim.__all__}
    returned = []
    for name, thing in public.items():
        if inspect.isfunction(thing):
            yield from (f"### {name}", call(name, thing), prose(thing))
            kind = inspect.signature(thing).return_annotation
            returned += [k for k in (kind, *get_args(kind)) if dataclasses.is_dataclass(k)]
    yield from ("### Level", table("member, gives", members(evacsim.Level)))
    fields = [name for name in inspect.get_annotations(evacsim.Plan) if name not in result._ARRAYS]
    yield from ("### Plan", f"It has {code(fields)}, and:")
    yield table("member, gives", members(evacsim.Plan))
    yield "### Results and errors"
    kinds = [result.ShelterResult, result.OriginResult, result.Flow, result.Arrival]
    kinds += [*(kind for kind in returned if kind is not evacsim.Plan), Work]
    kinds += [kind for name, kind in public.items() if name.endswith("Error")]
    rows = [(f"`{k.__name__}`", code(inspect.get_annotations(k)), prose(k)) for k in kinds]
    yield table("class, fields, meaning", rows)


def limits() -> Iterator[str]:
    yield "Input past a limit is refused, with the cause."
    places = ((what, *f"evacsim.{place}".rsplit(".", 1)) for place, what in LIMITS.items())
    rows = [(what, f"{getattr(import_module(home), name):,}") for what, home, name in places]
    yield table("what, at most", rows)


def reference() -> str:
    sections = [keys, commands, level_keys, lesson_keys, import_tables, results, python, limits]
    titles = [section.__name__.replace("_", " ").capitalize() for section in sections]
    parts = [
        "# Reference",
        "[reference.py](reference.py) writes this page from the code: edit the code, not the page.",
        " · ".join(f"[{title}](#{title.lower().replace(' ', '-')})" for title in titles),
    ]
    for title, section in zip(titles, sections, strict=True):
        parts += [f"## {title}", *section()]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8", newline="\n")
