"""Where the window keeps a user's levels and films."""

import json
import os
import re
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import platformdirs

from evacsim.errors import EvacsimError, failed
from evacsim.files.atomic import write_text
from evacsim.level.saving import check_savable


def home() -> Path:
    """`evacsim` in the user's documents, or the folder that EVACSIM_HOME names."""
    return Path(os.environ.get("EVACSIM_HOME") or platformdirs.user_documents_path() / "evacsim")


def state() -> Path:
    """Where evacsim keeps what the user need not see."""
    own = os.environ.get("EVACSIM_HOME")
    return Path(own, ".state") if own else platformdirs.user_state_path("evacsim")


def notes(topic: str) -> dict[str, Any]:
    """What earlier launches noted. A damaged file counts as none."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((state() / f"{topic}.json").read_text(encoding="utf-8")))
    return {}


def note(topic: str, key: str, value: object) -> None:
    """Keep a value for later launches. A folder that cannot be written is no reason to stop a class."""
    with suppress(OSError, EvacsimError):
        state().mkdir(parents=True, exist_ok=True)
        write_text(state() / f"{topic}.json", json.dumps(notes(topic) | {key: value}))


def fresh_path(name: str, suffix: str) -> Path:
    """A path in the user's folder that nothing has yet."""
    try:
        home().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise failed(home(), "cannot make this folder", error) from None
    return _unused(home(), name, suffix)


def free_path(folder: Path, name: str) -> Path | None:
    """A path for a new level in this folder; None if nothing can be written there."""
    with suppress(EvacsimError):
        path = fresh_path(name, ".toml") if folder == home() else _unused(folder, name, ".toml")
        check_savable(path)
        return path
    return None


def _unused(folder: Path, name: str, suffix: str) -> Path:
    name = re.sub(r"[^\w-]+", "-", name)[:60]
    paths = (folder / f"{name}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def own_levels() -> list[Path]:
    """The levels in the user's folder, the newest first."""
    paths = [path for path in home().glob("[!.]*.toml") if path.is_file()]
    return sorted(paths, key=lambda path: -path.stat().st_mtime)
