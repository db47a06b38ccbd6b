"""The window's side panel as HTML, in the window's own words."""

from dataclasses import fields
from functools import lru_cache
from itertools import groupby
from typing import Any

import numpy as np
from pygame import Rect

from evacsim.arrays import Floats
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome import panel
from evacsim.draw.chrome.bands import draw_bands
from evacsim.draw.chrome.charts import ticks
from evacsim.draw.chrome.column import Column
from evacsim.draw.games.panel import draw_game_panel
from evacsim.draw.theme import Colour
from evacsim.export.web.elements import Element, el, icon, merged
from evacsim.export.web.packing import Changing
from evacsim.export.web.reel import THEME, blank, marks_of, picks
from evacsim.language import Language, figure, tr
from evacsim.playback import words
from evacsim.playback.games.game import Game
from evacsim.playback.inspector import Card, follow, inspect
from evacsim.playback.overlays import Shading, shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Pick, View
from evacsim.sten.town import UNLIMITED

_PANEL = 272, 700
ROLES = {getattr(THEME, f.name): f.name for f in fields(THEME) if f.name not in ("groups", "medium")}  # fmt: skip
"""The name of each colour, which is also its CSS class and variable."""


class _Transcript(Column):
    """A column that keeps its rows and paragraphs as elements, and has no room for drawings."""

    def __init__(self) -> None:
        super().__init__(blank((1, 1)), Rect(0, 0, 1, 0))
        self.said: list[Element] = []

    def row(self, label: str, *values: str, colour: Colour | None = None, **_: Any) -> None:
        self.said.append(_row(label, *values, role=ROLES.get(colour, "ink")))

    def say(
        self, text: str, size: float = SMALL, colour: Colour | None = None, bold: bool = False
    ) -> None:
        self.said.append(el(f"p.{ROLES.get(colour, 'ink')}", el("b", text) if bold else text))


def _row(label: str, *values: str, role: str = "ink") -> Element:
    return el(f"div.row.{role}", el("span", label), *(el("b", value) for value in values))


def _sides(scene: Scene) -> tuple[Playback, ...]:
    return (scene.rival, scene.playback) if scene.rival else (scene.playback,)


@lru_cache(maxsize=64)
def _counts(sides: tuple[Playback, ...], minutes: tuple[float, ...], language: Language) -> Element:
    def at(minute: float) -> Element:
        column, census = _Transcript(), sides[-1].census.counts(minute)
        panel.draw_counts(column, list(sides), minute, brief=False)
        clock = words.minutes(sides[-1].town, int(sides[-1].step_at(minute)))
        shares = np.round(
            np.divide([*census.values()], max(sum(census.values()), 1) / 100)
        ).tolist()
        bar = [el(f"i.{k}", style=f"flex:{n:g}") for k, n in zip(census, shares, strict=True)]
        heads = len(sides) > 1
        rows = zip(census, column.said[heads:], strict=True)
        return el(
            "div.counts" + ".two" * heads,
            el("div.clock", el("span", tr("Minute")), el("b", clock)),
            column.said[0] if heads else el("div.bar", *bar),
            el("div.census", *(el(f"div.mark.{role}", row) for role, row in rows)),
        )

    return merged([at(minute) for minute in minutes])


def counts(scene: Scene, view: View, minutes: tuple[float, ...]) -> Element:
    """The clock, and where everyone is."""
    return _counts(_sides(scene), minutes, view.language)


def results(scene: Scene, view: View, minutes: tuple[float, ...]) -> Element:
    """The totals, the arrival curve and the shelters."""
    sides, column, playback = _sides(scene), _Transcript(), scene.playback
    if scene.game:
        return el("div", _score(scene.game))
    if view.concealed or view.path_step is not None:
        return el("div", _shelters(sides, minutes, view.language))
    panel.draw_result(column, list(sides), scene.original)
    other = scene.rival or scene.original
    name = words.short_model(scene.rival.plan.model) if scene.rival else tr("before")
    arrivals = _chart(
        _row(tr("Safe by minute"), *[f"- - {name}"] * bool(other), role="soft"),
        "safe",
        [side.census.arrival_curve for side in (playback, other) if side],
        playback.plan.people,
        playback.level.step,
    )
    shades = shading_in(playback, view)
    return el(
        "div",
        shades and shades.counts is not None and _bands(shades),
        el("section.result", *column.said),
        arrivals,
        _shelters(sides, minutes, view.language),
    )


def _drawn(canvas: Canvas, top: int, bottom: int) -> Element:
    """A picture of a strip of the window's panel, with its words for a screen reader."""
    said = [written for written in canvas.written if top < written.rect.centery < bottom]
    height = max(written.rect.bottom for written in said) + 20 - top
    marks = [m for m in marks_of(canvas) if m.points and top < m.points[1] < bottom]
    label = " ".join(written.text for written in said)
    return el("section", icon(marks, 16, top, 241, height), role="img", aria_label=label)


def _score(game: Game) -> Element:
    """A game's panel, between its title and its dials: a page cannot be played."""
    draw_game_panel(canvas := blank(_PANEL), game, 0, None)
    del marks_of(canvas)[:2]  # its background
    return _drawn(canvas, 37, min([_PANEL[1], *(region.rect.top for region in canvas.regions)]))


