"""What a step of successive shortest paths picks out: the potentials, the path and its limit."""

import math

from pygame import Rect

from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.map.highlights import ring
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.paths import label_costs, path_on_map, path_on_sten, segment_of
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.tags import Tags, panes
from evacsim.draw.theme import HEAT
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.augmenting import Moment, highest_potential, on_the_map
from evacsim.playback.diagram import TINY
from evacsim.playback.guessing import Guess
from evacsim.playback.modes.solving import Solving
from evacsim.playback.playback import Playback

_FADE = 120  # of 255: the flows stay in sight behind the path


def draw_step(frame: Canvas, mode: Solving, whole: Playback) -> None:
    """Mark every pane of the frame."""
    moment, guess, hidden = mode.moment(whole), mode.guessing(whole), mode.hides_path(whole)
    path = guess.path(moment) if guess is not None and hidden else moment.step.path
    turns = [] if moment.is_sent else on_the_map(whole, path)
    people = None if hidden else moment.step.people
    is_wrong = guess is not None and not (hidden or guess.is_right(moment))
    wrong = on_the_map(whole, guess.path(moment)) if guess and is_wrong else []
    for tags, layout in panes(frame):
        if isinstance(layout, MapLayout):
            path_on_map(tags, layout, turns, people)
            if guess is not None and hidden:
                _choices(tags, layout, moment, guess)
            continue
        canvas = tags.canvas
        if turns and not hidden:
            tags.fade(layout.picture, _FADE)
        canvas.surface.set_clip(layout.picture)
        for ends in filter(None, (segment_of(layout, turn) for turn in wrong)):
            canvas.dashes(ends, canvas.theme.ink, canvas.px(3))
        costs = path_on_sten(tags, layout, turns, people or 0)
        if not hidden:
            _potentials(tags, layout, moment)
        canvas.surface.set_clip(None)
        limits = on_the_map(whole, (moment.limit,)) if moment.limit and turns and people else []
        for ends in filter(None, (segment_of(layout, limit) for limit in limits)):
            tags.on_arc(ends, tr("limit {n}", n=figure(moment.step.people)), canvas.theme.full)
        label_costs(tags, layout, costs)


def _choices(tags: Tags, layout: MapLayout, moment: Moment, guess: Guess) -> None:
    """A ring round the student's crowd. A map with no room for every road's time gets the next ones'."""
    town = moment.whole.town
    if guess.origin is not None:
        ring(tags.canvas, layout, guess.origin, tags.canvas.theme.ink)
    for lane in guess.roads(moment) if town.nodes > TINY else ():
        tags.on_lane(layout, lane, words.price(town, town.tau[lane]), tags.canvas.theme.ink)


def _potentials(tags: Tags, layout: StenLayout, moment: Moment) -> None:
    """A number on each copy, or where they are crowded its colour alone. A ring marks a rise."""
    canvas, town, top = tags.canvas, moment.plan.town, highest_potential(moment.whole)
    wide, high = canvas.pill_size(words.minutes(town, top))
    roomy = wide + 2 <= layout.column and high + 2 <= layout.row
    for (node, step), (mu, has_risen) in moment.potentials.items():
        if layout.diagram.row_of[node] < 0 or step > layout.diagram.steps:
            continue
        at, is_cut_off = layout.copy(node, step), math.isinf(mu)
        colour = canvas.theme.rule if is_cut_off else HEAT[round(mu / top * (len(HEAT) - 1))]
        if not layout.area.collidepoint(at):
            continue
        if roomy:
            text = "–" if is_cut_off else words.minutes(town, mu)
            spot = Rect((0, 0), canvas.pill_size(text)).move_to(center=at)
            canvas.cover(spot)
            if has_risen:
                canvas.box(spot.inflate(canvas.px(8), canvas.px(8)), canvas.theme.ink, radius=14)
                canvas.arrowhead(
                    (at[0], spot.top - canvas.px(12)), (0, -1), canvas.px(10), canvas.theme.ink
                )
            tags.taken.append(canvas.pill(text, at, colour, SMALL, edge=canvas.theme.soft))
        else:
            radius = min(layout.column, layout.row, 14 * layout.unit) * (
                0.45 if has_risen else 0.28
            )
            canvas.disc(at, radius, colour, canvas.theme.ink if has_risen else None, 1.5)
