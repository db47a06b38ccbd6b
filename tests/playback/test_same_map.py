"""An edit keeps the names of places, unless it could change one."""

import evacsim
from evacsim.playback.playback import Playback

LEVEL = evacsim.load("shelter-on-the-way")


def names(level):
    return Playback.unsolved(level).names


def test_names_outlast_a_change_of_amount_but_not_of_name():
    first = names(LEVEL)
    assert names(LEVEL.with_node("school", shelter=7, people=3).with_link(0, capacity=1)) is first
    assert names(LEVEL.with_node("school", name="Gym")).node(LEVEL.index("school")) == "Gym"
    assert "↔" in names(LEVEL.with_link(0, two_way=True, name="")).link(0)
    assert "→" in names(LEVEL.with_link(0, two_way=False, name="")).link(0)
