"""Compile plain Python with numba, which is slow to load and so is loaded only when needed."""

import inspect
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any


@cache
def has_numba() -> bool:
    """Load numba, if it is there. It has no wheel for some systems."""
    try:
        import_module("numba")
    except (ImportError, OSError):  # or its compiler cannot be loaded
        return False
    return True


@cache
def compiled(function: Callable[..., Any], *modules: ModuleType, allocates: bool = True) -> Any:
    """The function as machine code, or as it is without numba. It may call those in `modules`.

    Code that `allocates` counts its references to arrays, which can take longer than the work.
    """
    if not has_numba():
        return function
    from numba import njit

    for module in modules:
        _register(module, allocates)
    # numba's cache notices changes only in the function's own file, so its name covers the others.
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ += str(zlib.crc32("".join(map(inspect.getsource, modules)).encode()))
    options: dict[str, Any] = {"nogil": True, "_nrt": allocates, "no_cfunc_wrapper": True}
    try:
        dispatcher = njit(named, cache=True, **options)
    except RuntimeError:  # there is no folder to keep it in
        return njit(named, **options)
    if kept := getattr(dispatcher, "_cache", None):  # numba has no public way to do this
        kept.load_overload = _forgiving(kept.load_overload, kept.flush)
        kept.save_overload = _forgiving(kept.save_overload, kept.flush)
    return dispatcher


def _forgiving(use: Callable[..., Any], forget: Callable[[], None]) -> Callable[..., Any]:
    """A cache that is damaged, or cannot be written, only means compiling again."""

    def attempt(*arguments: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file may raise anything
            return use(*arguments)
        with suppress(OSError):
            forget()
        return None

    return attempt


@cache
def _register(module: ModuleType, allocates: bool) -> None:
    from numba.extending import register_jitable

    for helper in vars(module).values():
        if inspect.isfunction(helper) and helper.__module__ == module.__name__:
            register_jitable(_nrt=allocates, no_cfunc_wrapper=True)(helper)
