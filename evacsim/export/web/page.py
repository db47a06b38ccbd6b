"""One self-contained page: the town, its words and its plans as data, and the script."""

import base64
import html
import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from string import Template
from typing import Any

from evacsim.choices import MODELS, Model, Objective
from evacsim.draw.theme import HEAT, THEMES, Colour, Theme, band_colour
from evacsim.errors import EvacsimError
from evacsim.export.web.ground import Ground
from evacsim.export.web.lesson import cue_data, state_of
from evacsim.export.web.plans import SOLVED_THERE, is_solvable, plan_data
from evacsim.export.web.script import asset, phrases, script
from evacsim.export.web.town import Changes, both, changes, defaults, level_data, said
from evacsim.export.web.what_if import WhatIf, task_what_if
from evacsim.files.atomic import write_text
from evacsim.language import in_each_language, japanese, phrase, pick, speaking, tr
from evacsim.level.edits import has_limits
from evacsim.level.schema import Level
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.blocks import Band
from evacsim.playback.diagram import TINY
from evacsim.playback.lesson import Cue, cues
from evacsim.playback.plans import Request, solved_by
from evacsim.playback.playback import Playback
from evacsim.playback.roads import SKETCH
from evacsim.playback.view import View
from evacsim.progress import Progress, silent

_FONTS = "system-ui,-apple-system,'Segoe UI',Roboto,'Hiragino Sans','Yu Gothic UI',sans-serif"


@dataclass(frozen=True, eq=False)
class Page:
    """What a page is to hold. Unless it `solves_more`, it has only the plan that it opens on."""

    level: Level
    solve: Callable[[Level, Model, Objective], Plan]
    look: View
    what_if: WhatIf | None = None
    solves_more: bool = True

    @cached_property
    def plans(self) -> Callable[[Request], Playback]:
        """Each is solved once."""
        return solved_by(self.solve)

    @cached_property
    def opening(self) -> Playback:
        """The plan that was asked for."""
        return self.plans(self.look.mode.request(self.level))

    @cached_property
    def _cues(self) -> tuple[Cue, ...]:
        return cues(self.level)

    @cached_property
    def _is_solvable(self) -> bool:
        known = self.opening.plan.optimum or self.opening.plan
        is_small = self.solves_more and len(self.level.nodes) <= SKETCH
        return is_solvable(self.plans(Request(self.level)).plan if is_small else known)

    @cached_property
    def _sliders(self) -> list[tuple[WhatIf, Cue | View]]:
        """The sizes to try, of `--what-if` and of each task whose plan the script cannot solve."""
        found: list[tuple[WhatIf, Cue | View]] = [(self.what_if, self.look)] if self.what_if else []
        for cue in self._cues:
            if cue.task and not self._solves(cue.mode.model):
                selected = cue.view(self.plans(cue.request), self.look).selected
                found += [(sizes, cue)] if (sizes := task_what_if(cue.level, selected)) else []
        return found

    def _solves(self, model: Model) -> bool:
        return self._is_solvable and model in SOLVED_THERE

    def _requests(self) -> Iterator[tuple[Request, Changes]]:
        """The plans to carry, the first being one of the level as written."""
        shown = [(self.level, self.look.mode), *((cue.level, cue.mode) for cue in self._cues)]
        shown += [
            (level, asker.mode)
            for sizes, asker in self._sliders
            for level in sizes.levels
            if not self._solves(asker.mode.model)
        ]
        for level, mode in shown:
            made = changes(self.level, level)
            yield mode.request(level), made
            if self.solves_more and (mode.picture == "compare" or mode.model == "drill"):
                is_needed = level is self.level or not self._is_solvable
                yield from [(Request(level, "link", mode.objective), made)] * is_needed
        for _, cue in self._sliders:
            if isinstance(cue, Cue) and has_limits(cue.level):
                lifted = changes(self.level, cue.level) | {"unlimited": 1}
                yield cue.mode.request(cue.level.with_unlimited_shelters()), lifted
        for model in self._models() if self.solves_more else ():
            with suppress(EvacsimError):  # such as a town that is too long for the path model
                yield Request(self.plans(Request(self.level, model)).level, model), {}

    def _models(self) -> Iterator[Model]:
        """Those whose plans of the level as written it carries: the lesson's, and any that are quick."""
        nodes, taught = len(self.level.nodes), {cue.mode.model for cue in self._cues}
        yield from ["link"] * self._is_solvable
        for model in MODELS:
            is_quick = nodes <= (SKETCH if model == "path" else TINY)
            yield from [model] * ((is_quick or model in taught) and not self._solves(model))

    def data(self, teaches: bool, course: object, progress: Progress = silent) -> dict[str, Any]:
        """The script's `Data`, in assets/web/types.d.ts."""
        level, look, names = self.level, self.look, self.opening.names
        requests = dict(self._requests())
        progress(phrase("Drawing the page"), None)
        opening = state_of(look) | {"lang": look.language, "theme": look.theme}
        if self.what_if:
            opening["select"] = self.what_if.key.split(".")[0]

        def listed(name: Callable[[int], str], count: int) -> list[object]:
            return list(map(both, *in_each_language(lambda: [*map(name, range(count))]).values()))

        def translated(text: str) -> object:
            return said(lambda: tr(text))

        return {
            "level": level_data(level, self._is_solvable),
            "defaults": defaults(),
            "title": said(lambda: words.title(level)),
            "description": said(lambda: pick(level.description, level.description_ja)),
            "credit": said(lambda: pick(level.credit, level.credit_ja)),
            "names": listed(names.node, len(level.nodes)),
            "streets": listed(names.street, len(level.links)),
            "models": {
                name: {"title": translated(model.title), "short": translated(model.short)}
                for name, model in MODELS.items()
            },
            "ground": Ground(self.opening).data(look.extent),
            "solves": self._is_solvable,
            "plans": [plan_data(self.plans(asked).plan, made) for asked, made in requests.items()],
            "stops": {sizes.key: sizes.values for sizes, _ in self._sliders[::-1]},
            "opening": opening,
            "teaches": teaches and bool(self._cues),
            "cues": [cue_data(cue, self.plans) for cue in self._cues],
            "course": course,
            "japanese": {text: japanese().get(text, text) for text in phrases()},
        }


