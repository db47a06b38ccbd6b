"""The built-in lessons say true things, and the teacher's pages match them."""

import random
import re
from functools import cache
from itertools import pairwise

import pytest

import evacsim
from evacsim.analysis.design import design
from evacsim.analysis.spending import spending
from evacsim.language import speaking, tr
from evacsim.level.edits import contraflow
from evacsim.level.lesson import SLOT
from evacsim.level.reading import built_in
from evacsim.playback.augmenting import undoes
from evacsim.playback.generation import path_steps
from evacsim.playback.lesson import cues
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.view import View
from towns import ROOT

NAMES = list(built_in())
TEACHING = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
WRITING = (ROOT / "docs" / "levels.md").read_text(encoding="utf-8")
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")

load, solve = cache(evacsim.load), evacsim.solve


@cache
def steps(name):
    """{step number: (cue, playback)}."""
    return {
        i: (cue, Playback(solve(cue.level, cue.mode.model, cue.mode.objective)))
        for i, cue in enumerate(cues(load(name)), 1)
    }


def plans(name, *numbers):
    """The plans that these steps' captions speak of."""
    return [steps(name)[number][1].plan for number in numbers]


def followed(name, number):
    """The minutes at which the evacuee whom a step follows sets out along each link."""
    cue, playback = steps(name)[number]
    return [t for _, t in playback.trips[cue.view(playback, View(Watch())).followed].legs]


def result(plan):
    return plan.total_minutes, plan.finish_minute


def departures(plan, tail, head):
    return {f.depart: f.count for f in plan.flows if (f.from_, f.to) == (tail, head)}


def said(cue, playback):
    base = Playback(solve(cue.base))
    return cue.words(cue.request, lambda asked: playback if asked == cue.request else base)


def captions(level, playbacks, language):
    with speaking(language):
        return [said(cue, playback) for cue, playback in playbacks]


@pytest.mark.parametrize("name", NAMES)
def test_every_caption_has_its_figures_in_both_languages(name):
    level = load(name)
    for step in level.lesson:
        assert set(SLOT.findall(step.caption)) == set(SLOT.findall(step.caption_ja))
    with speaking("ja"):
        missing = tr("none")
    english, japanese = (captions(level, steps(name).values(), code) for code in ("en", "ja"))
    for step, en, ja in zip(level.lesson, english, japanese, strict=True):
        assert "{" not in en + ja
        assert en.count("none") == step.caption.count("none")
        assert ja.count(missing) == step.caption_ja.count(missing)
        assert JAPANESE.search(ja) and not JAPANESE.search(en)
        assert len(en) <= 230 and len(ja) <= 120


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_asks_reveals_and_hands_over(name):
    level = load(name)
    asks = [i for i, step in enumerate(level.lesson) if step.ask]
    assert asks and not any(i + 1 in asks for i in asks)
    assert level.lesson[-1].caption.startswith("Your turn")
    corners = any(node.id.isdigit() for node in level.nodes)  # which their streets name
    named = [*(node for node in level.nodes if not node.id.isdigit()), *level.links * corners]
    assert level.title and level.description and all(thing.name for thing in named)
    for text in (level.title_ja, level.description_ja, *(thing.name_ja for thing in named)):
        assert JAPANESE.search(text)
    assert not any(playback.plan.warnings for _, playback in steps(name).values())


def test_one_road_unrolls_into_three_departures():
    (plan,) = plans("one-road", 2)
    assert result(plan) == (10 * (3 + 4 + 5), 5)
    assert departures(plan, "beach", "hill") == {0: 10, 1: 10, 2: 10}
    assert [steps("one-road")[i][0].step.view for i in (2, 3)] == ["map", "sten"]
    assert followed("one-road", 5) == [2]


def test_five_minutes_cost_more_than_half_the_road():
    best, narrow, late, wide = plans("five-minutes-late", 2, 5, 6, 7)
    assert best.stranded == 0 < narrow.stranded < wide.stranded < late.stranded
    # Only those ready by minutes 5 and 6 of the curve get out: 60% of 80, and 70% of 60.
    assert wide.saved == 48 + 42
    assert min(f.depart for f in best.flows) == 2
    assert steps("five-minutes-late")[6][1].census.unready(10.5).sum() > late.stranded / 2


def test_everyone_driving_loses_lives_that_the_mix_saves():
    drive, walk, mix, tight = plans("who-should-drive", 2, 3, 5, 6)
    assert (drive.saved, walk.saved, mix.saved, tight.saved) == (11 * 8, 100, 150, 150)
    assert mix.origins["cape"].by_car == 50 > mix.origins["market"].by_car
    roomier = solve(tight.level.with_node("hill", parking=33))
    assert tight.total_minutes - roomier.total_minutes == 2 * tight.shelters["hill"].parking_price


