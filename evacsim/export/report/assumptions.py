"""The list of shelters, and the data and assumptions."""

from collections.abc import Iterable, Iterator
from datetime import date

import numpy as np

from evacsim.draw.printout import shelter_row, signs_of
from evacsim.export.document import Block, Heading, NewPage, Paragraph, Table
from evacsim.export.report.study import Study
from evacsim.export.report.wording import count, sentences
from evacsim.language import figure, pick, tr
from evacsim.level.schema import Level, is_dry_ground
from evacsim.playback import words
from evacsim.playback.scale import scale_of
from evacsim.playback.zones import zones_of

_SIDE_BY_SIDE = 3


def shelters(study: Study) -> Iterator[Block]:
    """Every shelter and meeting point, by its number on the sheets."""
    yield NewPage()
    rows = []
    for shelter, sign in signs_of(study.simple).items():
        name, *figures = shelter_row(study.simple, shelter)
        places = study.simple.level.nodes[shelter].shelter
        rows.append(
            (sign, name, count(places) if isinstance(places, int) else tr("unlimited"), *figures)
        )
    if rows:
        yield Heading(tr("The shelters"), 2)
        yield Paragraph(
            tr(
                "These are the numbers on the district sheets, and how many of those at risk arrive by the sheets' routes. Anyone from dry ground is left out."
            )
        )
        yield Table(
            ("", tr("Shelter"), tr("Places"), tr("Arrivals"), tr("Finish, min")), rows, (1,)
        )


def data(study: Study) -> Iterator[Block]:
    """What went in, and what the model takes for granted."""
    levels = {scenario.name: scenario.plan.level for scenario in study.scenarios}
    yield Heading(tr("The data"), 2)
    for first in range(0, len(levels), _SIDE_BY_SIDE):
        names = list(levels)[first : first + _SIDE_BY_SIDE]
        facts = [_facts(levels[name]) for name in names]
        rows = [(label, *(each[label] for each in facts)) for label in facts[0]]
        yield Table(
            ("", *names), [row for row in rows if set(row[1:]) != {"–"}], range(len(names) + 1)
        )
    notes = [pick(level.description, level.description_ja) for level in levels.values()]
    credits = (pick(level.credit, level.credit_ja) for level in levels.values())
    notes += [tr("Source: {credit}", credit=credit) for credit in credits if credit]
    notes += [
        f"{s.name}: " * (len(levels) > 1) + w for s in study.scenarios for w in s.plan.warnings
    ]
    yield from (Paragraph(note, "small") for note in dict.fromkeys(notes))
    yield Heading(tr("The assumptions"), 2)
    yield from _assumptions(study)


def _span(minutes: Iterable[float]) -> str:
    found = list(minutes)
    return "–".join(dict.fromkeys(figure(end(found), 1) for end in (min, max))) if found else "–"


def _facts(level: Level) -> dict[str, str]:
    homes = [node for node in level.nodes if node.people]
    real = [n.shelter for n in level.nodes if n.shelter is not None and not is_dry_ground(n)]
    limited = [places for places in real if isinstance(places, int)]
    leaving = (
        node.start + level.delay + minute
        for node in homes
        for minute, _ in node.ready or level.ready or [(0, 1)]
    )
    sloped = any(link.back_time is not None for link in level.links)
    return {
        tr("Counted"): tr(
            "{n} {unit}", n=count(sum(n.people for n in homes)), unit=words.unit(level)
        ),
        tr(
            "Junctions, and stretches of road"
        ): f"{count(len(level.nodes))} / {count(len(level.links))}",
        tr("Shelters with no limit"): count(len(real) - len(limited)),
        tr(
            "Shelters with a limit, and their places"
        ): f"{count(len(limited))} / {count(sum(limited))}" if limited else "–",
        tr("People set out, minute"): _span(leaving),
        tr("The water reaches the streets, minute"): _span(
            n.floods for n in level.nodes if n.floods is not None
        ),
        tr("Deadline, minute"): _span([level.deadline] if level.deadline is not None else []),
        tr("Cars, and people to a car"): f"{count(sum(n.cars for n in homes))} / {level.per_car}"
        if level.per_car
        else "–",
        tr("Slopes"): tr("counted") if sloped else tr("not given"),
        tr("Step, min"): figure(level.step, 3),
    }


def _assumptions(study: Study) -> Iterator[Block]:
    level, scale = study.best.level, scale_of(study.best)
    speed = ""
    if scale.metres and scale.minutes:
        speed = tr(
            "On a typical road people move at {n} m/s.",
            n=figure(np.round(scale.metres / scale.minutes / 60, 1)),
        )
    yield sentences(
        tr(
            "The best plan saves as many as possible, and then takes the least time in all. It assumes that everyone knows it and keeps to it, so a real evacuation would do worse."
        ),
        tr(
            "Where people compete for the same road or shelter, another plan could save as many and strand others, so a district's count is less certain than the town's."
        ),
    )
    yield sentences(
        tr("Each road takes a fixed time, and passes a fixed number a minute. The rest queue."),
        speed,
        tr(
            "No road is blocked by the earthquake, unless the data closes it. Nobody turns back for others."
        ),
    )
    yield sentences(
        tr(
            "Someone is stranded who cannot reach a shelter or safe ground before the water reaches their way. That is not a count of deaths: the model knows nothing of depth or of upper floors."
        ),
        tr(
            "The data has no outline of the flood, so the maps draw one round the junctions that flood."
        )
        * zones_of(study.best).estimated,
    )
    yield sentences(
        tr(
            "Those who ignore the plan are spread evenly over the town, and share its queues with those who keep to it."
        ),
        tr("In that answer alone, {n}% of all move slowly.", n=figure(level.slow))
        * bool(level.slow),
    )
    yield sentences(
        tr(
            "The roads, the tower and the sheets are for the scenario “{name}”.",
            name=study.scenarios[0].name,
        )
        * (len(study.scenarios) > 1),
        tr(
            "Minutes count from the earthquake or the warning, as the data does. The report was made by evacsim on {date}, and is no better than its data.",
            date=date.today().isoformat(),
        ),
    )
