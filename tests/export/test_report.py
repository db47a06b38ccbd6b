"""`evacsim report`: its figures, its honesty about proofs, and its pages."""

import pytest
from pypdf import PdfReader

import evacsim
from driver import blemishes
from evacsim.analysis import findings
from evacsim.analysis.findings import answers, worst_roads
from evacsim.export.document import Paragraph, lay_out
from evacsim.export.report import blocks_of, sheets
from evacsim.export.report.streets import street_table
from evacsim.export.report.study import study_of
from evacsim.language import speaking
from evacsim.playback.playback import Playback
from evacsim.progress import silent
from towns import random_level, town

# Ten a minute leave the quay from minute 6 until it floods at 10: 40 of the 100. The farm is too far.
COAST = town(
    {
        "quay": {"x": 0, "y": 0, "people": 100, "start": 6, "floods": 10, "district": "Port"},
        "farm": {"x": 9, "y": 0, "people": 7, "start": 6, "floods": 30, "district": "Fields"},
        "hill": {"x": 0, "y": 5, "people": 20, "shelter": "unlimited", "district": "Top"},
    },
    [("quay", "hill", 2, 10, {"name": "Steep Lane"}), ("farm", "hill", 9, 5, {"closes": 12})],
    title="Coast",
)


def study(*levels, area=()):
    return study_of(levels, "abc"[: len(levels)], area, None, 30, None, silent)


def said(found):
    return " ".join(block.text for block in blocks_of(found) if isinstance(block, Paragraph))


def test_the_first_page_has_the_answers_worked_out_on_paper(run, tmp_path):
    for name, level in (("night", COAST), ("day", COAST.with_node("quay", people=30))):
        evacsim.save(level, tmp_path / f"{name}.toml")
    levels, path = [tmp_path / "night.toml", tmp_path / "day.toml"], tmp_path / "r.pdf"
    assert run("report", *levels, "-o", path, "--places", 25) == (0, f"{path}\n", "")
    pdf = PdfReader(path)
    pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
    for words in (
        "107 people start where the water comes. Another 20 start on dry ground",
        "67 of those at risk (62.6%) cannot reach safety. They are in Port (60), Fields (7).",
        "For 60, the water cuts them off after the time lost in queues.",
        "For 7, the water cuts them off even on empty roads.",
        "five minutes sooner, 57 more would be saved, and 10 would still be stranded",
        "Five minutes later would strand 40 more.",
        "40 of the 107 at risk are saved",
        "In “day”, 7 of the 37 at risk cannot make it.",
    ):
        assert words in pages[0]
    assert "Steep Lane 40 40 more stranded" in pages[2] and "This is proved" in pages[2]
    assert "at quay, where 25 would use it. It would save 25 more, and leave 42" in pages[3]
    assert "Steep Lane in this district north, to hill 1. hill ×" in pages[4]
    assert all("not official guidance" in page for page in pages)
    assert not any(page.images for page in pdf.pages)
    assert {"Fields", "Port"} <= (marks := {mark.title for mark in pdf.outline})
    assert "Top" not in marks  # nobody there is at risk


def test_a_street_that_runs_both_ways_is_told_by_stretch():
    nodes = {str(x): {"x": x, "y": 0, "people": 5} for x in range(1, 5)}
    nodes |= {"w": {"x": 0, "y": 0, "shelter": 99}, "e": {"x": 5, "y": 0, "shelter": 99}}
    nodes |= {f"{x}n": {"x": x, "y": 1} for x in (2, 3)}
    main = {"name": "Main", "two_way": True}
    links = [(a, b, 1, 99, main) for a, b in ("w1", "12", "34", "4e")]
    links += [("2n", "2", 1, 9, {"name": "Elm"}), ("3n", "3", 1, 9, {"name": "Oak"})]
    playback = Playback(evacsim.solve(town(nodes, links), "simple"))
    assert street_table(playback, playback.town.people >= 0)[0].rows == [
        ("Elm", "in this district", "south, to Main", "1. w", ""),
        ("Main", "Elm – w", "west, to w", "1. w", ""),
        ("", "Oak – e", "east, to e", "2. e", ""),
        ("Oak", "in this district", "south, to Main", "2. e", ""),
    ]


