"""How true the answers by car are, and how far the large towns' tie-break is from the exact one.

Run: python -m benchmarks.accuracy FOLDER OF REAL TOWNS
"""

import sys
from pathlib import Path

import evacsim
from benchmarks.report import Targets, row
from benchmarks.towns import open_level
from evacsim import Plan
from evacsim.models.link import solver
from evacsim.sten.shortest import distances


def moving(plan: Plan) -> int:
    return int(plan.town.tau[plan.movement.travel.where] @ plan.movement.travel.people)


def main(data: Path) -> None:
    table = Targets()
    for name in ("ishinomaki-drive", "kochi-drive"):
        if level := open_level(name, data):
            plan, finer = evacsim.solve(level), evacsim.solve(level.replace(step=level.step / 4))
            town, what = plan.town.flat, f"{name}, step {level.step}"
            true = distances(town.nodes, town.head, town.tail, town.time, town.shelters)
            people = town.people[town.hopeful]
            mean = (
                people @ town.to_shelter[town.hopeful] * level.step / (people @ true[town.hopeful])
            )
            table.under(f"{what}: error in mean empty-road time", 100 * abs(mean - 1), 2, "%")
            gap = plan.total_minutes / finer.total_minutes - 1
            table.under(f"{what}: total against a step four times finer", 100 * abs(gap), 3, "%")
            row(f"{what}: rounding on the plan", f"{plan.rounding_error:+.2%}", "", "")
    for name in ("grid-400", "grid-900", "kochi", "kochi-x10"):
        if level := open_level(name, data):
            times = []
            for solver.LARGE in (-1, 10**6):  # every network counts as large, then few do
                times.append(moving(evacsim.solve(level)))
            row(
                f"{name}: time on the move, over the least",
                f"{times[0] / times[1] - 1:.1%}",
                "",
                "",
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