def page_of(
    page: Page, teaches: bool = True, course: object = None, progress: Progress = silent
) -> str:
    """The page. If it `teaches`, it opens at the first step of the lesson."""
    data = page.data(teaches, course, progress)
    with speaking(page.look.language):
        title = words.title(page.level)
        needs = tr("This page needs JavaScript, and a browser from 2023 or later.")
    body = Template(asset("page.html")).substitute(
        fallback=html.escape(f"{title}: {needs}"),
        data=_packed(json.dumps(data, ensure_ascii=False, separators=(",", ":"))),
        code=_packed(script("page/app.js")),
        script=script("main.js"),
    )
    return document(title, page.look, asset("page.css"), body)


def _packed(text: str) -> str:
    return base64.b64encode(zlib.compress(text.encode())).decode()


def write_page(page: Page, path: Path, teaches: bool = True, progress: Progress = silent) -> Path:
    """Write the page to a file."""
    write_text(path, page_of(page, teaches, progress=progress))
    return path


def document(title: str, look: View, style: str, body: str) -> str:
    """HTML in the window's colours. Its policy lets it fetch nothing."""
    light, dark = (
        "".join("--{}:#{:02x}{:02x}{:02x};".format(role, *rgb) for role, rgb in _colours(theme))
        for theme in (THEMES["light"], THEMES["dark"])
    )
    roles = (role for role, _ in _colours(THEMES["light"]) if role != "panel")
    tints = "".join(f".{role}{{--tint:var(--{role})}}" for role in roles)
    themes = f":root{{{light}font-family:{_FONTS}}}[data-theme=dark]{{{dark}color-scheme:dark}}"
    return Template(asset("document.html")).substitute(
        language=look.language,
        theme=look.theme,
        title=html.escape(title),
        style=themes + tints + style,
        body=body,
    )


def _colours(theme: Theme) -> Iterator[tuple[str, Colour]]:
    """Each role that the script draws with."""
    for field in fields(theme):
        if field.type is Colour:
            yield field.name, getattr(theme, field.name)
    yield from ((f"group{i}", colour) for i, colour in enumerate(theme.groups))
    yield from ((f"heat{i}", colour) for i, colour in enumerate(HEAT[::4]))
    yield from ((f"ramp{i}", band_colour(theme, Band("", "ramp", i / 5))) for i in range(6))
    yield from (("black", (16, 20, 26)), ("white", (255, 255, 255)))
