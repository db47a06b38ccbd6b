"""The strip under the picture that says what its marks mean, and whose data it is."""

from pygame import Rect

from evacsim.draw import sprites
from evacsim.draw.canvas import SMALL, Canvas
from evacsim.draw.chrome.bands import draw_swatches
from evacsim.draw.map.causes import pencil
from evacsim.draw.potentials import PERSON_SIGN, potential_text
from evacsim.draw.theme import HEAT, Colour, mix
from evacsim.language import figure, pick, tr
from evacsim.playback import maths, words
from evacsim.playback.overlays import shading_in
from evacsim.playback.playback import Playback
from evacsim.playback.view import View

_CREDIT = 13


def credit_height(canvas: Canvas, playback: Playback, width: int) -> int:
    """The height of the lines that the level's credit takes."""
    credit = pick(playback.level.credit, playback.level.credit_ja)
    if canvas.width_of(credit, _CREDIT) < width / 5:  # it fits beside the entries
        return 0
    lines = min(len(canvas.lines_of(credit, width - canvas.px(28), _CREDIT)), 3)
    return lines * canvas.px(_CREDIT * 1.35)


def _entries(playback: Playback, view: View) -> list[tuple[str, str]]:
    """(mark, text), the most needed first."""
    dot = tr("1 dot = {n}", n=figure(playback.crowd.per_dot))
    if playback.level.unit != "people" or playback.level.per_car:
        dot = f"{words.unit(playback.level)}: {dot}"
    if view.colouring != "plain":
        dot += tr(", by origin") if view.colouring == "origin" else tr(", by shelter")
    on_map = [("dot", dot), ("queue", tr("queue")), ("house", tr("shelter"))]
    on_sten = [
        ("moving", tr("travel")),
        ("full", tr("full arc")),
        ("waiting", tr("wait")),
        ("safe", tr("exit")),
        ("rule", tr("unused")),
    ]
    if cars := playback.level.per_car:
        on_map[:1] = [("dot", tr("on foot")), ("car", tr("by car")), ("none", dot)]
        on_sten[:1] = [("moving", tr("on foot")), ("driving", tr("by car"))]
    if playback.census.has_unready:
        on_map.insert(-1, ("unready", tr("not ready")))
    if playback.has_curves:
        on_sten.insert(-1, ("supply", tr("become ready")))
    if view.name == "maths" and not maths.why_not(playback):
        symbols = (
            tr("x: people on an arc"),
            tr("μ: potential"),
            tr("λ: link delay"),
            tr("θ: shelter price"),
        )
        cut = [("stranded", tr("the cut")), ("behind", tr("behind the cut"))] * bool(
            playback.plan.stranded
        )
        return [*cut, *(("none", text) for text in (*symbols, tr("x, λ and θ are never negative")))]
    if view.path_step is not None:
        return [("moving", tr("the new path")), ("cross", tr("full, so blocked"))]
    entries = {"sten": on_sten, "both": on_sten[:-1] + on_map}.get(view.name, on_map)
    if playback.floods:
        entries.append(("water", tr("flooded")))
    if playback.prices is not None and view.overlay == "potentials":
        person = (
            [("person", tr("takes another's place, plus n min"))] if playback.plan.stranded else []
        )
        return [
            ("heat", tr("potential on foot") if cars else tr("potential: minutes still to pay")),
            ("delay", tr("link delay")),
            *person,
            *entries,
        ]
    if view.overlay == "potentials":
        return [("none", tr("Only the link-based, least-total plan has potentials.")), *entries]
    if view.name == "compare" or playback.prices is None:
        entries.append(("priced", tr("full")))
    elif view.name == "map":
        entries.append(("priced", tr("full; price = minutes that one more place saves")))
        entries.append(("priced", tr("full, and its price")))  # where the other does not fit
    if (
        playback.solved
        and not view.concealed
        and (playback.plan.stranded or view.name == "compare")
    ):
        entries.append(("cross", tr("stranded")))
    if view.name in ("map", "compare"):
        entries.append(("road", tr("full road")))
    return entries


