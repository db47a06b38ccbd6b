"""What the command line opens the window with."""

import pytest

from driver import Driver
from evacsim.app import folders
from evacsim.app.window import Window
from evacsim.level.reading import find
from evacsim.playback.modes.watch import Watch
from evacsim.playback.view import View


@pytest.fixture
def opened(monkeypatch, run):
    """The level and the view with which a command line opens the window."""
    calls = []
    monkeypatch.setattr(Window, "__init__", lambda *_: None)
    monkeypatch.setattr(Window, "run", lambda _, *given: calls.append(given[:2]))

    def open_with(*words):
        assert run(*words)[0] == 0
        return calls.pop()

    return open_with


def test_a_level_file_needs_no_command(opened):
    assert opened(find("contraflow"))[0].built_in == "contraflow"


def test_the_next_launch_looks_as_the_last_was_left(opened):
    Driver("one-road").press("Shift+L", "I", "E", "K")
    assert opened()[1] == View(Watch(), language="ja", theme="dark", text_scale=1.18)
    assert opened("--lang", "en", "--theme", "light")[1] == View(Watch(), text_scale=1.18)
    (folders.state() / "preferences.json").write_text('{"theme": [], "text_scale": 90}')
    assert opened("--lang", "en")[1] == View(Watch())
