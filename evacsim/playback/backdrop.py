"""A level's backdrop: a picture, and where on the map it lies."""

import warnings
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evacsim.arrays import Floats
from evacsim.errors import EvacsimError, refusal
from evacsim.files.text import read_text
from evacsim.importers.geometry import crs
from evacsim.language import tr
from evacsim.level.schema import Backdrop, Level

MAX_MEGAPIXELS = 64


class Picture(NamedTuple):
    """Pixels, and the level's x and y of their top left, top right and bottom left corners."""

    pixels: NDArray[np.uint8]  # [row, column, RGBA]
    corners: Floats


def backdrop_of(level: Level) -> Picture | str:
    """The picture, or else why there is none to draw: a level is of use without it."""
    if not level.backdrop:
        return ""
    picture = _read(level.backdrop, level.crs)
    at = np.array([(n.x, n.y) for n in level.nodes if n.x is not None])
    if isinstance(picture, Picture) and len(at):
        low, high = picture.corners.min(axis=0), picture.corners.max(axis=0)
        if (high < at.min(axis=0)).any() or (low > at.max(axis=0)).any():
            return tr(
                "{file}: the backdrop lies outside the town. Give its crs or bounds.",
                file=level.backdrop.file,
            )
    return picture if isinstance(picture, Picture) else str(picture)


@lru_cache(maxsize=1)
def _read(backdrop: Backdrop, level_crs: str) -> Picture | EvacsimError:
    path = Path(backdrop.file)
    try:
        pixels, tags = _pixels(path)
        height, width = pixels.shape[:2]
        corners = _corners(backdrop, tags, np.array([[0, 0, 1], [width, 0, 1], [0, height, 1]]))
        own, target = (
            crs.standard(name, str(path)) for name in (backdrop.crs or _epsg(tags), level_crs)
        )
        if own and target:
            corners = crs.convert(corners, own, target)
        if not np.isfinite(corners).all() or not np.linalg.det(corners[1:] - corners[0]):
            raise refusal(path, "the backdrop's place on the map has no area.")
    except EvacsimError as error:
        return error  # and not its text, which depends on the language
    return Picture(pixels, corners)


def _pixels(path: Path) -> tuple[NDArray[np.uint8], dict[int, tuple[float, ...]]]:
    """The picture, and its tags if it is a TIFF."""
    import imageio.v3
    from PIL import Image

    if not path.is_file():
        raise refusal(path, "the backdrop is not there.")
    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            with Image.open(path) as header:
                if header.width * header.height > MAX_MEGAPIXELS * 10**6:
                    raise Image.DecompressionBombError
                tags = dict(getattr(header, "tag_v2", {}))
            return imageio.v3.imread(file, plugin="pillow", index=0, mode="RGBA"), tags
    except Image.DecompressionBombError:
        raise refusal(
            path, "a backdrop may have {limit} megapixels.", limit=MAX_MEGAPIXELS
        ) from None
    except (OSError, ValueError, SyntaxError):
        raise refusal(path, "the backdrop cannot be read as a PNG, JPEG or TIFF.") from None


def _corners(backdrop: Backdrop, tags: dict[int, tuple[float, ...]], pixels: Floats) -> Floats:
    """Where these (column, row, 1) lie: by the bounds, a world file, or GeoTIFF's tags."""
    path = Path(backdrop.file)
    if backdrop.bounds:
        west, south, east, north = backdrop.bounds
        return np.array([[west, north], [east, north], [west, south]], dtype=float)
    kind = path.suffix.lower()
    for suffix in (f"{kind[:2]}{kind[-1:]}w", f"{kind}w", ".wld") if kind else ():
        for world in filter(Path.is_file, map(path.with_suffix, (suffix, suffix.upper()))):
            try:
                numbers = np.array(read_text(world, 1).replace(",", ".").split(), dtype=float)
                return (pixels - (0.5, 0.5, 0)) @ numbers.reshape(3, 2)  # it names pixels' centres
            except ValueError:
                raise refusal(world, "a world file must hold six numbers.") from None
    if len(matrix := tags.get(34264, ())) == 16:
        return pixels @ np.reshape(matrix, (4, 4))[:2, [0, 1, 3]].T
    if len(scale := tags.get(33550, ())) >= 2 and len(tie := tags.get(33922, ())) >= 6:
        return (pixels[:, :2] - tie[:2]) * (scale[0], -scale[1]) + tie[3:5]
    raise refusal(
        path,
        "nothing says where the backdrop lies. Put its world file beside it, or give bounds = "
        "[west, south, east, north].",
    )


def _epsg(tags: dict[int, tuple[float, ...]]) -> str:
    """The code of a GeoTIFF's projected system, or else of its geographic one."""
    directory = tags.get(34735, ())
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    code = keys.get(3072) or keys.get(2048)
    return f"EPSG:{code}" if code and code < 32767 else ""
