"""A drill in words, as a table and as a curve."""

from collections.abc import Sequence

from evacsim.analysis.obedience import DrillRow
from evacsim.language import figure, tr
from evacsim.level.schema import Level
from evacsim.plan.difference import difference
from evacsim.plan.result import Plan
from evacsim.playback import words
from evacsim.playback.blocks import Curve, Table


def behaviour(level: Level) -> str:
    """What those who do not obey do, and who is slow."""
    said = tr("The others head for the nearest shelter.")
    if level.others == "selfish":
        said = tr(
            "The others take the way that is quickest by the queues of the moment. That reacts to the present, and is not a Nash equilibrium."
        )
    slow = tr(
        "{n}% are slow, at {pace} of the usual pace.",
        n=figure(level.slow),
        pace=figure(level.slow_pace),
    )
    return f"{said} {slow}" if level.slow else said


def crowd_in_brief(level: Level) -> str:
    """The same in a line."""
    rule = tr("the rest are selfish" if level.others == "selfish" else "the rest go to the nearest")
    parts = [tr("{n}% obey", n=figure(level.obey)), rule]
    return tr("; ").join(parts + [tr("{n}% are slow", n=figure(level.slow))] * bool(level.slow))


def drill_table(best: Plan, rows: Sequence[DrillRow]) -> Table:
    """Each row against the optimum."""
    header = [tr("Obey, %"), *[tr("At risk, saved")] * bool(best.already_safe), tr("Saved")]
    header += [tr("Total, min"), tr("Finish, min"), tr("Against the optimum")]
    lines = []
    for row in rows:
        saved, total, _ = difference(best, row)
        gap = tr("{n} saved", n=words.change(saved))
        if total is not None:
            gap = tr("{n} min", n=words.change(total))
        counts = [row.obey, *[row.saved_at_risk] * bool(best.already_safe), row.saved]
        finish = "–" if row.finish_minute is None else figure(row.finish_minute, 3)
        lines.append((*map(figure, (*counts, row.total_minutes)), finish, gap))
    return Table(behaviour(best.level), header, lines)


def drill_curve(rows: Sequence[DrillRow], obey: float) -> Curve:
    """The number saved, if that varies; otherwise the total."""
    shares = tuple(row.obey for row in rows)
    if len({row.saved for row in rows}) > 1:
        saved = tuple(row.saved_at_risk for row in rows)
        return Curve(tr("Saved, by % who obey"), shares, saved, obey)
    totals = tuple(row.total_minutes for row in rows)
    return Curve(tr("Total, by % who obey"), shares, totals, obey)
