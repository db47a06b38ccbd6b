"""A damaged or unwritable cache, or a compiler that cannot load, never stops a solve."""

import os
import subprocess
import sys

import pytest

from evacsim.models import compiling

SCRIPT = """
from evacsim.models.compiling import compiled
def double(n):
    return 2 * n
print(compiled(double)(21))
"""


def test_a_damaged_cache_is_made_afresh(tmp_path):
    pytest.importorskip("numba")
    (script := tmp_path / "double.py").write_text(SCRIPT)
    cache = tmp_path / "cache"

    def answer():
        env = {**os.environ, "NUMBA_CACHE_DIR": str(cache)}
        return subprocess.check_output([sys.executable, script], env=env, text=True)

    assert answer() == "42\n"
    for kind, share in (("nbi", 0), ("nbc", 0.5)):
        (path,) = cache.rglob(f"*.{kind}")
        whole = path.read_bytes()
        path.write_bytes(whole[: int(share * len(whole))])
        assert answer() == "42\n" and path.stat().st_size > 0.9 * len(whole)
    path.unlink()
    path.mkdir()  # it can be neither read nor replaced
    assert answer() == "42\n"


def test_a_compiler_that_cannot_load_is_done_without(monkeypatch):
    def refuse(name):
        raise OSError("cannot load the shared library")

    monkeypatch.setattr(compiling, "import_module", refuse)
    assert compiling.has_numba.__wrapped__() is False
