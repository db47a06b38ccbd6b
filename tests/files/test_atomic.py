"""A write that is interrupted leaves the old file, and no scratch file for long."""

import subprocess
import sys

import pytest

from evacsim.files.atomic import write_text
from towns import ROOT

WRITER = """
import pathlib, sys
from evacsim.files.atomic import replacing

with replacing(pathlib.Path(sys.argv[1])) as scratch:
    scratch.write_text("half")
    print(flush=True)
    input()
"""


@pytest.fixture
def writer(tmp_path):
    """Another process, in the middle of replacing a.txt."""
    (tmp_path / "a.txt").write_text("old")
    command = [sys.executable, "-c", WRITER, tmp_path / "a.txt"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=ROOT) as it:
        it.stdout.readline()
        yield it


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_a_killed_writers_scratch_goes_at_the_next_write(writer, tmp_path):
    writer.kill()
    writer.wait()
    assert "half" in contents(tmp_path).values()
    write_text(tmp_path / "b.txt", "new")
    assert contents(tmp_path) == {"a.txt": "old", "b.txt": "new"}


@pytest.mark.skipif(sys.platform == "win32", reason="there, to terminate is to kill")
def test_a_writer_that_is_asked_to_end_tidies_up(writer, tmp_path):
    writer.terminate()
    writer.wait()
    assert contents(tmp_path) == {"a.txt": "old"}


def test_a_running_writer_is_left_alone(writer, tmp_path):
    write_text(tmp_path / "b.txt", "new")
    writer.communicate(b"\n")
    assert contents(tmp_path) == {"a.txt": "half", "b.txt": "new"}
