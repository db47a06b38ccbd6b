"""The game being played, and its moves so far."""

from evacsim.choices import GameName
from evacsim.level.lesson import LessonStep
from evacsim.playback.games import begin, staged
from evacsim.playback.games.game import Game
from evacsim.playback.playback import Playback


class Seat:
    """A game is remembered after it is left, and goes on if it is chosen again on the same plan."""

    def __init__(self) -> None:
        self.game: Game | None = None
        self.wanted: GameName | None = None  # to begin once the optimum is ready
        self._left: dict[GameName, Game] = {}
        self._undo: list[Game] = []
        self._redo: list[Game] = []
        self._turning: int | None = None

    def sit(self, name: GameName, best: Playback) -> None:
        """Begin a game, or go on with it."""
        self.leave()
        earlier = self._left.get(name)
        self.game = earlier if earlier and earlier.best is best else begin(name, best)

    def stage(self, step: LessonStep, best: Playback) -> None:
        """Set up a lesson's step."""
        self.leave()
        self.game = staged(step, best)

    def leave(self) -> None:
        """Stop playing."""
        if self.game:
            self._left[self.game.name] = self.game
        self.game = self.wanted = self._turning = None
        self._undo, self._redo = [], []

    def move(self, game: Game, dial: int | None = None) -> None:
        """Make a move. Turns of one dial, one after another, are undone together."""
        if self.game and game.playback is not self.game.playback:
            if dial is None or dial != self._turning:
                self._undo.append(self.game.back() or self.game)
            self._redo, self._turning = [], dial
        self.game = game

    def turn(self, dial: int, value: float | None) -> None:
        """Set a dial; with no value, only go to it."""
        if self.game and dial < len(dials := self.game.dials):
            game = self.game.move_cursor(dial - self.game.cursor)
            new = (
                dials[dial].value if value is None else min(max(round(value), 0), dials[dial].most)
            )
            self.move(game if new == dials[dial].value else game.turn(dial, new), dial)

    def travel(self, back: bool) -> bool:
        """Undo or redo. False if there is nothing there."""
        source, target = (self._undo, self._redo) if back else (self._redo, self._undo)
        if not (self.game and source):
            return False
        target.append(self.game)
        self.game, self._turning = source.pop(), None
        return True
