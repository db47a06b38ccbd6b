import pickle

import pytest

from evacsim.analysis.spending import spending
from evacsim.analysis.works import carry_out
from evacsim.language import speaking
from evacsim.level import edits
from towns import town

LEVEL = town(
    {
        "a": {"people": 30, "start": 2, "floods": 20},
        "b": {"shelter": 10, "max_shelter": 50},
        "c": {"shelter": 0, "place_cost": 0.1},
    },
    [
        ("a", "b", 3, 10, {"two_way": True, "closes": 15, "max_capacity": 16}),
        ("b", "c", 0, 5),
        ("c", "b", 2, 4, {"contraflow_cost": 7}),
        ("a", "c", 4, 1, {"widen_cost": 1}),
        ("a", "c", 9, 6),
    ],
)
TURNED = edits.contraflow(LEVEL, 0, "a")


@pytest.mark.parametrize(
    ("edited", "cost"),
    [
        (LEVEL, 0),
        (LEVEL.with_node("b", shelter=25), 15),
        (LEVEL.with_node("b", shelter=None).with_node("c", shelter=3), 0.3),
        (LEVEL.with_link(0, capacity=15), 5 * 2 * 3),
        (LEVEL.with_link(0, capacity=10.5), 1 * 2 * 3),
        (LEVEL.with_link(1, capacity=8), 0.6),  # a zero-time link counts as 0.1 min
        (TURNED, 20),
        (TURNED.with_link(0, capacity=11), 6),  # plain widening is cheaper
        (TURNED.with_link(0, capacity=24), 20 + 2 * 6),
        (edits.contraflow(LEVEL.with_link(0, capacity=16), 0, "b"), 20 + 6 * 6),
        (edits.contraflow(LEVEL, 1, "b"), 7),
        (edits.remove_link(LEVEL, 3).with_link(3, capacity=7), 18),
        (edits.remove_link(LEVEL, 0).with_link(2, capacity=6), 20),
        (edits.reverse_link(LEVEL, 0), 0),
        (edits.move_node(edits.remove_node(LEVEL, "b"), "a", 1, 1).replace(deadline=4), 0),
        (LEVEL.with_node("b", shelter=11, place_cost=0).replace(costs={"place": 0}), 1),
    ],
)
def test_the_bill(edited, cost):
    bill = spending(LEVEL, edited)
    assert (bill.cost, bill.forbidden) == (cost, ())
    assert spending(LEVEL, carry_out(LEVEL, bill.works)) == pickle.loads(pickle.dumps(bill))


@pytest.mark.parametrize(
    ("edited", "phrase"),
    [
        (LEVEL.with_node("a", people=29), "fewer people"),
        (edits.remove_node(LEVEL, "a"), "fewer people"),
        (LEVEL.with_node("a", start=1), "an earlier start"),
        (LEVEL.with_node("a", floods=None), "a later flood"),
        (LEVEL.with_node("a", shelter=5), "a new shelter"),
        (LEVEL.with_unlimited_shelters(), "an unlimited shelter"),
        (LEVEL.with_node("b", shelter=51, max_shelter=None), "a shelter past its largest size"),
        (LEVEL.with_link(0, capacity=17), "a road past its greatest width"),
        (LEVEL.with_link(0, time=2), "a shorter travel time"),
        (LEVEL.with_link(0, closes=16), "a later road closure"),
        (edits.add_link(LEVEL, "a", "b"), "a new road"),
        (edits.reverse_link(LEVEL, 3), "a one-way road opened the other way"),
        (LEVEL.with_link(3, two_way=True), "a one-way road opened the other way"),
        (LEVEL.replace(step=2), "another time step"),
    ],
)
def test_what_no_money_can_buy(edited, phrase):
    assert spending(LEVEL, edited).forbidden == (phrase,)
    with speaking("ja"):
        assert not spending(LEVEL, edited).forbidden[0].isascii()


def test_works_describe_themselves():
    works = spending(LEVEL, TURNED.with_link(0, capacity=24).with_node("c", shelter=1)).works
    assert [work.describe(LEVEL) for work in works] == [
        "Add 1 place at c",
        "Widen a – b by 2 a minute",
        "Contraflow from b to a",
    ]
