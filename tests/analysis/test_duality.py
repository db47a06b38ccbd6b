"""The LP on show is the level's own, its numbers satisfy it, and the cut is a cut."""

from functools import partial

import numpy as np
import pytest
from scipy.optimize import linprog

from evacsim import load, solve
from evacsim.analysis.cut import minimum_cut
from evacsim.analysis.duality import Program, totals
from evacsim.sten.network import Kind, unroll
from evacsim.sten.shortest import distances
from hard_levels import HORIZON, hard_level
from models.mixed_lp import optimum
from towns import random_level


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("make", [random_level, partial(hard_level, cars=False, curves=False)])
def test_the_listed_programs_are_duals_and_the_numbers_solve_both(make, seed):
    plan = solve(make(seed))
    program, both = Program(plan), totals(plan)
    primal, dual = program.whole()
    for row in (*primal, *dual):
        assert row.slack >= 0 and row.value >= 0 and row.slack * row.value == 0
    assert not any(row.slack for row in primal if row.item.kind == "copy")
    assert both.primal == both.dual == (plan.stranded or plan.total_minutes)

    column = {row.item: i for i, row in enumerate(dual)}
    matrix = np.zeros((len(primal), len(dual)))
    for i, row in enumerate(primal):
        for term in row.terms:
            matrix[i, column[term.item]] = term.times
    equal = np.array([row.item.kind == "copy" for row in primal])
    for j, row in enumerate(dual):
        signed = matrix[:, j] * np.where(equal, 1, -1)
        assert {t.item: t.times for t in row.terms} == {
            primal[i].item: signed[i] for i in np.flatnonzero(signed)
        }
    limit, town = np.array([row.limit for row in primal]), plan.town
    found = linprog(
        [row.limit for row in dual], matrix[~equal], limit[~equal], matrix[equal], limit[equal]
    )
    late = 0 if plan.stranded else town.minutes(town.people @ town.start)
    assert found.fun + late == pytest.approx(both.primal)

    for row in (primal[len(primal) // 2], dual[len(dual) // 2]):
        near = program.around([row.item])
        assert set(near[0]) <= set(primal) and set(near[1]) <= set(dual)


@pytest.mark.parametrize("seed", range(40))
def test_the_prices_prove_what_an_independent_lp_finds(seed):
    level = hard_level(seed, people=3 if seed % 8 < 4 else 9)
    plan, (saved, total) = solve(level), optimum(level, HORIZON)
    assert totals(plan).dual == (plan.people - saved or total)


@pytest.mark.parametrize("make", [random_level, hard_level])
def test_without_the_cut_nobody_behind_it_has_a_way_out(make):
    plans = [plan for seed in range(80) if (plan := solve(make(seed))).stranded]
    for plan in plans:
        town, cut = plan.town, minimum_cut(plan)
        assert cut.capacity == plan.saved
        sten = unroll(town, 150)
        arcs = cut.roads.step * town.lanes + cut.roads.where
        gone = sten.of(Kind.TRAVEL) & np.isin(sten.time * town.lanes + sten.ref, arcs)
        gone |= sten.of(Kind.SHELTER) & np.isin(sten.ref, cut.shelters) | sten.of(Kind.STRAND)
        ends = sten.head[~gone], sten.tail[~gone]
        way = distances(sten.sink + 1, *ends, sten.cost[~gone], np.array([sten.sink]))
        out = town.origins[np.isfinite(way[sten.copies : sten.first_collector])]
        assert set(out) <= set(cut.clear)
    assert len(plans) > 30


def test_the_care_homes_road_is_the_cut():
    cut = minimum_cut(solve(load("racing-the-wave")))
    assert (cut.on_roads, cut.in_shelters, cut.from_clear) == (20, 0, 30)