def test_only_the_bottleneck_is_worth_widening():
    rush, best, road, bridge = plans("bottleneck", 2, 3, 5, 6)
    assert result(rush) == result(best) == result(road) == (390, 9)
    assert result(bridge) == (300, 6)
    assert departures(rush, "village", "east") == {0: 30, 1: 30}
    assert departures(best, "village", "east") == dict.fromkeys(range(6), 10)


def test_the_longer_road_pays_only_while_the_queue_is_long():
    shortest, best, few = plans("longer-road", 2, 4, 6)
    assert (result(shortest), result(best)) == ((450, 13), (315, 7))
    assert max(departures(best, "village", "farm")) + 5 == 7
    assert max(departures(best, "village", "hill")) + 2 == 7
    assert not departures(shortest, "village", "farm") and not departures(few, "village", "farm")
    assert few.finish_minute == 4


def test_a_potential_is_what_every_route_costs_and_what_one_person_fewer_saves():
    plan, fewer = plans("potentials", 8, 10)
    assert plan.potential("port", 0) == plan.origins["port"].price == plan.finish_minute == 6
    assert plan.total_minutes - fewer.total_minutes == 6
    tolls = [plan.potential("port", t) - plan.potential("hill", t + 3) - 3 for t in range(4)]
    assert tolls == [3, 2, 1, 0]
    assert (followed("potentials", 6), followed("potentials", 7)) == ([0, 2], [3])
    assert list(departures(plan, "port", "temple")) == [0, 1]
    assert sorted(plan.prices.tolls.delay) == [1, 1, 2, 3]
    cue, playback = steps("potentials")[12]
    assert "= 70. The rest must be time: no plan takes less than 360 − 70 = 290" in said(
        cue, playback
    )


def test_a_price_is_the_worth_of_one_place_and_not_of_twenty():
    plan, one, twenty = plans("full-shelter", 5, 4, 7)
    assert plan.shelters["tower"].price == plan.total_minutes - one.total_minutes == 9 - 4
    assert departures(one, "village", "tower")[2] == 1
    assert plan.shelters["hill"].price == 0
    assert plan.total_minutes - twenty.total_minutes == 80
    assert twenty.shelters["tower"].price == 1


def test_the_paths_stop_at_the_shelter_on_the_way():
    link, path, repaired = plans("shelter-on-the-way", 2, 8, 9)
    assert (link.stranded, path.stranded, repaired.stranded) == (0, 60, 0)
    cue, playback = steps("shelter-on-the-way")[7]
    *found, dry = path_steps(playback)
    assert {search.shelter for search in found} == {cue.level.index("school")}
    assert dry.shelter is None and cue.mode.search(playback).now == dry
    assert len(found) == path.variables < repaired.variables
    assert link.potential("harbour", 0) == link.finish_minute + link.shelters["school"].price == 14


def test_the_first_pass_the_empty_school_to_finish_sooner_at_no_cost():
    cue, playback = steps("shelter-on-the-way")[3]
    assert not playback.census.safe(cue.step.minute).any()
    assert departures(playback.plan, "school", "hill")[2] == 10
    assert (result(playback.plan), result(solve(cue.level, "nearest"))) == ((830, 11), (830, 14))


def test_the_village_should_leave_its_nearest_shelter_to_the_harbour():
    nearest, best = plans("nearest-shelter", 4, 5)
    assert (result(nearest), result(best)) == ((420, 12), (300, 7))
    assert sum(departures(nearest, "village", "school").values()) == 30
    assert sum(departures(nearest, "school", "village").values()) == 30
    assert {(f.from_, f.to) for f in best.flows} == {("harbour", "school"), ("village", "hill")}


def test_total_and_finish_conflict_only_while_shelters_can_fill():
    total, quickest, unlimited = plans("total-or-finish", 2, 3, 5)
    assert (result(total), result(quickest)) == ((110, 9), (140, 7))
    assert departures(total, "market", "tower") == departures(quickest, "cape", "tower") == {0: 10}
    assert result(unlimited) == result(solve(unlimited.level, objective="quickest")) == (90, 7)


def test_a_minute_saves_those_whom_a_wider_road_cannot():
    plan, road, drill = plans("racing-the-wave", 2, 6, 7)
    assert (plan.origins["beach"].stranded, plan.origins["home"].stranded) == (0, 10)
    assert (road.stranded, drill.stranded) == (10, 0)
    last = steps("racing-the-wave")[3][0].step.minute
    assert max(departures(plan, "home", "crossing")) == last
    assert last + 1 + 2 == plan.level.node("crossing").floods


