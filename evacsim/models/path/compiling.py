"""Compile plain Python with numba, which is slow to load and so is loaded only here."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from types import FunctionType, ModuleType
from typing import Any


@cache
def compiled(function: Callable[..., Any], *modules: ModuleType) -> Any:
    """The function as machine code, or as it is without numba. It may call those in `modules`."""
    try:
        from numba import extending, njit
    except ImportError:
        return function
    for module in modules:
        for helper in vars(module).values():
            if inspect.isfunction(helper) and helper.__module__ == module.__name__:
                extending.register_jitable(helper)
    # numba's cache notices changes only in the function's own file, so its name covers the others.
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += str(zlib.crc32("".join(map(inspect.getsource, modules)).encode()))
    try:
        return njit(named, cache=True, nogil=True)
    except RuntimeError:  # there is no folder to keep it in
        return njit(named, nogil=True)
