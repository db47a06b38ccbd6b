"""Shots to a film (GIF, WebP, MP4) or a still (PNG, SVG, PDF)."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import imageio.v2
import imageio.v3
import numpy as np
import pygame

from evacsim.errors import Message, missing_extra
from evacsim.export.gif import Palette, Pixels, channels, write_gif
from evacsim.export.shots import FRAME, Shot
from evacsim.export.svg import svg_of
from evacsim.export.webp import write_webp
from evacsim.files.atomic import replacing
from evacsim.language import phrase, speaking
from evacsim.progress import Progress, silent

_SAMPLES = 12


def write_film(
    shots: Sequence[Shot], path: Path, size: tuple[int, int], progress: Progress = silent
) -> Path:
    """Write the shots in the format that the extension names. A still is the first shot."""

    def frames() -> Iterator[tuple[Pixels, int]]:
        for i, shot in enumerate(shots):
            progress(phrase("Drawing the film"), i / len(shots))
            yield _pixels(shot.render(size)), shot.duration

    kind = path.suffix.lower()
    if kind == ".pdf":
        from evacsim.export.pdf import write_pdf

        with speaking(shots[0].view.language):
            return write_pdf(path, [(shots[0].trace(size), ())], shots[0].title)
    with replacing(path) as scratch, scratch.open("wb") as file:
        if kind == ".png":
            pixels = channels(_pixels(shots[0].render(size)))
            file.write(imageio.v3.imwrite("<bytes>", pixels, extension=kind, plugin="pillow"))
        elif kind == ".svg":
            file.write(svg_of(shots[0], size).encode())
        elif kind == ".gif":
            spread = np.linspace(0, len(shots) - 1, _SAMPLES).astype(int).tolist()
            held = [i for i, shot in enumerate(shots) if shot.duration > FRAME]
            palette = Palette(_pixels(shots[i].render(size)) for i in sorted({*spread, *held}))
            write_gif(file, frames(), palette)
        elif kind == ".webp":
            write_webp(file, frames(), size)
        else:
            size = size[0] // 2 * 2, size[1] // 2 * 2  # the codec takes no odd sizes
            _write_mp4(scratch, frames(), sum(shot.duration // FRAME for shot in shots))
    return path


def _pixels(surface: pygame.Surface) -> Pixels:
    return pygame.surfarray.pixels2d(surface).T & np.uint32(0xFFFFFF)


def mp4_encoder(_: object = None) -> ModuleType:
    """The library that writes MP4, or an error that says how to get it."""
    try:
        import imageio_ffmpeg
    except ImportError:
        raise missing_extra(Message("Writing MP4"), "mp4", "imageio-ffmpeg") from None
    return imageio_ffmpeg


def _write_mp4(path: Path, frames: Iterator[tuple[Pixels, int]], count: int) -> None:
    """The encoder is another process, whose failure imageio ignores: so read the film back."""
    ffmpeg, settings = mp4_encoder(), {"quality": 7, "macro_block_size": 2, "fps": 1000 / FRAME}
    with suppress(OSError, RuntimeError):
        get_writer: Any = imageio.v2.get_writer  # its annotations differ between versions
        with get_writer(path, "FFMPEG", ffmpeg_log_level="quiet", **settings) as writer:
            for pixels, duration in frames:
                image = channels(pixels)
                for _ in range(duration // FRAME):
                    writer.append_data(image)
        if ffmpeg.count_frames_and_secs(path)[0] == count:
            return
    with path.open("ab") as file:  # if the disk is the cause, this raises the error that says so
        file.write(bytes(2**20))
    raise OSError("the MP4 encoder failed")
