import subprocess
import sys

from towns import ROOT

WINDOW = """
import os, sys, time
from evacsim.app.worker import Worker

def solve(progress):
    progress("busy", None)
    # Like a native solver, this holds the interpreter lock; only Linux can end a worker meanwhile.
    sum(range(10**10)) if sys.platform == "linux" else time.sleep(120)
    print("orphan", flush=True)

if __name__ == "__main__":
    worker = Worker()
    worker.start(solve, print)
    while worker.stage[0] != "busy":
        time.sleep(0.01)
        worker.poll()
    os._exit(7)
"""


def test_a_busy_worker_ends_with_its_window(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    (script := tmp_path / "window.py").write_text(WINDOW)
    done = subprocess.run([sys.executable, script], stdout=subprocess.PIPE, timeout=90)
    assert (done.returncode, done.stdout) == (7, b"")  # the worker shares the pipe, until it ends
