"""What every sheet has in common."""

from evacsim.app.chooser import Chooser
from evacsim.app.session import Session


class Sheet(Chooser):
    """A chooser that opens in a session."""

    def __init__(self, session: Session) -> None:
        self.session = session
        session.sheet = self

    def close(self) -> None:
        """Put the sheet away, and cancel its work."""
        self.session.sheet = None
        if self.session.analyst.busy:
            self.session.analyst.stop()
