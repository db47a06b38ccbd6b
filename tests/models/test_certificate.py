"""A fault ahead of the solver must not pass: the plan is checked against the level itself."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import evacsim
from evacsim.plan.feasibility import CertificateError
from evacsim.plan.prices import Tolls
from evacsim.sten.town import Town
from towns import town

LEVEL = town(
    {"a": {"people": 30, "start": 1}, "b": {"floods": 9}, "s": {"shelter": 25}},
    [("a", "b", 1.4, 10, {"closes": 8}), ("b", "s", 2, 2.5, {"two_way": True})],
)


@pytest.mark.parametrize("model", ["link", "nearest"])
@pytest.mark.parametrize("rounding", ["link", "route"])
@pytest.mark.parametrize(
    "field",
    [
        "people",
        "start",
        "places",
        "last_copy",
        "origins",
        "shelters",
        "tail",
        "head",
        "tau",
        "last_entry",
        "rates",
    ],
)
def test_a_fault_in_rounding_the_level_is_caught(field, rounding, model, monkeypatch):
    level = LEVEL.replace(rounding=rounding)
    good = Town.of(level)
    if field == "rates":
        wrong = (Fraction(3), *good.rates[1:])
    else:
        wrong = getattr(good, field).copy()
        wrong[0] += 1
    monkeypatch.setattr(Town, "of", lambda _: replace(good, **{field: wrong}))
    with pytest.raises(CertificateError, match="the level's"):
        evacsim.solve(level, model)


def test_people_stranded_by_an_overflow_are_caught(monkeypatch):
    latest_to = Town.latest_to
    monkeypatch.setattr(
        Town, "latest_to", lambda *a: latest_to(*a).astype(np.int32).astype(np.int64)
    )
    with pytest.raises(CertificateError, match="overlooked"):
        evacsim.solve(evacsim.load("shelter-on-the-way"))


def test_a_fault_in_the_capacity_rule_is_caught(monkeypatch):
    room = Town.room
    for error in (-1, 1):
        monkeypatch.setattr(Town, "room", lambda *a, error=error: room(*a) + error)
        with pytest.raises(CertificateError):
            evacsim.solve(evacsim.load("shelter-on-the-way"))


def test_indices_of_32_bits_find_the_right_delay():
    lane, step = np.array([[3, 3], [1, 2]], dtype=np.int32)
    tolls = Tolls(lane, step, np.array([5.0, 7.0]), np.zeros(0))
    assert tolls.delay_at(lane, step[::-1]).tolist() == [7, 5]
    assert tolls.delay_at(lane, 0 * step).tolist() == [0, 0]
