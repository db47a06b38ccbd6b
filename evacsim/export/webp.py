"""Write an animated WebP one frame at a time. imageio encodes each, and would keep them all."""

from collections.abc import Iterable
from typing import BinaryIO

import imageio.v3
import numpy as np

from evacsim.export.gif import Pixels, changes, channels

_HEADER = 12  # "RIFF", the length, "WEBP"
_ANIMATED_WITH_ALPHA = b"\x12\0\0\0"


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + len(body).to_bytes(4, "little") + body


def _fields(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)


def write_webp(file: BinaryIO, frames: Iterable[tuple[Pixels, int]], size: tuple[int, int]) -> None:
    """Write (pixels, milliseconds) pairs as a film that loops, in the container of RFC 9649."""
    file.write(_chunk(b"RIFF", b"WEBP"))
    file.write(_chunk(b"VP8X", _ANIMATED_WITH_ALPHA + _fields(size[0] - 1, size[1] - 1)))
    file.write(_chunk(b"ANIM", bytes(6)))
    for (x, y), pixels, changed, duration in changes(frames):
        patch = np.dstack([channels(pixels * changed), changed * np.uint8(255)])
        still = imageio.v3.imwrite(
            "<bytes>", patch, extension=".webp", lossless=True, method=1, quality=20
        )
        place = _fields(x // 2, y // 2, patch.shape[1] - 1, patch.shape[0] - 1, duration)
        file.write(_chunk(b"ANMF", place + b"\0" + still[_HEADER:]))
    length = file.tell() - 8
    file.seek(4)
    file.write(length.to_bytes(4, "little"))
