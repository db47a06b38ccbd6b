"""The ground as a hazard map divides it: sea, land, the flooded area, and safe ground."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from evacsim.arrays import Bools, Floats
from evacsim.level.schema import Area, Scenery, is_dry_ground
from evacsim.playback.footprint import BLOCKS, blocks, near_streets, nearest_to
from evacsim.playback.playback import Playback
from evacsim.playback.rings import Rings, lines_of, shape_of
from evacsim.playback.roads import SKETCH, rounded

_SHORE = 10  # typical links inland
_A_PATCH = 0.1  # of the dry junctions; fewer, with no shelter among them, are not safe ground


@dataclass(frozen=True, eq=False)
class Zones:
    """Each area is what lies within an odd number of its rings. A later one covers an earlier."""

    land: Rings = ()
    safe: Rings = ()
    hazard: Rings = ()
    sea: Rings = ()
    safety_line: Rings = ()  # the stretches of the hazard's outline that border safe ground
    stay_here: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # the best spot first
    estimated: bool = False  # the hazard is drawn round the junctions that flood

    def is_safe(self, points: Floats) -> Bools:
        """Whether each point lies on safe ground."""
        if not self.safe:
            return np.zeros(len(points), dtype=bool)
        import shapely

        return shapely.contains_xy(self._safe, points)

    @cached_property
    def _safe(self) -> Any:
        return shape_of(self.safe)


@dataclass(frozen=True)
class _Ground:
    """A playback that equals any other with the same zones, as most edits leave it."""

    playback: Playback = field(compare=False)
    key: tuple[object, ...]


@lru_cache(maxsize=8)
def zones_of(playback: Playback) -> Zones:
    """The level's own areas. With no outline, a town's hazard is estimated from its junctions."""
    town, level = playback.town, playback.level
    arrays = playback.roads.nodes, playback.roads.points, town.dry, town.shelters
    key = level.areas, level.scenery, playback.floods, *(array.tobytes() for array in arrays)
    return _zones(_Ground(playback, key))


@lru_cache(maxsize=8)
def on_safe_ground(playback: Playback) -> Bools:
    """By node: whether someone who is there can stay."""
    marked = np.array([is_dry_ground(node) for node in playback.level.nodes], dtype=bool)
    return marked | playback.town.dry & zones_of(playback).is_safe(playback.roads.nodes)


def rings_of(area: Area | None) -> Rings:
    """An area's rings, as arrays."""
    return tuple(np.array(ring, dtype=float) for ring in area.rings) if area else ()


@lru_cache(maxsize=4)
def _zones(ground: _Ground) -> Zones:
    playback, block = ground.playback, ground.playback.roads.typical
    last = {area.kind: area for area in playback.level.areas}
    land, hazard, sea = (rings_of(last.get(kind)) for kind in ("land", "flood", "sea"))
    estimated = not hazard and playback.floods and playback.town.nodes > SKETCH
    if not ((hazard or estimated) and block):
        bare = not (land or playback.level.scenery) and playback.town.nodes > SKETCH
        return Zones(blocks(playback) if bare else land, (), hazard, sea)
    import shapely

    water, beyond = _sketched_sea(playback)
    water, flooded = water | shape_of(sea), shape_of(hazard)
    known = near_streets(playback, wet := flooded | water)
    if land:  # where the survey ends in the water, the ground beyond may not be dry
        survey = (shape_of(land) | wet).convex_hull.buffer(-block / 2)
        known = (known - (wet.simplify(block).buffer(BLOCKS * block) - survey)) | shape_of(land)
    # No outline may show as safe a junction that the level floods.
    shapely.prepare(wet)
    missed = ~playback.town.dry & playback.floods
    if hazard:
        missed &= ~shapely.dwithin(wet, shapely.points(playback.roads.nodes), block)
    more = nearest_to(playback, missed) if missed.any() else shapely.Polygon()
    dry = known - flooded - more - water
    safe = _refuges(playback, dry - _bare_shore(playback, dry, water) if hazard else dry)
    flooded = ((flooded | (more & known).buffer(0)) - water).buffer(0)
    line = shapely.line_merge(flooded.boundary & safe.buffer(block / 100, quad_segs=1))
    return Zones(
        land,
        lines_of(safe),
        lines_of(flooded),
        sea + beyond,
        lines_of(line.segmentize(block)),
        _stay_here(playback, safe),
        estimated,
    )


