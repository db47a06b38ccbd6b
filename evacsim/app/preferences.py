"""The language, theme and text size that the user last chose in the window."""

from dataclasses import replace
from typing import get_args

from evacsim.app import folders
from evacsim.choices import ThemeName
from evacsim.language import Language
from evacsim.playback.view import View

CHOICES = {
    "language": get_args(Language),
    "theme": get_args(ThemeName),
    "text_scale": (1.0, 1.18, 1.36),
}


def remember(view: View, setting: str) -> None:
    """Keep one setting for the next launch."""
    folders.note("preferences", setting, getattr(view, setting))


def recalled(view: View) -> View:
    """The view with the settings that were kept."""
    kept = folders.notes("preferences")
    return replace(view, **{key: kept[key] for key in CHOICES if kept.get(key) in CHOICES[key]})
