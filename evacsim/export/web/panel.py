"""A panel's blocks as HTML."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import lru_cache
from itertools import groupby

import numpy as np

from evacsim.arrays import Floats
from evacsim.draw.chrome.marks import colour_of, draw_mark, width_of
from evacsim.export.embedding import hex_of
from evacsim.export.web.elements import Element, el, icon, merged
from evacsim.export.web.packing import Changing
from evacsim.export.web.recording import THEME, blank, marks_of, picks
from evacsim.language import Language, figure
from evacsim.playback.blocks import Bar, Bars, Block, Chart, Clock, Mark, Row, Section, Shares, Text
from evacsim.playback.inspector import follow, inspect
from evacsim.playback.modes.watch import Watch
from evacsim.playback.pick import Pick
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View
from evacsim.round_numbers import ticks

ROLES = {getattr(THEME, f.name): f.name for f in fields(THEME) if f.name not in ("groups", "medium")}  # fmt: skip
"""The name of each colour, which is also its CSS class and variable."""


@lru_cache(maxsize=256)
def mark_icon(mark: Mark) -> Element | None:
    """The window's drawing of a mark."""
    width = width_of(mark) + 7
    draw_mark(canvas := blank((width, 22)), mark, 1, 11)
    return icon(marks_of(canvas), 0, 0, width, 22) if mark else None


@lru_cache(maxsize=4096, typed=True)
def _element(block: Block) -> Element | None:
    """A page has no dials to turn."""
    match block:
        case Clock(label, value):
            return el("div.clock", el("span", label), el("b", value))
        case Shares(parts):
            whole = sum(n for _, n in parts) or 1
            return el(
                "div.bar", *(el(f"i.{k}", style=f"flex:{100 * n / whole:.0f}") for k, n in parts)
            )
        case Row(label, values, role, style, mark):
            cells = (el("b", value) for value in values)
            return el(f"div.row.{role}.{style}", el("span", mark_icon(mark), label), *cells)
        case Text(text, role, style):
            return el(f"h2.{role}" if style == "title" else f"p.{role}.{style}", text)
        case Bar(row, share, fill, pick):
            tint = f"var(--{fill})" if isinstance(fill, str) else hex_of(colour_of(THEME, fill))
            gauge = el("i.gauge", style=f"--mark:{tint};--share:{int(20 * share) / 20}")
            tag = "button.meter" if pick else "div.meter"
            return el(
                tag, _element(row), len(row.values) == 1 and gauge, data_card=pick and pick.ref
            )
        case Bars(bars):
            return el("div", *(_element(bar) for bar in bars))
        case Chart():
            return _chart(block)
    return None


def _section(blocks: Section) -> Element:
    return el("section", *map(_element, blocks))


@lru_cache(maxsize=256)
def _changing(by_frame: tuple[Section, ...]) -> Element:
    return merged([_section(blocks) for blocks in by_frame])


def sides(scene: Scene, frames: Sequence[tuple[View, float]]) -> tuple[Element, Element]:
    """The panel through these frames: its first section, and the rest. Cards are kept apart."""
    bare = [(replace(view, selected=None, followed=None), minute) for view, minute in frames]
    panels = (v.mode.panel(scene, v, at) or Watch().panel(scene, v, at) for v, at in bare)
    sections = [_changing(each) for each in zip(*panels, strict=True) if each[0]]
    return el("div", *sections[:1]), el("div", *sections[1:])


def _stairs(values: Floats, steps: int) -> str:
    path, step = "M0 0", 0
    for value, run in groupby(values[: steps + 1].round(1).tolist()):
        path, step = f"{path}H{step}V{value:g}", step + len([*run])
    return f"{path}H{steps}V0".replace("H0V", "V", 1)


def _chart(chart: Chart) -> Element:
    curves = [each.values for each in (chart, chart.other) if each]
    steps, limit = max(round(chart.end / chart.step), 1), chart.limit
    top = max(limit or 0, *(float(curve.max(initial=0)) for curve in curves)) or 1
    heading = chart.heading
    if chart.other:
        heading = heading._replace(values=(f"- - {chart.other.heading.label}",))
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
    parts = _element(heading), plot, axis(steps, chart.step, 5)
    return el(f"div.chart.{chart.role}", *parts, style=f"--steps:{steps}")


@lru_cache(maxsize=64)
def axis(steps: int, step: float, most: int) -> Element:
    """Round minutes, each at its share of the width."""
    span = steps * step
    marks = (
        el("span", figure(minute, 3), style=f"left:{100 * minute / span:.1f}%")
        for minute in ticks(span, most / span, step)
    )
    return el("div.axis", *marks, aria_hidden="true")


def evacuee_card(playback: Playback, trip: int, tolls: bool) -> Element:
    """The bill of the person being followed."""
    return _section(follow(playback, playback.trips[trip], tolls))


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
                made[sign] = _section(found[: 2 if concealed else None])
        return merged([made[sign] for sign in signs])

    return tuple(card(i, pick) for i, pick in enumerate(picks(playback)))
