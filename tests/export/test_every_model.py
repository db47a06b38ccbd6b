"""Every model goes through every view and every export, on a plain, a late and a mixed level."""

import csv
import json
import re
from functools import cache
from itertools import product
from typing import get_args

import pytest
from PIL import Image

import evacsim
from driver import Driver, blemishes
from evacsim.analysis.districts import districts_of
from evacsim.choices import MODELS, Overlay, ViewName
from evacsim.export.formats import FORMATS
from evacsim.export.request import Export, TableName
from evacsim.language import figure

LEVELS = {"plain": "racing-the-wave", "late": "five-minutes-late", "mixed": "who-should-drive"}
every_pair = pytest.mark.parametrize(("kind", "model"), list(product(LEVELS, MODELS)))


@every_pair
def test_every_view_shows_the_models_own_plan(kind, model):
    app = Driver(LEVELS[kind])
    plan = evacsim.solve(app.session.document.level, model)
    for tab in ("Map", "Space-time", "Both", "Compare"):
        app.click("Map").choose(model).click(tab).wait(3).press("End")
        column = -1 if model == "link" else 0
        assert app.beside("Safe")[column] == figure(plan.saved, 0), tab
        assert blemishes(app.frame()) == [], tab
    app.click("Map").choose(model)
    for overlay in get_args(Overlay):
        app.session.look(overlay=overlay)
        assert app.settle().session.playback.plan.model == model
        assert blemishes(app.frame()) == [], overlay
    app.click("Mathematics")
    assert ("μ: potential" if kind == "plain" else "does not cover") in app.words
    if MODELS[model].traceable:
        assert "runs dry" in app.click("Map").choose(model).press("Shift+T").words


PLANS = {}


def with_shared_plans(solve, **fields):
    """The same request, except that each plan is solved only once for all the exports."""

    def shared(level, *how):
        if (key := (level.model_dump_json(), *how)) not in PLANS:
            PLANS[key] = solve(level, *how)
        return PLANS[key]

    return Export(solve=shared, **fields)


@cache
def made_districts(kind):
    return districts_of(evacsim.load(LEVELS[kind]))


@every_pair
def test_every_export_holds_the_models_own_plan(kind, model, run, tmp_path, monkeypatch):
    monkeypatch.setattr("evacsim.cli.commands.export.Export", with_shared_plans)
    monkeypatch.setattr("evacsim.export.tables.districts_of", lambda *_: made_districts(kind))
    monkeypatch.setattr("evacsim.export.svg.font_faces", lambda _: "")  # slow, and of no model
    level = evacsim.load(LEVELS[kind]).replace(lesson=())
    evacsim.save(level, source := tmp_path / "level.toml")
    plan = evacsim.solve(level, model)

    def export(suffix, *flags):
        path = tmp_path / f"out{suffix}"
        status, _, err = run("export", source, "--model", model, "-o", path, *flags)
        assert status == 0 and path.stat().st_size > 20, (suffix, flags, err)
        return path

    # The films share their frames, so each model has one format on each level.
    films = [suffix for suffix, row in FORMATS.items() if "--from" in row.flags]
    suffix = films[(list(LEVELS).index(kind) + list(MODELS).index(model)) % len(films)]
    film = export(suffix, "--speed", 100, "--size", "640x360")
    assert suffix == ".mp4" or Image.open(film).n_frames > 1
    for suffix, row in FORMATS.items():  # the other three are read below
        if suffix not in (*films, ".svg", ".geojson", ".csv") and (
            suffix != ".zip" or level.per_car
        ):
            export(suffix, *["--size", "640x360"] * ("--at" in row.flags))
    for view in get_args(ViewName):
        svg = export(".svg", "--view", view, "--at", 99).read_text(encoding="utf-8")
        assert view in ("maths", "steps") or figure(plan.saved, 0) in re.findall(
            ">([^<>]+)</text>", svg
        )
    roads = json.loads(export(".geojson").read_text(encoding="utf-8"))["features"]
    travelled = sum(road["properties"].get("count", 0) for road in roads[: len(level.links)])
    assert travelled == pytest.approx(sum(flow.count for flow in plan.flows), abs=1e-3)
    sums = {
        "flows": ("count", travelled),
        "shelters": ("arrivals", plan.saved),
        "instructions": ("count", plan.people),
        "streets": ("stranded", plan.stranded),
        "districts": ("saved", plan.saved),
        "steps": ("count", plan.saved if model == "greedy" else evacsim.solve(level).saved),
    }
    if model not in ("link", "successive", "greedy"):
        del sums["steps"]
        assert (
            run("export", source, "--model", model, "--table", "steps", "-o", tmp_path / "a.csv")[0]
            == 2
        )
    assert {*sums, "steps"} == set(get_args(TableName))
    for table in sums:
        with export(".csv", "--table", table).open(encoding="utf-8-sig") as file:
            column, total = sums[table]
            assert sum(float(row[column]) for row in csv.DictReader(file)) == pytest.approx(
                total, abs=1e-3
            )
