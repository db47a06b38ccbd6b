"""Every answer is checked by an LP that shares no code with evacsim, and every file is read back."""

import base64
import html
import io
import json
import re
import zipfile
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise
from random import Random
from xml.etree import ElementTree

import pytest
from PIL import Image
from pypdf import PdfReader

import evacsim
from browsing import Reader, browser, chromium
from evacsim.draw.canvas import Canvas
from evacsim.draw.theme import THEMES
from evacsim.homework.diagram import TALL, WIDE, draw_diagram, size_for
from evacsim.homework.kinds import KINDS
from evacsim.homework.moodle import write_moodle
from evacsim.homework.practice import write_practice
from evacsim.homework.qti import write_qti
from evacsim.homework.question import Grid, link_facts, node_facts
from evacsim.homework.quiz import make_quiz, on_paper
from evacsim.level.reading import parse
from hard_levels import hard_level
from models.mixed_lp import optimum
from towns import town

HORIZON = 26  # no question finishes later
MARKUP = '<i>]]>&"@@PLUGINFILE@@{x}'


@cache
def default():
    return make_quiz([], [], 3, seed=1)


def check(kind, question):
    """The answer, from the question's own definition."""
    level, id, answer = question.level, question.about, question.answer
    (saved, total), people = optimum(level, HORIZON), sum(node.people for node in level.nodes)

    def change(key, by):
        return optimum(level.with_node(id, **{key: getattr(level.node(id), key) + by}), HORIZON)[1]

    if kind == "total":
        assert (saved, total) == (people, answer)
    elif kind == "finish":
        assert optimum(level, answer - 1)[0] < optimum(level, answer)[0] == people
    elif kind == "cut":
        assert 0 < saved == answer < people
    elif kind == "potential":
        assert total - change("people", -1) == change("people", 1) - total == answer
        assert evacsim.solve(level).potential(id, 0) == answer
    elif kind == "shelter-price":
        assert total - change("shelter", 1) == change("shelter", -1) - total == answer > 0
    elif kind == "path-stranded":
        assert evacsim.solve(level, "path").stranded == answer > people - saved
    else:  # the least total of one more person, with every shelter leading to one gate
        sent = int(re.search(r"sent (\d+)", question.asked[0])[1])
        assert least_total(level, sent + 1) - least_total(level, sent) == answer
    assert type(answer) is int


def least_total(level, count):
    """The least total of any `count` people: the others take a free exit of their own."""
    people = sum(node.people for node in level.nodes)
    nodes, links = [{"id": "spare", "shelter": people - count}], []
    for node in level.nodes:
        nodes.append(node.replace(people=0, x=None, y=None))
        if node.people:
            nodes.append({"id": f"{node.id} home", "people": node.people})
            wide = {"from": f"{node.id} home", "capacity": people}
            links += [wide | {"to": "spare", "time": 0}]
            nodes.append({"id": f"{node.id} door", "floods": node.start + 1})
            links += [wide | {"to": f"{node.id} door", "time": node.start}]
            links += [{"from": f"{node.id} door", "to": node.id, "time": 0, "capacity": people}]
    return optimum(level.replace(nodes=nodes, links=[*level.links, *links]), HORIZON)[1]


def test_the_default_quiz_has_every_kind_and_every_answer_is_right():
    assert [exercise.kind for exercise in default()] == list(KINDS)
    for kind, _, variants, _ in default():
        assert all(a.answer != b.answer for a, b in pairwise(variants))
        for question in variants:
            check(kind, question)


def test_answers_are_right_on_hard_levels_too(tmp_path):
    asked = set()
    for seed in range(16):
        level = hard_level(seed, cars=False, curves=False, nodes=4)
        if seed % 2:  # with room and time for all
            nodes = [node.replace(floods=None) for node in level.nodes]
            level = level.replace(nodes=nodes, deadline=None).with_node("n3", shelter="unlimited")
        evacsim.save(level, tmp_path / "hard.toml")
        plan = evacsim.solve(on_paper(str(tmp_path / "hard.toml")))
        for kind in KINDS:
            if question := KINDS[kind].ask(plan, Random(seed)):
                check(kind, question)
                asked.add(kind)
    assert asked >= set(KINDS) - {"path-stranded"}


