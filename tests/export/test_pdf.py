"""PDFs are shapes and text, and documents lay themselves out."""

import shutil
import subprocess

import numpy as np
import pygame
import pytest
from PIL import Image
from pypdf import PdfReader

import evacsim
from driver import blemishes
from evacsim.draw.printout import draw_printout
from evacsim.export.document import Heading, NewPage, Paragraph, Table, lay_out, write_document
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View
from towns import town

QUICK = ("--view", "both", "--at", 5, "--lang", "ja")


def test_text_can_be_read_back_in_both_scripts(tmp_path):
    said = "<b>(避難所)</b> \\ Préfecture &amp; Школа"
    blocks = [Heading("津波 1"), Paragraph(said), NewPage(), NewPage(), Heading("Key", 2)]
    pdf = PdfReader(write_document(tmp_path / "a.pdf", blocks, "題", "foot"))
    assert said in pdf.pages[0].extract_text() and "2 / 2" in pdf.pages[1].extract_text()
    assert ([mark.title for mark in pdf.outline], pdf.metadata.title) == (["津波 1", "Key"], "題")
    assert [round(float(side)) for side in pdf.pages[0].mediabox[2:]] == [595, 842]


def test_a_long_table_loses_no_word_and_repeats_its_header():
    rows = [(f"r{i} " + "long " * i, str(i), "") for i in range(70)]
    pages = lay_out([Table(("Street", "People who go this way", "Blank"), rows)])
    texts = [[written.text for written in canvas.written] for canvas, _ in pages]
    assert len(pages) > 1 and all(page[0] == "Street" for page in texts)
    assert sum(text.split().count("long") for page in texts for text in page) == sum(range(70))
    assert [blemishes(canvas) for canvas, _ in pages] == [[]] * len(pages)


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs poppler")
def test_a_frame_looks_as_it_does_in_pixels(run, tmp_path):
    for kind in ("pdf", "png"):
        assert run("export", "racing-the-wave", "-o", tmp_path / f"a.{kind}", *QUICK)[0] == 0
    command = ["pdftoppm", "-png", "-singlefile", "-scale-to", "1280", "a.pdf", "b"]
    subprocess.run(command, cwd=tmp_path, check=True)
    a, b = (Image.open(tmp_path / f"{name}.png").convert("RGB").resize((64, 36)) for name in "ab")
    assert np.abs(np.subtract(a, b, dtype=int)).max() < 30
    page = PdfReader(tmp_path / "a.pdf").pages[0]
    assert "介護施設" in page.extract_text() and len(page.images) <= 1  # the water's soft edge


@pytest.mark.parametrize(
    ("name", "cost"),
    [("shelter-on-the-way", "than the optimum"), ("river-town", "would save 4,009")],
)
def test_the_page_lists_the_shelters_and_states_the_cost(name, cost):
    plan = evacsim.solve(evacsim.load(name), "simple")
    for size in ((1280, 720), (992, 1403)):
        canvas = draw_printout(pygame.Surface(size, 0, 32), Scene(Playback(plan)), View(Watch()), 0)
        texts = [written.text for written in canvas.written]
        assert blemishes(canvas) == [] and cost in " ".join(texts)
        assert {plan.level.node(id).name for id in plan.shelters} <= set(texts)


def test_the_key_holds_every_one_of_many_shelters(run, tmp_path):
    halls = {
        f"h{i}": {"x": i % 20, "y": i // 20, "shelter": 9, "name": f"Hall {i}."} for i in range(300)
    }
    level = town(halls | {"a": {"x": 0, "y": -1, "people": 5}}, [("a", "h0", 1, 5)])
    evacsim.save(level, tmp_path / "a.toml")
    assert run("export", tmp_path / "a.toml", "-o", tmp_path / "a.pdf")[0] == 0
    [page] = PdfReader(tmp_path / "a.pdf").pages
    text = page.extract_text()
    assert [hall for hall in halls.values() if hall["name"] not in text] == []
    assert sorted(round(float(side)) for side in page.mediabox[2:]) == [595, 842]


def test_a_pdf_shows_what_was_asked_for(run, tmp_path):
    def exported(name, *flags):
        status, _, err = run("export", name, "-o", tmp_path / "a.pdf", *flags)
        return err if status else PdfReader(tmp_path / "a.pdf").pages[0].extract_text()

    assert "where to go" in exported("who-should-drive")
    assert "where to go" not in exported("racing-the-wave", "--overlay", "stranded")
    assert "Leave out --view and --overlay" in exported("one-road", "--page", "--view", "sten")
    part = exported("river-town", "--area", "mukojima")
    assert "Gull Lane" in part and "MUKOJIMA" in part and "NISHIHAMA" not in part
