"""What every command does with paths and pipes, on any system."""

import errno
import inspect
import os
import subprocess
import sys

import pytest

import evacsim
from evacsim.cli import build
from towns import ROOT

WRITERS = [
    info.name
    for info in build().registered_commands
    if "output" in inspect.signature(info.callback).parameters
]


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize(
    ("output", "why"),
    [("gone/a.toml", "no folder"), ("locked.toml", "read-only"), ("a" * 300, "cannot write it")],
)
def test_every_command_checks_its_output_before_it_starts(name, output, why, tmp_path):
    (tmp_path / "locked.toml").touch(0o444)
    command = next(info.callback for info in build().registered_commands if info.name == name)
    with pytest.raises(evacsim.EvacsimError, match=why):
        command(output=tmp_path / output)  # with no level to work on


def test_a_star_is_expanded_where_the_shell_leaves_it(run, tmp_path):
    (folder := tmp_path / "[town]").mkdir()
    (folder / "a_nodes.csv").write_text("id,x,y,people,shelter\na,0,0,9,\nb,99,0,0,9\n")
    (folder / "a_links.csv").write_text("from,to,length\na,b,99\n")
    assert run("import", folder / "a_*.csv", "--title", "*", "-o", folder / "a.toml")[0] == 0
    level = evacsim.load(folder / "a.toml")
    assert (level.title, len(level.nodes)) == ("*", 2)
    status, _, err = run("import", folder / "b_*.csv", "-o", folder / "b.toml")
    assert status == 2
    assert "b_*.csv" in err


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["unix", "windows"])
def test_a_closed_pipe_ends_a_command_quietly(code):
    script = f"""
import io, os, sys
from evacsim.cli import main

class Pipe(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except OSError:
            raise OSError({code}, os.strerror({code})) from None

sys.stdout = io.TextIOWrapper(io.BufferedWriter(Pipe(1, "w", closefd=False)))
main(["solve", "one-road", "--json"])
"""
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [sys.executable, "-c", script], stdout=writer, stderr=subprocess.PIPE, cwd=ROOT
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("words", ["solve one-road --json", "levels", "--help"])
def test_a_full_disk_under_standard_output_gets_one_message(words):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "evacsim", *words.split()],
            stdout=full,
            stderr=subprocess.PIPE,
            cwd=ROOT,
        )
    said = b"evacsim: standard output: cannot write it: No space left on device.\n"
    assert (done.returncode, done.stderr) == (2, said)
