"""A game's prompt over the picture, and its side panel: the score, then the dials."""

from collections.abc import Callable
from functools import partial

from pygame import Rect

from evacsim.analysis.games.improving import Change
from evacsim.draw.canvas import BODY, LARGE, SMALL, Canvas
from evacsim.draw.chrome.column import Column
from evacsim.draw.chrome.controls import draw_slider, draw_tools, instruction
from evacsim.draw.games.marks import colour_of
from evacsim.draw.tags import arrow
from evacsim.draw.theme import Colour, mix
from evacsim.language import figure, tr
from evacsim.playback import words
from evacsim.playback.controls import Button, Slider
from evacsim.playback.games.game import TITLES, Dial, Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import Tolling

Turner = Callable[[int, float | None], object]
"""Sets a dial; with no value, only goes to it."""


def draw_prompt(canvas: Canvas, game: Game) -> Canvas:
    """Say what to do next across the top, and return the rest of the canvas."""
    theme, width, text = canvas.theme, canvas.rect.w - canvas.px(34), game.prompt
    size = next((s for s in (17, BODY) if len(canvas.lines_of(text, width, s)) <= 2), SMALL)
    height = len(canvas.lines_of(text, width, size)) * canvas.px(size * 1.35)
    bar = Rect(0, 0, canvas.rect.w, max(canvas.px(56), height + canvas.px(6)))
    colour = theme.safe if game.won else theme.waiting
    canvas.box(bar, mix(theme.paper, colour, 0.16))
    canvas.box(Rect(0, 0, canvas.px(6), bar.h), colour)
    instruction(canvas, text, Rect(canvas.px(20), (bar.h - height) // 2, width, height), size)
    return canvas.part(Rect(0, bar.h, bar.w, canvas.rect.h - bar.h))


def draw_game_panel(canvas: Canvas, game: Game, minute: float, turn: Turner | None) -> None:
    """Fill the canvas with the panel. Only a live window can `turn` the dials."""
    theme = canvas.theme
    canvas.surface.fill(theme.panel)
    canvas.box(Rect(0, 0, 1, canvas.rect.h), theme.rule)
    area = canvas.rect.inflate(-canvas.px(32), -canvas.px(14))
    if turn:
        area.h = draw_tools(canvas, area, _buttons(game)) - area.y - canvas.px(4)
    column = Column(canvas, area)
    if strip := column.take(30):
        now = tr("minute {n}", n=words.minutes(game.best.town, game.playback.whole_step(minute)))
        clock = canvas.text(now, strip.midright, SMALL, theme.soft, anchor="midright")
        canvas.text(tr(TITLES[game.name]), strip.midleft, 17, bold=True, width=clock.left - strip.x)
    if isinstance(game, Tolling):
        _meter(column, game)
    elif isinstance(game, Routing):
        _score(column, game)
    column.rule()
    if isinstance(game, Routing) and game.change:
        _cycle(column, game, game.change)
    elif game.dials:
        _dials(column, game, turn or (lambda dial, value: None))
    else:
        column.say(
            tr("Each route that you give appears here, with how many take it and when."),
            colour=theme.soft,
        )


def _buttons(game: Game) -> list[list[Button]]:
    always = [Button(tr("Undo"), "Ctrl+Z"), Button(tr("Restart"), "Ctrl+R")]
    always.append(Button(tr("Cancel") if game.back() else tr("Leave"), "Esc"))
    if isinstance(game, Routing) and game.change:
        return [[Button(tr("Accept the change"), "Enter", True)], always]
    reveal = tr("Show a better way: W") if isinstance(game, Routing) else tr("Show true prices: W")
    return [
        [Button(reveal, "W", isinstance(game, Routing) and game.forgotten is None)]
        * (not game.won),
        always,
    ]


def _bar(column: Column, label: str, text: str, share: float, colour: Colour) -> Rect | None:
    """A figure, over a bar. Returns the bar's whole track."""
    canvas, tall = column.canvas, column.room > 330
    if not (strip := column.take(46 if tall else 34)):
        return None
    y, size = strip.y + canvas.px(14 if tall else 10), LARGE if tall else BODY
    value = canvas.text(text, (strip.right, y), size, colour, True, "midright", strip.w * 0.6)
    canvas.text(label, (strip.x, y), 15, width=value.left - strip.x - canvas.px(4))
    track = Rect(strip.x, strip.bottom - canvas.px(16 if tall else 13), strip.w, canvas.px(11))
    canvas.box(track, canvas.theme.rule, radius=3)
    canvas.box(Rect(track.topleft, (track.w * min(max(share, 0), 1), track.h)), colour, radius=3)
    return track


def _goal_line(canvas: Canvas, track: Rect | None, share: float, colour: Colour) -> None:
    if track:
        x = track.x + track.w * min(max(share, 0), 1) - canvas.px(1.5)
        canvas.box(Rect(x, track.y - canvas.px(2), canvas.px(3), track.h + canvas.px(4)), colour)


def _score(column: Column, game: Routing) -> None:
    """Totals stand side by side only when they count as many people."""
    theme, own, best = column.canvas.theme, game.playback.plan, game.best.plan
    even = own.saved == best.saved
    values = [plan.total_minutes if even else plan.saved for plan in (own, best)]
    form, top = tr("{n} min") if even else tr("saves {n}"), max(*values, 1e-9)
    colour = theme.safe if game.won else theme.moving if even else theme.stranded
    track = _bar(column, tr("Your plan"), form.format(n=figure(values[0])), values[0] / top, colour)
    _goal_line(column.canvas, track, values[1] / top, theme.ink)
    _bar(column, tr("The optimum"), form.format(n=figure(values[1])), values[1] / top, theme.safe)
    if column.room > 250:
        finishes = {
            "own": figure(own.finish_minute or 0, 3),
            "best": figure(best.finish_minute or 0, 3),
        }
        text = (
            tr("Finish: minute {own}, against {best}", **finishes)
            if even
            else tr("Saving people comes before time.")
        )
        column.row(text, size=SMALL, colour=theme.soft)


def _meter(column: Column, game: Tolling) -> None:
    """The bound climbs towards the optimum, and can never pass it."""
    theme, town, response = column.canvas.theme, game.best.town, game.response
    total, bound = game.best.plan.total_minutes, town.minutes(response.bound)
    _bar(column, tr("The best plan"), tr("{n} min", n=figure(total)), 1, theme.safe)
    text = tr("{n} min", n=figure(bound).replace("-", "−"))
    track = _bar(
        column,
        tr("Your prices prove"),
        text,
        bound / (total or 1),
        theme.safe if game.won else theme.full,
    )
    if game.record > response.bound:
        _goal_line(column.canvas, track, town.minutes(game.record) / (total or 1), theme.ink)
    if column.room > 200:
        column.row(tr("Everyone pays, with tolls"), words.minutes(town, response.paid), size=SMALL)
        column.row(
            tr("less price × capacity"), "− " + words.minutes(town, response.worth), size=SMALL
        )


def _cycle(column: Column, game: Routing, change: Change) -> None:
    canvas, theme, town = column.canvas, column.canvas.theme, game.best.town
    column.say(tr("A negative cycle"), 17, bold=True)
    for sign, text in ((1, tr("{n} more go this way")), (-1, tr("{n} fewer go this way"))):
        if strip := column.take(22):
            line = [strip.midleft, (strip.x + canvas.px(40), strip.centery)]
            arrow(canvas, line[::sign], colour_of(theme, sign), canvas.px(4), sign < 0)
            canvas.text(
                text.format(n=figure(change.people)),
                (strip.x + canvas.px(50), strip.centery),
                SMALL,
            )
    column.take(8)
    if change.rescues:
        column.say(tr("It finds room for people who were stranded, and that outweighs any time."))
    else:
        added, removed = (town.minutes(sum(change.arrivals(sign))) for sign in (1, -1))
        column.row(
            tr("Round the cycle, each"), tr("{n} min", n=words.change(added - removed)), size=15
        )
        text = tr("{n} min", n=words.change(-town.minutes(change.gain)))
        column.row(
            tr("× {n} people", n=figure(change.people)), text, size=15, colour=theme.safe, bold=True
        )
    column.rule()
    for way, people in game.shifts(change).items():
        column.say(
            f"{words.change(people)}  {game.way_name(way)}",
            colour=colour_of(theme, people),
            bold=True,
        )


def _dials(column: Column, game: Game, turn: Turner) -> None:
    """The page of dials that holds the cursor."""
    canvas, theme, dials = column.canvas, column.canvas.theme, game.dials
    foot = Rect(column.rect.x, column.rect.bottom - canvas.px(24), column.rect.w, canvas.px(24))

    def height(dial: Dial) -> int:
        lines = len(canvas.lines_of(dial.heading, foot.w, SMALL, True)) if dial.heading else 0
        return canvas.px(46) + min(lines, 2) * canvas.px(SMALL * 1.35) + bool(lines) * canvas.px(5)

    first, end, y = 0, len(dials), column.rect.y
    for i, dial in enumerate(dials):
        follows = [height(d) for d in dials[i + 1 : i + 2] if dial.heading and not d.heading]
        if i > first and y + height(dial) + sum(follows) > foot.top:
            if i > game.cursor:
                end = i
                break
            first, y = i, column.rect.y
        y += height(dial)
    y = column.rect.y
    for i, dial in list(enumerate(dials))[first:end]:
        row = Rect(foot.x, y + height(dial) - canvas.px(46), foot.w, canvas.px(44))
        if row.bottom > foot.top:
            break
        colour = theme.stranded if dial.alarm else theme.ink
        canvas.paragraph(
            dial.heading,
            Rect(foot.x, y + canvas.px(4), foot.w, row.y - y - canvas.px(4)),
            SMALL,
            colour,
            True,
        )
        if i == game.cursor:
            canvas.box(row.inflate(canvas.px(14), canvas.px(2)), theme.paper, theme.moving, 6)
        canvas.clickable(Rect(foot.x, y, foot.w, height(dial)), partial(turn, i, None))
        slider = Slider(
            dial.label, dial.value, 0, dial.most, dial.step, partial(turn, i), dial.text
        )
        draw_slider(canvas, row, slider)
        y += height(dial)
    if end - first < len(dials):
        text = tr("{n} more", n=len(dials) - end + first)
        more = canvas.text(text + " ›", foot.midright, SMALL, theme.moving, True, "midright")
        canvas.clickable(more, partial(turn, end % len(dials), None))
    keys = (
        "[Up] [Down]  [-] [+]" if end - first < len(dials) else tr("[Up] [Down] pick  [-] [+] set")
    )
    instruction(canvas, keys, foot.move(0, canvas.px(4)), SMALL, theme.soft)