def test_a_coast_road_sends_people_to_the_next_corner_and_then_inland():
    nodes = {f"c{x}": {"x": x, "y": 0, "people": 5} for x in range(6)}
    nodes |= {f"s{x}": {"x": x, "y": 1, "shelter": 99} for x in range(6)}
    links = [(f"c{x}", f"c{x + 1}", 1, 9, {"name": "Coast", "two_way": True}) for x in range(5)]
    links += [(f"c{x}", f"s{x}", 1, 9) for x in range(6)]
    playback = Playback(evacsim.solve(town(nodes, links), "simple"))
    rows = street_table(playback, playback.town.people >= 0)[0].rows
    assert [row[2] for row in rows if row[0] == "Coast"] == [
        "follow the arrow to a corner, then north"
    ]


def test_stretches_that_follow_one_another_are_one_road():
    nodes = {"a": {"people": 9}, "b": {}, "c": {}, "d": {"people": 2}, "s": {"shelter": 99}}
    level = town(nodes, [(a, b, 1, 9) for a, b in ("cs", "ab", "ds", "bc")])
    assert worst_roads(evacsim.solve(level), 30, None, silent).roads == [[0, 3, 1], [2]]


@pytest.mark.parametrize("seed", range(12))
def test_no_road_is_worse_than_those_that_are_called_proved(seed, monkeypatch):
    monkeypatch.setattr(findings, "STRETCHES", 3)
    level = random_level(seed)
    cut = (evacsim.solve(level.with_link(i, capacity=0)) for i in range(len(level.links)))
    harms, plan = [(p.stranded, p.total_minutes) for p in cut], evacsim.solve(level)
    roads, _, proved = worst_roads(plan, 30, None, silent)
    harmful = [harm for harm in harms if harm > (plan.stranded, plan.total_minutes)]
    named = [harms[link] for road in roads for link in road]
    assert proved and sorted(named) == sorted(harmful)[-3:]


def test_those_who_cannot_leave_sooner_get_more_warning_instead():
    level = COAST.with_node("quay", start=2, people=200)
    found = answers(evacsim.solve(level), silent)
    assert (found.plan.saved_at_risk, found.sooner, found.can_leave_sooner) == (80, 137, False)


def test_a_search_that_runs_out_of_time_is_not_called_proved():
    late = study_of([COAST], ["a"], (), None, 1e-9, None, silent)
    assert not late.losses.proved and "This is not proved: there was time" in said(late)
    assert worst_roads(late.best.plan, 30, None, silent).proved


def test_only_so_many_districts_get_a_sheet_and_an_area_chooses_them(monkeypatch):
    assert "100 people here" not in said(study(COAST, area=(5, -1, 10, 1)))
    monkeypatch.setattr(sheets, "MOST_SHEETS", 1)
    text = said(study(COAST))
    assert "100 people here" in text and "7 people here" not in text and "Only the 1 " in text


@pytest.mark.parametrize(
    "level",
    [
        evacsim.Level(),
        town({"a": {"people": 3}}),
        COAST.replace(title="W" * 300, nodes=[n.replace(district="x" * 200) for n in COAST.nodes]),
        evacsim.load("who-should-drive").replace(policy="walk"),
        evacsim.load("five-minutes-late"),
        *map(random_level, range(4)),
    ],
    ids=repr,
)
def test_any_level_gets_tidy_pages_in_both_languages(level):
    found = study(level)
    for language in ("en", "ja"):
        with speaking(language):
            for canvas, _ in lay_out(blocks_of(found), "foot"):
                assert blemishes(canvas) == []


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("-o", "a.png"), "must end in .pdf"),
        (("-o", "a.pdf", "--area", "Atlantis"), "The districts are: Hill area"),
        (("-o", "a.pdf", "--time-limit", 0), "more than 0 seconds"),
        (("missing.toml", "-o", "a.pdf"), "missing.toml"),
    ],
)
def test_bad_flags_write_nothing(run, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    status, out, err = run("report", "one-road", *flags)
    assert (status, out, message in err, list(tmp_path.iterdir())) == (2, "", True, [])
