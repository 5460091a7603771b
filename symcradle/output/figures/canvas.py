"""A figure that owes nothing to pyplot, and the saving of it."""

import base64
import io
import os
from collections.abc import Callable
from typing import Any

import numpy
from matplotlib.animation import FuncAnimation
from matplotlib.artist import setp
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.ticker import MaxNLocator
from PIL import Image

from symcradle.progress import track
from symcradle.saving import replacing

_FRAME_MS = 50
_PAUSE_MS = 1000  # on the last frame
_DPI = 150
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Movie(FuncAnimation):
    """An animation of ``count`` frames. ``show(k)`` sets up frame k and returns the artists that move."""

    def __init__(self, figure: Figure, show: Callable[[int], Any], count: int):
        self.show, self.count = show, count
        super().__init__(figure, show, count, interval=_FRAME_MS, repeat_delay=_PAUSE_MS)

    def __del__(self) -> None:
        """Do not warn of an animation that was never played."""


class ShownFigure(Figure):
    """Jupyter shows a plain ``Figure`` only once pyplot has been used; this one shows itself."""

    animation: Movie | None = None

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()

    def _repr_html_(self) -> str | None:
        if self.animation is None:
            return None
        encoded = base64.b64encode(_gif(self, self.animation)).decode()
        return f'<img alt="the motion of the chain" src="data:image/gif;base64,{encoded}">'


def new_axes(height: float) -> Axes:
    """Axes on a figure of their own, of the usual width and so many inches high."""
    return ShownFigure(figsize=(6.4, height), layout="constrained").add_subplot()


def label_masses(ax: Axes) -> None:
    ax.set_xlabel("position $i$")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def set_title(ax: Axes, title: str) -> None:
    """A user's title: mathematics between dollars if matplotlib can read it, and else plain text."""
    try:
        for line in str(title).splitlines():
            MathTextParser("path").parse(line)
    except ValueError:
        ax.set_title(title, fontsize="medium", parse_math=False)
    else:
        ax.set_title(title, fontsize="medium")


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format that the suffix names."""
    format = os.path.splitext(path)[1][1:].lower()
    with replacing(path) as scratch:
        if format == "gif":
            scratch.write_bytes(_gif(figure, figure.animation))
        else:
            figure.savefig(scratch, format=format, dpi=_DPI, metadata=_UNDATED.get(format))


def _gif(figure: Figure, movie: Movie) -> bytes:
    """The background is drawn once. ``Animation.save`` would typeset every label again for each frame."""
    frames: list[Image.Image] = []
    own_canvas, moving = figure.canvas, movie.show(0)
    canvas = FigureCanvasAgg(figure)
    try:
        setp(moving, animated=True)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)
        for k in track(range(movie.count), "frames"):
            canvas.restore_region(background)
            for artist in movie.show(k):
                figure.draw_artist(artist)
            frame = Image.fromarray(numpy.asarray(canvas.buffer_rgba())).convert("RGB")
            frames.append(frame.quantize(palette=frames[0] if frames else None, dither=Image.Dither.NONE))
    finally:
        setp(movie.show(0), animated=False)
        figure.set_canvas(own_canvas)
    picture, durations = io.BytesIO(), [_FRAME_MS] * (movie.count - 1) + [_PAUSE_MS]
    frames[0].save(picture, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return picture.getvalue()
