"""Place names in other scripts are drawn, and not as boxes."""

import shutil
import subprocess

import pygame
import pytest

from evacsim.draw import fonts, sprites


def drawn(text):
    return pygame.image.tobytes(sprites.lettering(text, 20, (0, 0, 0), False, None), "RGBA")


@pytest.mark.parametrize(
    ("language", "name"),
    [("ko", "부산해운대"), ("zh-cn", "厦门鼓浪屿"), ("th", "ปาตอง"), ("", "Kuta Raja–Lhôk Nga")],
)
def test_each_letter_has_a_glyph(language, name):
    if language and not (
        shutil.which("fc-list") and subprocess.check_output(["fc-list", f":lang={language}"])
    ):
        pytest.skip("this system has no such font")
    pieces = fonts.runs(f"港 1 {name}", 20, False)
    assert "".join(piece for _, piece in pieces) == f"港 1 {name}"
    assert len({drawn(letter) for letter in name}) == len(set(name))  # boxes are all alike


def test_our_own_scripts_never_search_the_system(monkeypatch):
    monkeypatch.setattr(fonts, "_system_fonts", None)
    assert len(fonts.runs("高台 ↔ Préfecture − 5", 17, False)) == 1
    assert len(fonts.runs("Σχολείο → Школа", 17, True)) == 1


def test_a_character_that_no_font_has_is_a_box():
    assert sprites.width_of("a\U0010fffd", 20) > sprites.width_of("a", 20)
