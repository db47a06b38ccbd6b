"""How a plan shows itself in a notebook. Drawing lies above this layer, so `evacsim` supplies it."""

from collections.abc import Callable
from typing import Any

as_html: Callable[[Any], str]