def test_the_working_adds_up_to_the_answer():
    for kind, _, variants, _ in default():
        for question in variants:
            grids = [part for part in question.working if isinstance(part, Grid)]
            sums = [int(grid.rows[-1][-1].replace(",", "")) for grid in grids]
            for grid in grids:
                for _, terms, minutes in (
                    grid.rows[:-1] if grid.header[::2] == ("Route", "Minutes") else ()
                ):
                    assert eval(terms.replace("×", "*")) == int(minutes.replace(",", ""))
            if kind == "total":
                assert sums[0] == question.answer
            elif kind == "cut":  # the cut's capacity, and the plan's people
                assert sums == [question.answer] * 2
            elif kind in ("potential", "shelter-price", "next-path"):
                assert sums[-1] == question.answer


def test_variants_keep_the_lessons_point():
    quiz = {exercise.kind: exercise.variants for exercise in default()}
    for question in quiz["total"]:  # the detour pays
        assert evacsim.solve(question.level, "nearest").total_minutes > question.answer
        lane, *detour = (link.time for link in question.level.links)
        assert lane < sum(detour)
    for question in quiz["next-path"]:
        assert any(row[0].startswith("Undo") for row in question.working[-1].rows)


def test_a_lesson_that_hangs_on_an_exact_fit_has_variants_too():
    (exercise,) = make_quiz(["total-or-finish"], ["total"], 3, 0)
    for level in (question.level for question in exercise.variants):
        quickest = evacsim.solve(level, objective="quickest")
        assert quickest.finish_minute < evacsim.solve(level).finish_minute


def test_the_same_seed_gives_the_same_quiz_and_more_variants_only_add(run):
    def questions(*more):
        return json.loads(run("quiz", "full-shelter", "--kind", "total", "--json", *more)[1])

    two, three = (questions("--variants", n)["questions"] for n in (2, 3))
    assert two == three[:2] != questions("--variants", 2, "--seed", 5)["questions"]
    assert evacsim.solve(parse(two[0]["level"])).total_minutes == two[0]["answer"]
    assert (two[0]["kind"], two[0]["about"]) == ("total", None) and "Tower" in two[0]["text"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--json", "coastal-town"], "coastal-town: it is too large to work on paper"),
        (["--json", "who-should-drive"], "who-should-drive: A quiz does not cover"),
        (["--json", "one-road", "--kind", "shelter-price"], "one-road: it has no question"),
        (["--json", "--kind", "sum"], "--kind must be one of total"),
        (["-o", "quiz.doc"], "must end in one of: .xml"),
        ([], "-o"),
    ],
)
def test_refusals(run, words, cause):
    status, out, error = run("quiz", *words)
    assert (status, out) == (2, "") and cause in error


@pytest.mark.parametrize("size", [WIDE, TALL])
def test_a_picture_shows_every_number_and_no_text_covers_another(size):
    for level in [exercise.variants[0].level for exercise in default()] + [on_paper("braess")]:
        canvas = Canvas.blank(size_for(level, size), THEMES["light"], 1, (255, 255, 255))
        draw_diagram(canvas, level)
        facts = [[node.label, *node_facts(node)] for node in level.nodes]
        facts += map(link_facts, level.links)
        assert sorted(w.text for w in canvas.written) == sorted(x for some in facts for x in some)
        assert all(canvas.rect.contains(w.rect) for w in canvas.written)
        assert not any(a.rect.colliderect(b.rect) for a, b in combinations(canvas.written, 2))


def test_places_with_long_or_equal_names_are_told_apart_on_a_sheet_for_both_sides(run, tmp_path):
    names = ["Minami Elementary School East", "Minami Elementary School West", "Gate", "Gate"]
    nodes = {str(i): {"name": name, "people": 20} for i, name in enumerate(names)}
    links = [(id, "s", 2, 5) for id in nodes]
    evacsim.save(town(nodes | {"s": {"shelter": 200}}, links), tmp_path / "twins.toml")
    level = on_paper(str(tmp_path / "twins.toml"))
    canvas = Canvas.blank(size_for(level, WIDE), THEMES["light"], 1, (255, 255, 255))
    draw_diagram(canvas, level)
    words = " ".join(w.text for w in canvas.written)
    assert all(name in words for name in [*names[:2], "Gate (1)", "Gate (2)"])
    kinds = "--kind", "total", "--kind", "finish", "--kind", "potential"
    run("quiz", tmp_path / "twins.toml", *kinds, "--variants", 2, "-o", tmp_path / "twins.pdf")
    pages = [page.extract_text() for page in PdfReader(tmp_path / "twins.pdf").pages]
    assert len(pages) == 8 and "Room to work" in pages[3] and "1 / 4" in pages[4]


