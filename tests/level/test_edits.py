import pytest

from evacsim import Level, LevelError, load, solve
from evacsim.level import edits
from evacsim.level.layout import positions
from towns import town

BENT = town(
    {"a": {"x": 0, "y": 0}, "b": {"x": 6, "y": 0}, "c": {"x": 6, "y": 20}},
    [("a", "b", 5, 7, {"two_way": True, "shape": [(3, 4)]})],
)


def test_a_town_is_drawn_from_nothing():
    level = edits.add_node(edits.add_node(Level(), 0, 0), 0.1 + 0.2, 0)
    level = edits.add_link(level, "n1", "n2").with_node("n1", people=20)
    assert level.node("n2").x == 0.3
    assert solve(level.with_node("n2", shelter=20)).total_minutes == 10 * 3 + 10 * 4


def test_fresh_ids_follow_the_level_and_never_clash():
    assert edits.add_node(town({"n2": {}}), 0, 0).nodes[-1].id == "n3"
    assert edits.add_node(town({0: {}, 3: {}}), 0, 0).nodes[-1].id == "4"


def test_a_new_road_is_as_fast_and_wide_as_the_others():
    link = edits.add_link(BENT, "b", "c").links[-1]  # the bent road is 10 long and takes 5
    assert (link.time, link.capacity, link.two_way) == (10, 7, True)


def test_bends_follow_a_moved_node():
    moved = edits.move_node(BENT, "b", 8, 2)
    assert (moved.links[0].shape, moved.links[0].time) == (((4, 5),), 5)
    assert edits.move_node(BENT, "c", 1, 1).links == BENT.links


@pytest.mark.parametrize(
    "edit",
    [
        lambda level: edits.add_node(level, 1, 1),
        lambda level: edits.move_node(level, "d", 1, 1),
        lambda level: edits.remove_node(level, "d"),
        lambda level: edits.add_link(level, "a", "d"),
        lambda level: edits.remove_link(level, 0),
    ],
)
def test_an_automatic_layout_stays_put(edit):
    level = town({id: {} for id in "abcd"}, [("a", "b", 1, 1), ("b", "c", 2, 1), ("c", "d", 1, 1)])
    assert positions(edit(level))[:3].tolist() == positions(level)[:3].tolist()


def test_a_node_takes_its_links_with_it():
    level = edits.remove_node(load("shelter-on-the-way"), "harbour")
    assert [(link.from_, link.to) for link in level.links] == [("school", "hill")]


def test_reversing_keeps_the_road_where_it_is():
    level = BENT.with_link(0, shape=[(1, 1), (2, 2)])
    link = edits.reverse_link(level, 0).links[0]
    assert (link.from_, link.to, link.shape) == ("b", "a", ((2, 2), (1, 1)))


@pytest.mark.parametrize(("start", "towards"), ["ab", "ba"])
def test_contraflow_on_a_two_way_link(start, towards):
    (link,) = edits.contraflow(BENT, 0, towards).links
    assert (link.from_, link.to, link.capacity, link.two_way) == (start, towards, 14, False)


@pytest.mark.parametrize("index", [0, 1])
def test_contraflow_on_opposite_links(index):
    level = town({"a": {}, "b": {}}, [("a", "b", 1, 0.7), ("b", "a", 1, 0.1)])
    level = edits.contraflow(level, index, "a")
    assert [link.capacity for link in level.links] == [0, 0.8]
    with pytest.raises(LevelError, match="no capacity to give"):
        edits.contraflow(level, index, "a")


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        (edits.add_link, ("hill", "hill"), "two different ends"),
        (edits.add_link, ("hill", "moon"), "no node"),
        (edits.add_node, (float("nan"), 0), "finite"),
        (edits.remove_link, (-1,), "no link -1"),
        (edits.reverse_link, (2,), "no link 2"),
        (edits.contraflow, (0, "school"), "one-way already"),
        (edits.contraflow, (1, "harbour"), "does not lead to Harbour"),
    ],
)
def test_an_impossible_edit_says_why(edit, arguments, message):
    with pytest.raises(LevelError, match=message):
        edit(load("shelter-on-the-way"), *arguments)
