"""Play, pause, step and scrub, by whatever the mode's clock counts."""

import math

from evacsim.app.session import Session

_SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8, 16)


def play(session: Session) -> None:
    """Pause, or play; from the start if at the end."""
    session.playing = not session.playing
    if session.playing and session.time.now >= session.time.end:
        session.set_time(0)
    session.look(mode=session.mode.revealed())


def seek(session: Session, share: float) -> None:
    """Pause at this share of the way through."""
    session.playing = False
    session.set_time(share * session.time.end)


def step(session: Session, by: int) -> None:
    """Pause at the next or the previous whole step."""
    time, session.playing = session.time, False
    now = round(time.now / time.tick, 6)
    session.set_time(round((math.floor(now) + 1 if by > 0 else math.ceil(now) - 1) * time.tick, 9))
    if (arc := session.view.selected) and arc.kind in ("travel", "wait", "exit"):
        session.look(selected=arc._replace(step=session.playback.whole_step(session.minute)))


def change_speed(session: Session, by: int) -> None:
    """Double or halve the speed."""
    session.speed = _SPEEDS[min(max(_SPEEDS.index(session.speed) + by, 0), len(_SPEEDS) - 1)]
