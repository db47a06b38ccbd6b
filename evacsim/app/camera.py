"""Zoom and pan the panes of the last frame."""

import numpy as np

from evacsim.app.session import Session
from evacsim.draw.canvas import Point, Region
from evacsim.draw.map.layout import MapLayout
from evacsim.draw.sten.layout import StenLayout
from evacsim.draw.viewport import Viewport
from evacsim.playback.routes import place_of
from evacsim.playback.view import Camera

WAYS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}
Pane = MapLayout | StenLayout


def panes(regions: list[Region]) -> list[Pane]:
    """The maps and STENs of a frame."""
    return [
        region.target for region in regions if isinstance(region.target, MapLayout | StenLayout)
    ]


def _setting(pane: Pane) -> str:
    return "map_camera" if isinstance(pane, MapLayout) else "sten_camera"


def _viewport(session: Session, pane: Pane) -> Viewport:
    """The pane's viewport under the present camera, which may have moved since it was drawn."""
    return pane.viewport.under(getattr(session.view, _setting(pane)))


def zoom(session: Session, pane: Pane, factor: float, about: Point | None = None) -> None:
    """Zoom about a pixel of the pane, or its middle."""
    viewport = _viewport(session, pane)
    session.look(**{_setting(pane): viewport.zoomed(factor, about or viewport.area.center)})


def pan(session: Session, pane: Pane, by: Point) -> None:
    """Drag the picture by so many pixels."""
    session.look(**{_setting(pane): _viewport(session, pane).panned(by)})


def press(session: Session, key: str, shown: list[Pane]) -> None:
    """The camera's keys. With both views on show, they work on the STEN."""
    if key == "0":
        session.look(map_camera=Camera(), sten_camera=Camera(), extent=())
    elif shown and key.endswith("Z"):
        zoom(
            session, shown[-1], 1.4 if key == "Z" else 1 / 1.4, _selected_pixel(session, shown[-1])
        )
    elif shown:
        dx, dy = WAYS[key.removeprefix("Ctrl+")]
        pan(session, shown[-1], np.multiply((-dx, dy), 90 * shown[-1].unit).tolist())


def by_the_compass(key: str, shown: list[Pane]) -> str:
    """An arrow that selects or moves, as it would be were the map not drawn on its side."""
    modifier, _, arrow = key.partition("+")
    for pane in shown if modifier in ("Shift", "Alt") and arrow in WAYS else ():
        if isinstance(pane, MapLayout):
            dx, dy = WAYS[arrow]
            way = np.subtract(pane.to_level((dx, -dy)), pane.to_level((0, 0)))
            return f"{modifier}+{max(WAYS, key=lambda name: way @ WAYS[name])}"
    return key


def _selected_pixel(session: Session, pane: Pane) -> Point | None:
    pick = session.shown_view.selected
    if not isinstance(pane, MapLayout) or not pick or not pane.playback.has(pick):
        return None
    return pane.project(pane.playback.roads.middle(place_of(pane.playback, pick))).tolist()


def keep_in_sight(session: Session, shown: list[Pane], selection_moved: bool) -> None:
    """Bring a new selection back on to the map, and turn the STEN's page as time passes."""
    for pane in shown:
        area = pane.viewport.area
        if pane.viewport.camera != getattr(session.view, _setting(pane)):
            continue
        if isinstance(pane, StenLayout):
            x = float(pane.x(min(pane.playback.step_at(session.minute), pane.diagram.steps)))
            if session.playing and not session.time.label and not area.left <= x <= area.right:
                pan(session, pane, (area.left + area.w * 0.1 - x, 0))
        elif (
            selection_moved and (at := _selected_pixel(session, pane)) and not area.collidepoint(at)
        ):
            pan(session, pane, np.subtract(area.center, at).tolist())
