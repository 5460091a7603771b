"""A figure that owes nothing to pyplot, and the saving of it."""

import base64
import io
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy
from matplotlib import rc_context
from matplotlib.animation import FuncAnimation
from matplotlib.artist import setp
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import blended_transform_factory
from PIL import Image

from symcradle.output.figures import style
from symcradle.runtime.lock import taking_turns
from symcradle.runtime.progress import track
from symcradle.saving import sealed, write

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


@taking_turns
class ShownFigure(Figure):
    """Jupyter shows a plain ``Figure`` only once pyplot has been used; this one shows itself.

    Ticks are made and fonts are embedded only when it is drawn, so it keeps its settings for then.
    """

    animation: Movie | None = None
    settings: Any = None

    def draw(self, renderer: RendererBase) -> None:
        with rc_context(self.settings):
            super().draw(renderer)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        log = logging.getLogger("fontTools.ttLib.tables._h_e_a_d")  # it warns of the dates in the CM fonts
        was_disabled, log.disabled = log.disabled, True
        try:
            with rc_context(self.settings):
                super().savefig(*args, **kwargs)
        finally:
            log.disabled = was_disabled

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=_DPI)
        return picture.getvalue()

    def _repr_html_(self) -> str | None:
        if self.animation is None:
            return None
        encoded = base64.b64encode(_gif(self, self.animation)).decode()
        return f'<img alt="the motion of the chain" src="data:image/gif;base64,{encoded}">'


@contextmanager
def drawing(ax: Axes | None, width: float | None, shape: float, rows: int = 0) -> Iterator[Axes]:
    """The caller's axes in the caller's style, or new ones in ours.

    ``shape`` is the height over the width, unless more is needed for ``rows`` curves under one another.
    """
    if ax is not None:
        yield ax
        return
    settings: Any = style.settings(for_print=width is not None)
    pitch, width = (0.6, style.SCREEN) if width is None else (0.42, width)
    with rc_context(settings):
        height = max(shape * width, 2.4, (2 + rows) * pitch)
        figure = ShownFigure(figsize=(width, height), layout="constrained")
        figure.settings = settings
        yield figure.add_subplot()


def label_masses(ax: Axes) -> None:
    ax.set_xlabel("position $i$")
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def set_title(ax: Axes, title: str) -> None:
    """A user's title: mathematics between dollars if matplotlib can read it, and else plain text."""
    text = _title(ax, title)
    words = re.sub(r"\$.*?\$", "", title)
    if "cmr10" in text.get_fontfamily() and re.search(r'[^\n -z]|[<>_"\\]', words):
        text.set_fontfamily("STIXGeneral")  # cmr10 has other signs in these places, or none
    try:
        for line in title.splitlines():
            _width(line, text)
    except ValueError:
        text.set_parse_math(False)
        if "cmr10" in text.get_fontfamily():
            text.set_fontfamily("STIXGeneral")


def set_caption(ax: Axes, lines: list[str]) -> None:
    """Our own title, broken between words to fit."""
    text = _title(ax, "")
    share = 0.96 if isinstance(ax.figure, ShownFigure) else ax.get_position().width
    room = share * ax.figure.bbox.width * 72 / ax.figure.dpi
    broken: list[str] = []
    for line in filter(None, lines):
        first, *words = re.findall(r"(?:\$.*?\$|[^ $])+", line)
        broken.append(first)
        for word in words:
            longer = f"{broken[-1]} {word}"
            broken[-1:] = [longer] if _width(longer, text) <= room else [broken[-1], word]
    text.set_text("\n".join(broken))


def _title(ax: Axes, title: str) -> Text:
    """On a figure of ours it is centred on the whole width, which a column needs."""
    text = ax.set_title(title, fontsize="medium")
    if isinstance(ax.figure, ShownFigure):
        text.set_transform(blended_transform_factory(ax.figure.transFigure, text.get_transform()))
    return text


def _width(line: str, text: Text) -> float:
    """In points."""
    return float(MathTextParser("path").parse(line, 72, text.get_fontproperties()).width)


def marker_size(ax: Axes, count: int) -> float:
    """In points, so that so many markers in a row stay apart."""
    return min(3.5, max(1.5, 0.4 * ax.figure.bbox.width * 72 / ax.figure.dpi / count))


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write the figure in the format that the suffix names."""
    format = os.path.splitext(path)[1][1:].lower()
    dpi = None if isinstance(figure, ShownFigure) else _DPI
    picture = io.BytesIO()
    with rc_context({"pdf.fonttype": 42}):
        if format == "gif":
            picture.write(_gif(figure, figure.animation))
        else:
            figure.savefig(picture, format=format, dpi=dpi, metadata=_UNDATED.get(format))
    write(path, sealed(picture.getvalue(), format))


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
