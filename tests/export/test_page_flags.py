"""What can be checked of the web page without a browser."""

import pytest

import evacsim
from evacsim.export.web.what_if import parse_what_if


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("school", (20, 30, 40, 50, 60, 70, 80, 100, 120)),
        ("harbour=5, 200", (5, 100, 200)),
        ("hill:school=2.5", (2.5, 10)),
    ],
)
def test_a_slider_includes_the_size_as_written(text, values):
    level = evacsim.load("shelter-on-the-way")
    what_if = parse_what_if(level, text)
    assert what_if.values == values and level in what_if.levels


@pytest.mark.parametrize(
    ("name", "what_if", "message"),
    [
        ("a.gif", "school", "--what-if is for .html"),
        ("a.html", "skool", 'Did you mean "school"'),
        ("a.html", "harbour:hill", 'no road joins "harbour:hill"'),
        ("a.html", "hill", "has no size to change"),
        ("a.html", "school=many", "takes up to 20 sizes"),
        ("a.html", "school=nan", "takes up to 20 sizes"),
        ("a.html", "school=1.5", "whole number"),
    ],
)
def test_a_bad_slider_writes_nothing(run, tmp_path, name, what_if, message):
    status, _, err = run(
        "export", "shelter-on-the-way", "-o", tmp_path / name, "--what-if", what_if
    )
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_course_refuses_an_impossible_folder(run, tmp_path):
    (tmp_path / "file").write_text("mine")
    assert "it is a file, not a folder" in run("course", "-o", tmp_path / "file")[2]
    assert "there is no folder" in run("course", "-o", tmp_path / "no" / "site")[2]
