"""The town hall's report. `study` does the sums, and each other module writes some of the pages."""

from collections.abc import Sequence
from concurrent.futures import Executor
from pathlib import Path

from evacsim.export.document import Block, write_document
from evacsim.export.report import assumptions, measures, sheets, summary
from evacsim.export.report.study import TIME_LIMIT, Study, study_of
from evacsim.language import Language, speaking, tr
from evacsim.level.schema import Level
from evacsim.playback import words
from evacsim.progress import Progress, silent


def write_report(
    levels: Sequence[Level],
    path: Path,
    language: Language,
    progress: Progress = silent,
    *,
    names: Sequence[str] = (),
    area: tuple[float, ...] = (),
    places: int | None = None,
    time_limit: float = TIME_LIMIT,
    executor: Executor | None = None,
) -> Path:
    """Write the report on the first level, with any others beside it as scenarios.

    They go by their titles, or by these `names` if the titles do not tell them apart.
    """

    def report(stage: str, done: float | None) -> None:
        progress(tr(stage), done)

    with speaking(language):
        titles = [words.title(level) for level in levels]
        if not names or (all(level.title for level in levels) and len(set(titles)) == len(titles)):
            names = titles
        study = study_of(levels, names, area, places, time_limit, executor, report)
        footer = tr("A model's result, and not official guidance.")
        return write_document(path, blocks_of(study), summary.title(study), footer, report)


def blocks_of(study: Study) -> list[Block]:
    """Every page."""
    parts = (
        summary.first_page,
        summary.scenarios,
        measures.roads,
        measures.tower,
        sheets.district_sheets,
        assumptions.shelters,
        assumptions.data,
    )
    return [block for part in parts for block in part(study)]
