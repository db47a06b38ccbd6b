"""Rewrite the manual's films and its map. Run: python docs/regenerate.py"""

from pathlib import Path

import evacsim
from evacsim import cli
from evacsim.export.film import write_film
from evacsim.export.shots import run, unrolling
from evacsim.playback.modes.compare import Compare
from evacsim.playback.modes.solving import Solving
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import solved_by
from evacsim.playback.staging import scene_of
from evacsim.playback.view import View

FILMS = Path(__file__).parent / "films"


def staged(name, view, **changes):
    return scene_of(
        evacsim.load(name).replace(**changes), view.mode, solved_by(evacsim.solve)
    ), view


def main():
    small, sten = staged("shelter-on-the-way", View(Watch(picture="sten")))
    films = {
        "unroll": [run(small, View(Watch()))[0], *unrolling(small, sten, 0), *run(small, sten, 2)],
        "potentials": run(*staged("coastal-town", View(Watch(), "potentials")), 2.4),
        "path-model": run(*staged("shelter-on-the-way", View(Compare())), 2),
        "undoing": run(*staged("undoing", View(Solving()))),
        "drill": run(
            *staged("selfishness", View(Watch(model="drill"), colouring="obey"), obey=40), 2
        ),
    }
    for name, shots in films.items():
        print(write_film(shots, FILMS / f"{name}.gif", (1280, 720)))
    cli.main(
        [
            "export",
            "river-town",
            "--page",
            "--size",
            "1754x1240",
            "-o",
            str(FILMS / "river-town.png"),
        ]
    )


if __name__ == "__main__":
    main()
