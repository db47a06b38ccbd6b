"""PDFs are shapes and text, and documents lay themselves out."""

import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from driver import blemishes
from evacsim.export.document import Heading, NewPage, Paragraph, Table, lay_out, write_document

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
