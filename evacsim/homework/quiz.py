"""Draw variants of a level until enough of them make a good question."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any

from evacsim.errors import EvacsimError, Message, refusal
from evacsim.homework.kinds import KINDS
from evacsim.homework.question import Exercise, Question, plain_text
from evacsim.homework.variation import QUICK_TRAITS, character, likeness, varied
from evacsim.language import phrase, pick, tr
from evacsim.level.attempt import as_set
from evacsim.level.reading import load
from evacsim.level.schema import Level, require_plain
from evacsim.level.writing import dumps
from evacsim.models import solve
from evacsim.progress import Progress, silent

MOST_NODES, MOST_LINKS, LAST_MINUTE = 8, 12, 25
"""What can be worked on paper."""
_LONGEST_NAME = 60
_FIRST_PATIENCE, _PATIENCE = 120, 400  # draws in a row that give nothing new


def make_quiz(
    sources: Sequence[str],
    kinds: Sequence[str],
    variants: int,
    seed: int,
    progress: Progress = silent,
) -> list[Exercise]:
    """Each of these kinds that suits each level. With no levels, each kind has its own lesson."""
    wanted = list(dict.fromkeys(kinds or KINDS))
    subjects = [(source, wanted) for source in dict.fromkeys(sources)]
    subjects = subjects or [(KINDS[kind].lesson, [kind]) for kind in wanted]
    levels = {source: on_paper(source) for source, _ in subjects}
    quiz, tries = [], [(source, kind) for source, some in subjects for kind in some]
    short: dict[str, int] = dict.fromkeys(levels, 0)
    for i, (source, kind) in enumerate(tries):
        progress(phrase("Setting the questions"), i / len(tries))
        level, r = levels[source], Random(f"{seed} {kind} {dumps(levels[source])}")
        found = list(islice(_questions(level, kind, r), variants))
        short[source] = max(short[source], len(found))
        if len(found) == variants:
            title = tr(KINDS[kind].title)
            if name := pick(level.title, level.title_ja):
                title = tr("{title} ({level})", title=title, level=name)
            quiz.append(Exercise(kind, title, found, seed))
    for source, most in short.items():
        if most < variants:
            cause = Message(
                "the most good variants that its numbers give of any question is {n}.", n=most
            )
            if not most:
                cause = Message("it has no question of the kind {kinds}.", kinds=", ".join(wanted))
            raise refusal(source, "{cause}", cause=cause)
    return quiz


def on_paper(source: str) -> Level:
    """A level in whole numbers, with nothing but its town; or the reason why it is too large."""
    level = as_set(load(source))
    try:
        require_plain(level, Message("A quiz"))
    except EvacsimError as error:
        raise refusal(source, "{cause}", cause=error) from None

    def whole(minute: float | None) -> int | None:
        return None if minute is None else int(minute + 0.5)

    nodes = [
        node.model_dump(include={"id", "x", "y", "name", "name_ja", "people", "shelter"})
        | {"start": whole(node.start + level.delay), "floods": whole(node.floods)}
        for node in level.nodes
    ]
    for key in ("name", "name_ja"):
        names = [getattr(node, key) or node.name or node.id for node in level.nodes]
        for row, name, told in zip(nodes, names, _told_apart(names), strict=True):
            row[key] = row[key] if told == name else told
    links = [
        link.model_dump(include={"from_", "to", "two_way"})
        | {"time": whole(link.time), "capacity": whole(link.capacity) or 1}
        | {"closes": whole(link.closes)}
        for link in level.links
        if link.capacity and link.from_ != link.to
    ]
    titles = level.model_dump(include={"title", "title_ja"})
    level = Level().replace(**titles, nodes=nodes, links=links, deadline=whole(level.deadline))
    small = len(nodes) <= MOST_NODES and len(links) <= MOST_LINKS
    if not small or (solve(level).finish_minute or 0) > LAST_MINUTE:
        raise refusal(
            source,
            "it is too large to work on paper. A quiz takes up to {nodes} places and {links} roads, with everyone in by minute {n}.",
            nodes=MOST_NODES,
            links=MOST_LINKS,
            n=LAST_MINUTE,
        )
    return level


def _told_apart(names: list[str]) -> list[str]:
    """Names short enough for a picture. Any that are then alike get a number."""
    names = [name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…" for name in names]
    return [
        f"{name} ({names[:i].count(name) + 1})" if names.count(name) > 1 else name
        for i, name in enumerate(names)
    ]


def _questions(level: Level, kind: str, r: Random) -> Iterator[Question]:
    """Variants that make the level's point. No two are alike, and none has the last one's answer."""
    traits, seen, answer, failures = list(character(solve(level))), set(), None, 0
    while failures < (_FIRST_PATIENCE if answer is None else _PATIENCE):
        failures += 1
        if (text := dumps(variant := varied(level, r))) in seen:
            continue
        seen.add(text)
        plan = solve(variant)
        alike = likeness(plan, traits)
        if (plan.finish_minute or 0) > LAST_MINUTE or not all(islice(alike, QUICK_TRAITS)):
            continue
        if (question := KINDS[kind].ask(plan, r)) and question.answer != answer and all(alike):
            answer, failures = question.answer, 0
            yield question


def as_json(quiz: Sequence[Exercise]) -> list[dict[str, Any]]:
    """Every variant of every question."""
    return [
        {
            "question": number,
            "variant": variant,
            "kind": exercise.kind,
            "level": dumps(question.level),
            "about": question.about,
            "text": plain_text((question.givens, question.rules, *question.asked)),
            "answer": question.answer,
            "working": plain_text(question.working),
        }
        for number, exercise in enumerate(quiz, 1)
        for variant, question in enumerate(exercise.variants, 1)
    ]