def _sketched_sea(playback: Playback) -> tuple[Any, Rings]:
    """The sea of the level's scenery, and the rings of more that it left out.

    Earlier importers stretched a grid's edges outwards, which left bare rectangles of open sea.
    """
    import shapely

    sea = shapely.Polygon()
    for piece in playback.level.scenery:
        if piece.kind in ("sea", "town"):
            shape = shape_of((outline_of(piece),))
            sea = sea | shape if piece.kind == "sea" else sea - shape
    if sea.is_empty:
        return sea, ()
    margin, nodes = sea.length / 1000, shapely.multipoints(playback.roads.nodes)
    gaps = shapely.get_parts(sea.envelope.buffer(-margin) - sea)
    bare = (shapely.area(gaps) > 0.97 * shapely.area(shapely.envelope(gaps))) & shapely.disjoint(
        gaps, nodes
    )
    more = shapely.union_all(
        [shapely.Polygon(), *shapely.buffer(gaps[bare], margin, join_style="mitre")]
    )
    return sea | more, lines_of(more)


def outline_of(piece: Scenery) -> Floats:
    """A piece of scenery, smoothed if it is only a sketch."""
    points = np.array(piece.points)
    return rounded(points, 3, closed=piece.kind != "river") if len(points) < SKETCH else points


def _bare_shore(playback: Playback, dry: Any, water: Any) -> Any:
    """Where dry ground meets the open sea, the hazard map may just end. Only streets vouch for it."""
    import shapely

    block, streets = playback.roads.typical, playback.roads.nodes[playback.town.dry]
    open_sea = water.simplify(block / 10).buffer(-block).buffer(1.3 * block)
    beaches = shapely.get_parts((open_sea & dry.simplify(block / 10)).buffer(-block / 20))
    long = shapely.union_all([shapely.Polygon(), *beaches[shapely.length(beaches) > 10 * block]])
    shore = long.simplify(block).buffer(_SHORE * block)
    vouched = shapely.points(streets[shapely.contains_xy(shore.buffer(block), streets)])
    return shore - shapely.union_all([shapely.Polygon(), *shapely.buffer(vouched, 1.5 * block)])


def _refuges(playback: Playback, dry: Any) -> Any:
    """The dry parts that hold a shelter, or a fair share of the town."""
    import shapely

    town, parts = playback.town, shapely.get_parts(dry.buffer(0))
    nodes = np.flatnonzero(town.dry)
    tree = shapely.STRtree(shapely.points(playback.roads.nodes[nodes]))
    part, node = tree.query(parts, "contains")
    chosen = np.bincount(part, minlength=len(parts)) > _A_PATCH * len(nodes)
    chosen[part[np.isin(nodes[node], town.shelters)]] = True
    return shapely.multipolygons(parts[chosen]) if chosen.any() else shapely.Polygon()


def _stay_here(playback: Playback, safe: Any) -> Floats:
    """A few dry junctions, far apart and well within safe ground."""
    import shapely

    block, spots = playback.roads.typical, list[Floats]()
    at = playback.roads.nodes[shapely.contains_xy(safe, playback.roads.nodes)]
    at = at[:: len(at) // 200 + 1]
    depth = shapely.distance(safe.simplify(block / 4).boundary, shapely.points(at))
    while len(spots) < 8 and depth.max(initial=0) > block / 2:
        spots.append(spot := at[depth.argmax()])
        depth = depth * (np.hypot(*(at - spot).T) > 15 * block)
    return np.reshape(spots, (-1, 2))
