"""The roads that matter, and the best site for a tower."""

from collections.abc import Iterator
from functools import partial
from string import ascii_uppercase

from evacsim.analysis.roads import loads
from evacsim.errors import EvacsimError
from evacsim.export.document import Block, Drawing, Heading, NewPage, Paragraph, Table
from evacsim.export.report.maps import draw_roads, draw_site
from evacsim.export.report.study import Study
from evacsim.export.report.wording import amount, count, sentences
from evacsim.language import figure, tr
from evacsim.playback.blocks import Entry


def roads(study: Study) -> Iterator[Block]:
    """Those that the town could least afford to lose."""
    best, (worst, outcomes, proved) = study.best, study.losses
    plan, load = best.plan, loads(best.plan)
    yield from (NewPage(unless=640), Heading(tr("The roads that matter"), 2))
    used = figure((load > 0).sum())
    if not proved:
        verdict = tr(
            "This is not proved: there was time to try only {tried} of the {used} in use, and another may matter more.",
            tried=len(outcomes),
            used=used,
        )
    elif worst:
        verdict = tr(
            "This is proved: no other road matters more, of the {used} stretches in use.", used=used
        )
    else:
        verdict = ""
    if not worst:
        none = (
            tr("No one road would be missed.")
            if proved
            else tr("Losing any of the roads that were tried would do no harm.")
        )
        yield sentences(none, verdict)
        return
    yield sentences(
        tr(
            "These stretches of road would do the most harm if one were blocked, even with the best plan for the roads that are left."
        ),
        verdict,
    )
    signs, rows = dict(zip(ascii_uppercase, worst, strict=False)), []
    for sign, (link, *others) in signs.items():
        name, (saved, total, finish) = best.names.link(link), outcomes[link]
        harm = tr("{n} more minutes in all", n=figure(total - plan.total_minutes, 1))
        if saved < plan.saved:
            harm = tr("{n} more stranded", n=amount(plan, plan.saved - saved))
        if others:
            name = tr(
                "{name}, the worst of {n} stretches that adjoin", name=name, n=len(others) + 1
            )
        rows.append(
            (sign, name, count(load[link]), harm, "–" if finish is None else figure(finish, 3))
        )
    header = "", tr("Road"), tr("Taken by"), tr("If it is blocked"), tr("Finish, min")
    yield Table(header, rows, (0, 1))
    entry = Entry("road", tr("a road that matters"))
    yield Drawing(partial(draw_roads, playback=best, roads=signs, entry=entry))


def tower(study: Study) -> Iterator[Block]:
    """Where one new shelter would do the most good."""
    best, plan = study.best, study.best.plan
    yield from (NewPage(unless=420), Heading(tr("The best site for a tower"), 2))
    if isinstance(study.tower, EvacsimError):
        yield Paragraph(tr("No site could be chosen: {why}", why=study.tower))
        return
    found, built = study.tower
    node, more = best.level.index(found.sites[0]), found.saved - plan.saved
    verdict = sentences(tr("This is not proved.") * (not found.proved), found.verdict()).text
    gain = plan.total_minutes - found.total_minutes
    if more <= 0 and gain <= 0:
        yield sentences(
            tr(
                "No site was found where a tower of {places} places would help.",
                places=amount(plan, study.places),
            ),
            verdict,
        )
        return
    said = [
        tr(
            "A tower of {places} places does the most good at {site}, where {n} would use it.",
            places=amount(plan, study.places),
            site=best.names.node(node),
            n=amount(plan, found.arrivals[0]),
        )
    ]
    if more > 0:
        said.append(
            tr(
                "It would save {n} more, and leave {left} stranded.",
                n=amount(plan, more),
                left=amount(plan, plan.stranded - more),
            )
        )
    else:
        said.append(
            tr(
                "It would save nobody more, but would cut the time taken by {n} minutes in all.",
                n=figure(gain, 1),
            )
        )
    if (floods := best.level.nodes[node].floods) is not None:
        said.append(
            tr(
                "The water reaches it at minute {n}, so it must stand above the water.",
                n=figure(floods, 1),
            )
        )
    said.append(verdict)
    yield sentences(*said, tr("Whether there is land to build on was not asked."))
    yield Drawing(partial(draw_site, playback=built, node=node, text=tr("New tower")))
