"""Write a GIF one frame at a time, on Pillow directly: imageio's writer keeps every frame."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

Pixels = NDArray[np.uint32]
"""[y, x] as 0xRRGGBB."""

_CLEAR = 255  # the index of "as in the frame before"
_EXACT = 72  # so many of the commonest colours get an entry of their own


def channels(colours: Pixels) -> NDArray[np.uint8]:
    """Red, green and blue, along a new last axis."""
    return np.stack([colours >> 16, colours >> 8, colours], axis=-1).astype(np.uint8)


class Palette:
    """One set of colours for the whole film, so that nothing flickers."""

    def __init__(self, samples: Iterable[Pixels]) -> None:
        tallies = [np.unique(sample, return_counts=True) for sample in samples]
        colours, which = np.unique(
            np.concatenate([found for found, _ in tallies]), return_inverse=True
        )
        counts = np.bincount(which, np.concatenate([count for _, count in tallies]))
        exact = channels(colours[np.argsort(-counts, kind="stable")[:_EXACT]])
        # The rest are mostly the soft edges of text and lines. Rare ones must count too.
        weighted = channels(np.repeat(colours, np.sqrt(np.minimum(counts, 400)).astype(int)))
        rest = (
            Image.fromarray(weighted[None]).quantize(_CLEAR - _EXACT, kmeans=2).getpalette() or []
        )
        self.colours = np.concatenate([exact, np.reshape(rest, (-1, 3))])[:_CLEAR].astype(np.uint8)
        self._index = np.full(2**24, _CLEAR, dtype=np.uint8)

    def indices(self, pixels: Pixels) -> NDArray[np.uint8]:
        """The nearest entry to each pixel. Pillow's own mapping is only approximate."""
        new = np.unique(pixels[self._index[pixels] == _CLEAR])
        for some in np.array_split(new, len(new) // 2000 + 1):
            gap = channels(some).astype(np.int32)[:, None] - self.colours
            self._index[some] = (gap * gap).sum(axis=-1).argmin(axis=1)
        return self._index[pixels]


def changes(
    frames: Iterable[tuple[Pixels, int]],
) -> Iterator[tuple[tuple[int, int], Pixels, NDArray[np.bool_], int]]:
    """For each frame, the box that holds what is new: its corner (even, as WebP needs), its
    pixels, which of them changed, and the frame's milliseconds."""
    before = None
    for pixels, duration in frames:
        changed = np.ones(pixels.shape, dtype=bool) if before is None else pixels != before
        changed[0, 0] |= not changed.any()
        rows, columns = (np.flatnonzero(changed.any(axis=axis)) for axis in (1, 0))
        x, y = int(columns[0]) // 2 * 2, int(rows[0]) // 2 * 2
        box = np.s_[y : rows[-1] + 1, x : columns[-1] + 1]
        yield (x, y), pixels[box], changed[box], duration
        before = pixels


def write_gif(file: BinaryIO, frames: Iterable[tuple[Pixels, int]], palette: Palette) -> None:
    """Write (pixels, milliseconds) pairs as a film that loops. Only what changes is stored."""
    for i, (corner, pixels, changed, duration) in enumerate(changes(frames)):
        patch = np.full(changed.shape, _CLEAR, dtype=np.uint8)
        patch[changed] = palette.indices(pixels[changed])
        image = Image.fromarray(patch)
        image.putpalette(palette.colours.tobytes().ljust(768, b"\0"))
        if not i:
            file.writelines(GifImagePlugin.getheader(image, info={"loop": 0, "optimize": False})[0])
        file.writelines(
            GifImagePlugin.getdata(
                image, corner, duration=duration, transparency=_CLEAR, disposal=1
            )
        )
    file.write(b";")