def _bands(shades: Shading) -> Element:
    draw_bands(Column(canvas := blank(_PANEL), canvas.rect.inflate(-32, 0)), shades)
    return _drawn(canvas, 0, _PANEL[1])


@lru_cache(maxsize=64)
def _shelters(
    sides: tuple[Playback, ...], minutes: tuple[float, ...], language: Language
) -> Element:
    playback, town = sides[-1], sides[-1].town

    def at(k: int, minute: float) -> Element:
        def count(side: Playback) -> Element:
            if (inside := side.census.safe(minute)[k]) < town.places[k] - 1e-4:
                return el("b.count", figure(inside, 0))
            return el("b.full", tr("FULL") if town.places[k] else tr("CLOSED"))

        places = playback.plan.people if town.places[k] == UNLIMITED else town.places[k]
        share = int(20 * playback.census.safe(minute)[k] / places + 1e-4) if places else 20
        gauge = len(sides) == 1 and el("i.gauge", style=f"--share:{share / 20}")
        name = el("span", playback.names.node(k))
        return el("button.row", name, gauge, *map(count, sides), data_card=k)

    order = sorted(town.shelters.tolist(), key=lambda k: words.in_order(playback.names.node(k)))
    rows = [merged([at(k, minute) for minute in minutes]) for k in order]
    return el("section.shelters", _row(tr("Shelters"), role="soft"), *rows)


def _stairs(values: Floats, steps: int) -> str:
    path, step = "M0 0", 0
    for value, run in groupby(values[: steps + 1].round(1).tolist()):
        path, step = f"{path}H{step}V{value:g}", step + len([*run])
    return f"{path}H{steps}V0".replace("H0V", "V", 1)


def _chart(
    heading: Element, role: str, curves: list[Floats], limit: float | None, step: float
) -> Element:
    """Stairs, shaded up to the present. A second curve and the limit are dashed."""
    steps = max(1, *(len(curve) - 1 for curve in curves))
    top = max(limit or 0, *(float(curve.max(initial=0)) for curve in curves)) or 1
    line = _stairs(curves[0], steps)
    plot = el(
        "svg",
        el("path.area", d=line),
        limit and el("path.limit", d=f"M0 {limit:g}H{steps}"),
        *(el("path.other", d=_stairs(curve, steps)) for curve in curves[1:]),
        el("path.curve", d=line),
        viewBox=f"0 0 {steps} {top:g}",
        preserveAspectRatio="none",
        aria_hidden="true",
    )
    return el(
        f"section.chart.{role}", heading, plot, axis(steps, step, 5), style=f"--steps:{steps}"
    )


@lru_cache(maxsize=64)
def axis(steps: int, step: float, most: int) -> Element:
    """Round minutes, each at its share of the width."""
    span = steps * step
    marks = (
        el("span", figure(minute, 3), style=f"left:{100 * minute / span:.1f}%")
        for minute in ticks(span, most / span, step)
    )
    return el("div.axis", *marks, aria_hidden="true")


def _card(playback: Playback, card: Card, concealed: bool) -> Element:
    said = [el("p", sentence) for sentence in card.sentences[: 1 if concealed else None]]
    bill = [_row(*row) for row in card.bill]
    chart = None
    if (series := card.series) and not concealed and series.values.any():
        peak = figure(float(series.values.max()), 1)
        note = (
            tr("peak {n}", n=peak)
            if series.capacity is None
            else tr("limit {n}", n=figure(series.capacity, 1))
        )
        values = np.append(series.values, 0)[: playback.steps + 1]
        heading = _row(series.title, note, role="soft")
        chart = _chart(heading, series.role, [values], series.capacity, playback.level.step)
    equation = card.equation and not concealed and el("p.equation", card.equation)
    return el("div", el("h2", card.title), equation, *bill, *said, chart)


def evacuee_card(playback: Playback, trip: int, tolls: bool) -> Element:
    """The bill of the person being followed."""
    return _card(playback, follow(playback, playback.trips[trip], tolls), False)


@lru_cache(maxsize=64)
def cards(playback: Playback, tolls: bool, concealed: bool, language: Language) -> Element:
    """The card of each of `picks`. Their frames are whole steps."""
    town, prices, steps = playback.town, playback.prices, playback.steps + 1
    # A place's card changes only with its potential, and a road's with its delay.
    timed = np.zeros((steps, town.nodes + len(playback.level.links)))
    by_car = np.zeros_like(timed)
    if prices is not None and tolls and not concealed:
        timed[:, : town.nodes] = prices.potential[:steps]
        if playback.level.per_car and (layered := playback.all_prices):
            by_car[:, : town.nodes] = layered.potential[:steps, town.nodes : 2 * town.nodes]
        lane, step, delay = prices.tolls.lane, prices.tolls.step, prices.tolls.delay
        early = step < steps
        np.maximum.at(timed, (step[early], town.nodes + town.link[lane[early]]), delay[early])

    def card(i: int, pick: Pick) -> Element | Changing:
        known = i < timed.shape[1]
        signs = [*zip(timed[:, i], by_car[:, i], strict=True)] if known else range(steps)
        made: dict[object, Element] = {}
        for t, sign in enumerate(signs):
            if sign not in made:
                found = inspect(playback, pick._replace(step=t), town.minutes(t), tolls)
                made[sign] = _card(playback, found, concealed)
        return merged([made[sign] for sign in signs])

    return tuple(card(i, pick) for i, pick in enumerate(picks(playback)))
