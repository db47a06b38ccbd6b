"""Whatever lies over the frame and takes the keys: the part of a sheet that the session knows."""

from abc import ABC, abstractmethod

from evacsim.draw.canvas import Canvas


class Chooser(ABC):
    """A cursor among some items, which the arrows move and Enter accepts."""

    wants_text = False
    composing = ""  # what an input method has not yet confirmed
    cursor = 0

    @abstractmethod
    def draw(self, canvas: Canvas) -> None:
        """Draw over the frame."""

    @abstractmethod
    def __len__(self) -> int:
        """How many items there are."""

    def __bool__(self) -> bool:
        return True

    def press(self, key: str) -> None:
        """Handle a key, named as in the table of keys."""
        moves = {"Up": -1, "Left": -1, "Shift+Tab": -1, "Down": 1, "Right": 1, "Tab": 1}
        moves |= {"Page Up": -8, "Page Down": 8, "Home": -len(self), "End": len(self)}
        if key == "Esc":
            self.close()
        elif key == "Enter":
            self.accept()
        elif key in moves:
            self.move_to(self.cursor + moves[key])

    def click(self, index: int) -> None:
        """A click picks an item, and a second one accepts it."""
        if index == self.cursor:
            self.accept()
        else:
            self.move_to(index)

    def move_to(self, index: int) -> None:
        """Put the cursor on an item."""
        self.cursor = max(min(index, len(self) - 1), 0)

    def accept(self) -> None:
        """Act on the item under the cursor."""
        self.close()

    def type(self, text: str) -> None:  # noqa: B027
        """Take typed text, if `wants_text`."""

    @abstractmethod
    def close(self) -> None:
        """Go away."""
