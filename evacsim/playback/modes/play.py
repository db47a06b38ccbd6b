"""Play a game against the optimum."""

from dataclasses import dataclass, field, replace
from typing import Self

from evacsim.choices import Model, Objective
from evacsim.language import tr
from evacsim.level.schema import Level
from evacsim.playback import panel
from evacsim.playback.blocks import Section
from evacsim.playback.games.game import Game
from evacsim.playback.games.scores import sections
from evacsim.playback.modes.watch import Watch
from evacsim.playback.plans import Plans
from evacsim.playback.playback import Playback
from evacsim.playback.scene import Scene
from evacsim.playback.view import Mode, Prompt, View


@dataclass(frozen=True, kw_only=True)
class Play(Watch):
    """A game, with the moves that can be undone and redone. What plays is the player's own plan."""

    model: Model = field(default="link", init=False)
    objective: Objective = field(default="total", init=False)
    game: Game
    past: tuple[Game, ...] = ()
    future: tuple[Game, ...] = ()
    dial: int | None = None  # the one that the last move turned

    def moved(self, game: Game, dial: int | None = None) -> Self:
        """The game after a move. Turns of one dial, one after another, are undone together."""
        if game.playback is self.game.playback:
            return replace(self, game=game)
        again = dial is not None and dial == self.dial
        past = self.past if again else (*self.past, self.game.back() or self.game)
        return replace(self, game=game, past=past, future=(), dial=dial)

    def travelled(self, by: int) -> Self | None:
        """Undo (-1) or redo (1). None if there is nothing there."""
        games, i = (*self.past, self.game, *self.future), len(self.past) + by
        if not 0 <= i < len(games):
            return None
        return replace(self, game=games[i], past=games[:i], future=games[i + 1 :], dial=None)

    def against(self, best: Playback) -> Self:
        """The same moves, against the optimum of an equal level."""
        past, future = (
            tuple(replace(g, best=best) for g in games) for games in (self.past, self.future)
        )
        return replace(self, game=replace(self.game, best=best), past=past, future=future)

    def sides(self, level: Level, plans: Plans) -> tuple[Playback | None, ...]:
        return (self.game.playback,)

    def suits(self, level: Level) -> bool:
        return level is self.game.best.level

    def left(self) -> Mode:
        return Watch(picture=self.picture)

    def prompt(self, scene: Scene) -> Prompt:
        return Prompt(self.game.prompt, self.game.won)

    def caption(self, scene: Scene, view: View, minute: float) -> str:
        return tr(self.game.rules)

    def panel(self, scene: Scene, view: View, minute: float) -> list[Section]:
        score, *rest = sections(self.game)
        return [(panel.clock(scene.playback, minute), *score), *rest]
