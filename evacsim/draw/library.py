"""Check that the right pygame is installed before anything is drawn."""

import sys
from importlib import metadata

from evacsim.errors import EvacsimError


def check_pygame() -> None:
    """pygame and pygame-ce share one import name, so installing both leaves a mixture."""
    try:
        metadata.version("pygame")
    except metadata.PackageNotFoundError:
        return
    pip = f"{sys.executable} -m pip"
    raise EvacsimError(
        "The original pygame is installed, and it clashes with pygame-ce, which evacsim needs. "
        "Run two commands:\n{pip} uninstall -y pygame pygame-ce\n{pip} install pygame-ce",
        pip=pip,
    )