def draw_legend(
    canvas: Canvas,
    playback: Playback,
    view: View,
    edited: bool = False,
    rival: Playback | None = None,
) -> None:
    """The credit, and as many entries as fit."""
    theme, x, y = canvas.theme, canvas.px(14), canvas.px(15)
    canvas.surface.fill(theme.paper)
    canvas.box(Rect(0, 0, canvas.rect.w, 1), theme.rule)
    credit, right = (
        pick(playback.level.credit, playback.level.credit_ja),
        canvas.rect.right - canvas.px(12),
    )
    if credit_height(canvas, playback, canvas.rect.w):
        area = Rect(x, canvas.px(26), canvas.rect.w - canvas.px(28), canvas.rect.h - canvas.px(26))
        canvas.paragraph(credit, area, _CREDIT, theme.soft)
    elif credit:
        right = canvas.text(
            credit, (right, y), _CREDIT, theme.soft, anchor="midright", width=right / 4
        ).left - canvas.px(12)
    if shades := shading_in(playback, view, rival):
        strip = Rect(x, 0, right - x, 2 * y)
        draw_swatches(canvas, strip, shades, shading_in(rival, view, playback) if rival else None)
        return
    drawn = set[str]()
    for mark, text in _entries(playback, view) + [("pencil", tr("edited"))] * edited:
        width = canvas.px({"heat": 150, "person": 38, "none": 0}.get(mark, 24))
        if x + width + canvas.width_of(text, SMALL) > right or mark in drawn - {"none"}:
            continue
        drawn.add(mark)
        _mark(
            canvas, playback, mark, Rect(x, y - canvas.px(6), width - canvas.px(6), canvas.px(12))
        )
        x = canvas.text(text, (x + width, y), SMALL, theme.soft).right + canvas.px(16)


def _mark(canvas: Canvas, playback: Playback, mark: str, spot: Rect) -> None:
    theme, size = canvas.theme, canvas.px(14)
    if mark in ("dot", "queue"):
        canvas.disc(
            spot.center,
            canvas.px(3 if mark == "dot" else 7),
            theme.moving if mark == "dot" else theme.waiting,
        )
    elif mark == "car":
        canvas.stamp(sprites.traveller(canvas.px(8), theme.driving, True), spot.center)
    elif mark == "unready":
        canvas.disc(spot.center, canvas.px(7), theme.unready)
    elif mark == "supply":
        canvas.arrowhead(spot.midbottom, (0, 1), spot.h, theme.unready)
    elif mark in ("house", "priced"):
        full = mark == "priced"
        canvas.stamp(
            sprites.house(
                size, size if full else size // 3, theme.full if full else theme.safe, theme.paper
            ),
            spot.center,
        )
    elif mark == "road":
        canvas.box(spot.inflate(0, -canvas.px(2)), theme.full)
        canvas.box(spot.inflate(0, -canvas.px(6)), mix(theme.road, theme.full, 0.24))
    elif mark == "pencil":
        pencil(canvas, spot.center)
    elif mark == "water":
        canvas.box(spot, theme.sea, theme.flood)
    elif mark == "behind":
        canvas.box(spot, mix(theme.paper, theme.stranded, 0.2), radius=6)
    elif mark == "cross":
        canvas.cross(spot.center, canvas.px(5), theme.stranded, canvas.px(2.5))
    elif mark == "delay":
        canvas.text("+n", spot.center, SMALL, theme.full, True, "center")
    elif mark == "person":
        canvas.pill(f"{PERSON_SIGN}+n", spot.center, theme.stranded)
    elif mark == "heat":
        low = canvas.text("0", spot.midleft, SMALL, theme.soft)
        high = canvas.text(
            potential_text(playback, playback.heat.top),
            spot.midright,
            SMALL,
            theme.soft,
            anchor="midright",
        )
        left, span = low.right + canvas.px(4), high.left - low.right - canvas.px(8)
        for i, colour in enumerate(HEAT):
            canvas.box(
                Rect(left + span * i // len(HEAT), spot.y, span // len(HEAT) + 1, spot.h), colour
            )
    elif mark != "none":
        shade: Colour = getattr(theme, mark)
        slant = 0 if mark == "waiting" else spot.h / 2.4
        canvas.line(
            [(spot.left, spot.centery - slant), (spot.right, spot.centery + slant)],
            shade,
            canvas.px(3),
        )
        if mark == "full":
            canvas.line(
                [(spot.centerx - slant / 1.6, spot.bottom), (spot.centerx + slant / 1.6, spot.top)],
                shade,
                canvas.px(2),
            )