def test_contraflow_must_cover_the_route_and_does_not_halve_the_finish():
    assert [plan.finish_minute for plan in plans("contraflow", 1, 3, 5)] == [11, 11, 7]


def test_price_times_places_picks_the_wrong_shelter_to_double():
    plan, path, one, temple, school = plans("coastal-town", 2, 3, 6, 8, 9)
    shelters, level = plan.shelters, plan.level
    farthest = set(sorted(shelters, key=lambda id: level.node(id).x)[:3])
    assert len(shelters) == 12
    assert {id for id in shelters if not shelters[id].full} == farthest
    assert path.stranded > plan.stranded == 0
    assert not any(path.shelters[id].arrivals for id in farthest)
    price = shelters["tower"].price
    assert all(shelters[id].price < price for id in shelters if id != "tower")
    assert plan.total_minutes - one.total_minutes == price
    ceilings, gains = [], []
    for id, doubled in (("temple", temple), ("high-school", school)):
        assert doubled.shelters[id].capacity == 2 * shelters[id].capacity
        ceilings.append(shelters[id].price * shelters[id].capacity)
        gains.append(plan.total_minutes - doubled.total_minutes)
    assert gains[0] < gains[1] == ceilings[1] < ceilings[0]


def test_the_obvious_fix_is_over_budget_and_the_cheapest_is_not():
    level = load("budget-challenge")
    deadline, budget = level.challenge.deadline, level.challenge.budget
    today, cut_off, obvious = plans("budget-challenge", 1, 2, 4)
    assert result(today)[1] == solve(level, objective="quickest").finish_minute > deadline
    assert obvious.finish_minute == deadline and not obvious.stranded
    assert spending(level, obvious.level).cost == cut_off.stranded > budget
    by_hand = contraflow(level, 3, "hill").with_link(3, capacity=24).with_node("tower", shelter=50)
    bill, plan = spending(level, by_hand), solve(by_hand, objective="quickest")
    assert not bill.forbidden and not plan.stranded and plan.finish_minute == deadline
    assert bill.cost == design(level, deadline).cost <= budget
    assert f"minute {deadline:g}, and you have {budget:g} credits" in level.lesson[0].caption


def test_the_island_is_lost_to_its_bridge_and_saved_by_a_tower():
    plan, cut, tower = plans("river-town", 2, 9, 11)
    level, playback = plan.level, steps("river-town")[2][1]
    lost = [level.node(id) for id, origin in plan.origins.items() if origin.stranded]
    assert lost and all(node.x > 1450 and node.y < 520 for node in lost)
    reach = playback.reach
    (late,) = (n for n in playback.town.origins if reach.latest[n] < reach.start[n])
    assert level.nodes[late].x > 2400 and level.nodes[late].people < plan.stranded / 10
    assert level.nodes[reach.empty.argmax()].x > 2400
    assert all(reach.pace[level.index(node.id)] > 0.5 for node in lost if node.x > 2200)
    bridge = next(i for i, link in enumerate(cut.level.links) if not link.capacity)
    assert level.links[bridge].name == "Canal Bridge" and cut.stranded > 3 * plan.stranded
    assert not tower.stranded
    assert evacsim.solve(level.with_link(bridge, capacity=1000)).stranded > 0


def least(holds):
    return next(n for n in range(1, 200) if holds(n))


def one_road(level):
    return result(solve(level.with_link(0, capacity=20)))[::-1]


def bottleneck(level):
    widest = solve(level.with_link(1, capacity=1000))
    enough = least(lambda n: result(solve(level.with_link(1, capacity=n))) == result(widest))
    return enough, widest.finish_minute


def longer_road(level):
    def pays(n):
        crowd = level.with_node("village", people=n)
        return solve(crowd).total_minutes < solve(crowd.with_link(1, capacity=0)).total_minutes

    return (least(pays),)


def potentials(level):
    a, b, c = (solve(level.with_node("port", people=n)).total_minutes for n in (59, 60, 61))
    return b - a, c - b


def full_shelter(level):
    return (
        least(lambda n: not solve(level.with_node("tower", shelter=n)).shelters["tower"].price),
    )


def shelter_on_the_way(level):
    return (least(lambda n: not solve(level.with_node("school", shelter=n), "path").stranded),)


def nearest_shelter(level):
    roomy = level.with_node("school", shelter=60)
    return solve(roomy, "nearest").total_minutes, solve(roomy).total_minutes


def total_or_finish(level):
    return result(solve(level.replace(deadline=8)))