@pytest.fixture
def awkward(tmp_path):
    """Two variants with names full of markup, the first of which has the answer 0."""
    nodes = {"a": {"people": 50, "name": MARKUP}, "s": {"shelter": "unlimited", "name": "丘\uffff"}}
    level = town(nodes, [("a", "s", 2, 10)], title=f"</script>a/b {MARKUP}")
    evacsim.save(level, tmp_path / "awkward.toml")
    (exercise,) = make_quiz([str(tmp_path / "awkward.toml")], ["total"], 2, 0)
    exercise.variants[0] = replace(exercise.variants[0], answer=0)
    return exercise


def words_of(markup):
    assert "<i>" not in markup
    return html.unescape(re.sub("<.*?>", "", markup))


def test_moodle_gets_a_category_of_numerical_questions(awkward, tmp_path):
    write_moodle([awkward], tmp_path / "week 1.xml")
    category, *questions = ElementTree.parse(tmp_path / "week 1.xml").getroot()
    names = re.split("(?<!/)/(?!/)", category.findtext("category/text"))
    assert names[:3] == ["$course$", "top", "week 1"] and len(names) == 4 and "<" not in names[3]
    assert [q.get("type") for q in questions] == ["numerical"] * 2
    assert [q.findtext("answer[@fraction='100']/text") for q in questions] == [
        "0",
        str(awkward.variants[1].answer),
    ]
    text, file = questions[0].findtext("questiontext/text"), questions[0].find("questiontext/file")
    assert re.findall('@@PLUGINFILE@@(.*?)"', text) == [f"/{file.get('name')}"]
    assert Image.open(io.BytesIO(base64.b64decode(file.text))).format == "PNG"
    assert MARKUP in words_of(text)
    assert MARKUP in words_of(questions[0].findtext("generalfeedback/text"))


def test_canvas_gets_a_group_that_picks_one(awkward, tmp_path):
    write_qti([awkward], tmp_path / "quiz.zip")
    with zipfile.ZipFile(tmp_path / "quiz.zip") as archive:
        manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
        files = [file.get("href") for file in manifest.iterfind(".//{*}file")]
        assert {"imsmanifest.xml", *files} == set(archive.namelist())
        group = ElementTree.fromstring(archive.read(files[0])).find(".//{*}section/{*}section")
    assert group.findtext(".//{*}selection_number") == "1" and MARKUP in group.get("title")
    for item, question in zip(group.iterfind("{*}item"), awkward.variants, strict=True):
        numbers = [node.text for node in item.find(".//{*}or").iter() if node.get("respident")]
        assert numbers == [str(question.answer)] * 3
        text = item.findtext("{*}presentation//{*}mattext")
        assert re.search('src="(.*?)"', text)[1] in files and MARKUP in words_of(text)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_sheets_hold_no_answer_and_the_key_holds_them_all(run, tmp_path, language):
    words = "longer-road", "--kind", "total", "--variants", 2, "--lang", language, "--json"
    questions = json.loads(run("quiz", *words, "-o", tmp_path / "week.pdf")[1])["questions"]
    sheets, key = (
        [page.extract_text() for page in PdfReader(tmp_path / name).pages]
        for name in ("week.pdf", "week-key.pdf")
    )
    assert ("Sheet 2" in sheets[1]) == (language == "en")
    for sheet, worked, question in zip(sheets, key[1:], questions, strict=True):
        answer = str(question["answer"])
        assert answer not in sheet and answer in key[0] and answer in worked


@pytest.mark.skipif(not chromium(), reason="Chromium is not installed")
def test_the_practice_page_marks_explains_and_offers_another(awkward, tmp_path):
    write_practice([awkward, default()[1]], tmp_path / "practice.html")
    with browser() as chrome:
        reader = Reader(chrome, (360, 640))
        reader.page.goto((tmp_path / "practice.html").as_uri())
        page, verdicts = reader.page, set()

        def answer(text):
            page.fill("#given", text)
            page.click("#check")
            return page.text_content("#verdict")

        assert answer("") == "Type a number." and not page.is_visible("#another")
        for _ in range(2):  # an empty box was not 0, but a full-width 0 is
            verdicts.add(answer("０"))
            assert MARKUP in page.text_content("#working")
            assert page.evaluate("document.documentElement.scrollWidth") == 360
            page.click("#another")
        assert {verdict[:5] for verdict in verdicts} == {"Right", "Not q"}
        assert page.text_content("#score") == "Right: 1 of 2"
        page.click("#show")
        page.click("#next")
        assert "earliest minute" in page.text_content("#statement") and reader.faults == []
