"""A game's side panel: its score, and then its dials or the change on offer."""

from evacsim.analysis.games.improving import Change
from evacsim.language import figure, tr
from evacsim.plan.difference import difference
from evacsim.playback import words
from evacsim.playback.blocks import Bar, Dials, Row, Section, Text
from evacsim.playback.games.game import TITLES, Game
from evacsim.playback.games.routing import Routing
from evacsim.playback.games.tolling import Tolling


def sections(game: Game) -> list[Section]:
    """The panel."""
    title = Text(tr(TITLES[game.name]), style="title")
    score = title, *(_meter(game) if isinstance(game, Tolling) else _score(game))
    if isinstance(game, Routing) and game.change:
        return [score, *_cycle(game, game.change)]
    hint = tr("Each route that you give appears here, with how many take it and when.")
    return [score, (Dials(tuple(game.dials), game.cursor) if game.dials else Text(hint, "soft"),)]


def _bar(label: str, text: str, share: float, role: str, goal: float | None = None) -> Bar:
    return Bar(Row(label, (text,)), share, role, goal=goal)


def _score(game: Game) -> Section:
    own, best = game.playback.plan, game.best.plan
    even = difference(best, own).comparable
    mine, theirs = (plan.total_minutes if even else plan.saved for plan in (own, best))
    form, top = tr("{n} min") if even else tr("saves {n}"), max(mine, theirs, 1e-9)
    role = "safe" if game.won else "moving" if even else "stranded"
    finishes = tr(
        "Finish: minute {own}, against {best}",
        own=figure(own.finish_minute or 0, 3),
        best=figure(best.finish_minute or 0, 3),
    )
    note = finishes if even else tr("Saving people comes before time.")
    return (
        _bar(tr("Your plan"), form.format(n=figure(mine)), mine / top, role, theirs / top),
        _bar(tr("The optimum"), form.format(n=figure(theirs)), theirs / top, "safe"),
        Row(note, role="soft", style="small", spare=True),
    )


def _meter(game: Tolling) -> Section:
    """The bound climbs towards the optimum, and can never pass it."""
    town, response, total = game.best.town, game.response, game.best.plan.total_minutes
    bound, top = town.minutes(response.bound), total or 1
    record = town.minutes(game.record) / top if game.record > response.bound else None
    proved = tr("{n} min", n=figure(bound).replace("-", "−"))
    paid, worth = words.minutes(town, response.paid), "− " + words.minutes(town, response.worth)
    return (
        _bar(tr("The best plan"), tr("{n} min", n=figure(total)), 1, "safe"),
        _bar(tr("Your prices prove"), proved, bound / top, "safe" if game.won else "full", record),
        Row(tr("Everyone pays, with tolls"), (paid,), style="small", spare=True),
        Row(tr("less price × capacity"), (worth,), style="small", spare=True),
    )


def _cycle(game: Routing, change: Change) -> list[Section]:
    town, people = game.best.town, figure(change.people)
    added, removed = (town.minutes(sum(change.arrivals(sign))) for sign in (1, -1))
    each, gain = (
        tr("{n} min", n=words.change(n)) for n in (added - removed, -town.minutes(change.gain))
    )
    sums: Section = (
        Row(tr("Round the cycle, each"), (each,), style="small"),
        Row(tr("× {n} people", n=people), (gain,), "safe", "sum"),
    )
    if change.rescues:
        sums = (
            Text(tr("It finds room for people who were stranded, and that outweighs any time.")),
        )
    heading = (
        Text(tr("A negative cycle"), style="title"),
        Row(tr("{n} more go this way", n=people), style="small", mark="more"),
        Row(tr("{n} fewer go this way", n=people), style="small", mark="fewer"),
    )
    shifts = (
        Text(f"{words.change(n)}  {game.way_name(way)}", "moving" if n > 0 else "stranded", "bold")
        for way, n in game.shifts(change).items()
    )
    return [heading + sums, tuple(shifts)]
