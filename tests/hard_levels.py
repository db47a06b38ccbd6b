"""Small seeded levels on which a careless proof fails.

They are thick with floods, closures, links of no time, fractional capacities and full shelters.
`models.mixed_lp.optimum(level, HORIZON)` solves one by an LP that shares no code with evacsim.
"""

import random

from towns import town

HORIZON = 90
"""No optimal plan of these levels takes more steps than this."""
CURVES = [((1, 0), (5, 1)), ((0.5, 0.3), (2, 0.3), (3.5, 1)), ((2, 1),)]


def hard_level(seed, cars=None, curves=None, nodes=None, people=9):
    """A connected level, with up to so many `people` at a node.

    Unless `cars` and `curves` say, seed % 4 gives neither, cars, curves or both.
    """
    r = random.Random(f"hard {seed}")
    cars = seed % 2 == 1 if cars is None else cars
    curves = seed % 4 >= 2 if curves is None else curves

    def minute(chance, low, high):
        return r.randint(2 * low, 2 * high) / 2 if r.random() < chance else None

    ids = [f"n{i}" for i in range(nodes or r.randint(3, 7))]
    places = {id: r.choice([None, None, None, None, 0, 2, people // 2]) for id in ids}
    places[ids[0]], places[ids[-1]] = None, r.choice([people, 2 * people, "unlimited"])
    made = {
        id: {
            "x": 3 * (i % 3) + r.random(),
            "y": 3 * (i // 3) + r.random(),
            "people": r.randint(1, people) if i == 0 or r.random() < 0.6 else 0,
            "start": r.choice([0, 0, 0, 0.5, 2]),
            "shelter": places[id],
            "floods": minute(0.2 if id == ids[-1] else 0.5, 2, 12),
        }
        for i, id in enumerate(ids)
    }
    ends = [(ids[i], r.choice(ids[i + 1 :])) for i in range(len(ids) - 1)]
    ends += [r.sample(ids, 2) for _ in range(r.randint(1, len(ids)))]
    links = [
        (
            a,
            b,
            r.choice([0, 0, 0.4, 1, 1, 2, 2.5, 4]),
            r.choice([0.7, 1, 1.5, 2, 2.3, 4]),
            {"two_way": r.random() < 0.6, "closes": minute(0.3, 2, 10)},
        )
        for a, b in ends
    ]
    settings = {"step": r.choice([1, 1, 1, 0.5, 2]), "deadline": minute(0.15, 4, 14)}
    if curves:
        settings |= {"ready": r.choice(CURVES), "delay": r.choice([0, 0, 0.7])}
        for node in made.values():
            node["ready"] = r.choice([(), (), *CURVES])
    if cars:
        settings["per_car"] = r.choice([1, 2, 3])
        for node in made.values():
            node["cars"] = r.choice([0, 1, 2, people])
            node["riders"] = min(r.choice([0, 0, 0, 2]), node["people"])
            spaces = [0, 0, "unlimited"] if node["shelter"] is None else [0, 1, 2, "unlimited"]
            node["parking"] = r.choice(spaces)
        for *_, more in links:
            if r.random() < 0.8:
                more |= {"car_time": r.choice([0, 0.5, 1]), "car_capacity": r.choice([0.7, 1, 3])}
                more["car_two_way"] = r.choice([None, None, True, False])
    for *_, more in links if seed % 3 == 2 else ():
        more["back_time"] = r.choice([None, 0, 1, 3.5])
    return town(made, links, **settings)
