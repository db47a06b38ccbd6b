"""Rewrite the manual's films. Run: python docs/regenerate.py"""

from pathlib import Path

import evacsim
from evacsim.export.film import write_film
from evacsim.export.shots import run, unrolling
from evacsim.playback.modes.watch import Watch
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import View

FILMS = Path(__file__).parent / "films"


def played(name: str) -> Scene:
    return Scene(Playback(evacsim.solve(evacsim.load(name))))


def main() -> None:
    small, sten = played("shelter-on-the-way"), View(Watch(picture="sten"), "potentials")
    films = {
        "river-town": (run(played("river-town"), View(Watch()), 2.4, begin=3), (1280, 720)),
        "unroll": (
            [run(small, View(Watch()))[0], *unrolling(small, sten, 0), *run(small, sten, 2)],
            (1024, 640),
        ),
    }
    FILMS.mkdir(exist_ok=True)
    for name, (shots, size) in films.items():
        print(write_film(shots, FILMS / f"{name}.gif", size))


if __name__ == "__main__":
    main()
