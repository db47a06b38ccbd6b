"""Those who never reach the sink."""

from pygame import Rect

from evacsim.draw.canvas import Canvas
from evacsim.draw.sten.layout import StenLayout
from evacsim.language import figure, tr


def draw_stranded(canvas: Canvas, layout: StenLayout, taken: list[Rect]) -> None:
    """Under each origin's row, a dashed wait that ends in a cross. `taken` is room to keep off."""
    playback, colour = layout.playback, canvas.theme.stranded
    left = playback.census.stranded(playback.duration)
    drop = min(layout.row * 0.3, canvas.px(22))
    for n in layout.seen_nodes[left[layout.seen_nodes] > 0.5].tolist():
        last = min(playback.census.cut_off(n), layout.diagram.steps)
        first = playback.census.starts.step[playback.census.starts.node == n].min(initial=last)
        (x0, y), x1 = layout.copy(n, first), float(layout.x(last))
        y += drop
        if x1 > x0:
            canvas.dashes([(x0, y), (x1, y)], colour, min(canvas.px(3), drop / 2))
        canvas.cross((x1, y), min(canvas.px(7), drop), colour, min(canvas.px(3), drop / 2))
        for text in (tr("{n} stranded", n=figure(left[n], 0)), f"×{figure(left[n], 0)}"):
            tag = Rect((0, 0), canvas.pill_size(text))
            sides = [
                tag.move_to(midleft=(x1 + canvas.px(12), y)),
                tag.move_to(midright=(x1 - canvas.px(12), y)),
            ]
            if free := [r for r in sides if layout.area.contains(r) and r.collidelist(taken) < 0]:
                taken.append(canvas.pill(text, free[0].center, colour))
                break
