"""What every command does with its paths before it starts."""

import glob
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from evacsim.files.atomic import check_writable


def with_paths_prepared(command: Callable[..., None]) -> Callable[..., None]:
    """Check the file that a parameter named `output` holds, and expand * in any list of paths."""

    @wraps(command)
    def prepared(**values: Any) -> None:
        if isinstance(output := values.get("output"), Path):
            check_writable(output)
        for name, value in values.items():
            if isinstance(value, list) and all(isinstance(item, Path) for item in value):
                values[name] = [match for path in value for match in _matches(path)]
        command(**values)

    return prepared


def _matches(path: Path) -> list[Path]:
    """What a Unix shell would have made of it. Those of Windows pass * and ? on as they are."""
    pattern = str(path).replace("[", "[[]")
    found = [] if os.path.lexists(path) else sorted(glob.glob(pattern))
    return list(map(Path, found)) or [path]