def racing_the_wave(level):
    now = solve(level).stranded
    return (least(lambda t: solve(level.with_node("beach", start=t)).stranded > now) - 1,)


def both_roads_turned(level):
    crowd = level.with_node("port", people=160)
    turned = contraflow(contraflow(crowd, 0, "station"), 1, "heights")
    return solve(crowd).finish_minute, solve(turned).finish_minute


def coastal_town(level):
    doubled = (
        level.with_node(id, shelter=2 * level.node(id).shelter)
        for id in ("town-hall", "east-school")
    )
    return tuple(solve(level).total_minutes - solve(town).total_minutes for town in doubled)


def budget_challenge(level):
    due = level.replace(deadline=level.challenge.deadline)
    places = least(lambda n: not solve(due.with_node("tower", shelter=n)).stranded)
    obvious = spending(level, level.with_node("tower", shelter=places))
    return design(level, due.deadline).cost, obvious.cost


EXERCISES = (
    one_road,
    bottleneck,
    longer_road,
    potentials,
    full_shelter,
    shelter_on_the_way,
    nearest_shelter,
    total_or_finish,
    racing_the_wave,
    both_roads_turned,
    coastal_town,
    budget_challenge,
)


@pytest.mark.parametrize(("number", "work_out"), list(enumerate(EXERCISES, 1)))
def test_the_printed_answer_to_an_exercise_is_right(number, work_out):
    questions, answers = TEACHING.split("### Answers")
    name = re.search(rf"^{number}\. `(.+?)`", questions, re.M)[1]
    printed = re.search(rf"^\| {number} \|(.+?)\|", answers, re.M)[1].replace(",", "")
    assert work_out(load(name)) == tuple(map(int, re.findall(r"\d+", printed)))


def test_the_guide_lists_the_lessons_in_order():
    assert re.findall(r"^\| \d+b? \| `(.+?)`", TEACHING, re.M) == NAMES


def test_the_example_lesson_plays(tmp_path):
    path = tmp_path / "two-shelters.toml"
    path.write_text(re.search(r"```toml\n(.+?)```", WRITING, re.S)[1], encoding="utf-8")
    level = evacsim.load(path)
    assert captions(level, [(cue, Playback(solve(cue.level))) for cue in cues(level)], "en") == [
        "The hall has 10 places for 40 people. When is the last one safe?",
        "At minute 6, with a total of 160 minutes.",
        "One more place in the hall would save 4 minutes.",
        "Ten more places save 40 minutes. Press [+] to add more.",
    ]


def test_undoing_hands_the_tower_to_the_harbour():
    stepped, greedy = plans("undoing", 4, 6)
    assert [step.cost for step in stepped.steps[:-1]] == [1, 2, 4, 3 - 2 + 5, 4 - 1 + 6]
    assert [undoes(step.path) for step in stepped.steps[:-1]] == [False] * 3 + [True] * 2
    assert (stepped.total_minutes, greedy.total_minutes) == (220, 10 * (1 + 2 + 4 + 10 + 11))
    assert departures(stepped, "harbour", "tower") == {0: 10, 1: 10}
    assert departures(greedy, "market", "tower") == {0: 10, 1: 10}


def test_a_third_win_back_most_of_what_selfishness_costs():
    selfish, some = plans("selfishness", 2, 5)
    best, level = solve(selfish.level), selfish.level
    assert (
        selfish.total_minutes == 10 * sum(range(2, 16)) and not selfish.shelters["temple"].arrivals
    )
    halfway = (selfish.total_minutes + best.total_minutes) / 2
    totals = [row.total_minutes for row in evacsim.drill(level)]
    assert totals[3] > halfway > some.total_minutes > totals[4]
    gains = [before - after for before, after in pairwise(totals)]
    assert gains == sorted(gains, reverse=True)
    assert solve(level.replace(obey=100, slow=20), "drill").total_minutes > best.total_minutes


def test_braess_hangs_on_no_tie():
    open_, shut, best, worse = plans("braess", 2, 3, 4, 5)
    assert [p.total_minutes for p in (open_, shut, best, worse)] == [850, 680, 640, 680]
    r = random.Random(0)
    for plan in (open_, shut) * 10:  # a nudge that rounds away decides any tie the other way
        links = [k.replace(time=k.time + r.uniform(-0.3, 0.3)) for k in plan.level.links]
        r.shuffle(links)
        assert solve(plan.level.replace(links=links), "drill").total_minutes == plan.total_minutes
    fewer, enough = evacsim.drill(open_.level, [70, 80])
    assert fewer.total_minutes > shut.total_minutes > enough.total_minutes
