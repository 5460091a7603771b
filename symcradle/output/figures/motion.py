"""The momenta after a kick to mass 0: snapshots, a map of space and time, and an animation."""

import re
from collections.abc import Sequence
from math import floor, log10
from typing import Any

import numpy
from matplotlib.axes import Axes
from matplotlib.colors import AsinhNorm, Normalize
from matplotlib.transforms import Affine2D, Transform

from symcradle.output.figures.canvas import Movie, label_masses, marker_size
from symcradle.output.figures.timing import Instants

Rows = Sequence[Sequence[float]]
_MOST_MARKERS = 60
_RULE: dict[str, Any] = {"color": "0.8", "linewidth": 0.6, "zorder": 0}


def _curve(ax: Axes, row: Sequence[float], **style: Any) -> Any:
    marker = "o" if len(row) <= _MOST_MARKERS else None
    size = marker_size(ax, len(row))
    return ax.plot(range(len(row)), row, marker=marker, markersize=size, linewidth=1, **style)[0]


def _bounds(rows: Rows) -> tuple[float, float]:
    """The least and the greatest momentum, with 0 and the kick between them."""
    return min(0, *map(min, rows)), max(1, *map(max, rows))


def _write_ends(ax: Axes, row: Sequence[float], placed: Transform) -> None:
    """The momenta of the end masses, each on the inner side of its point and clear of the curve."""
    for i, inward, side in ((0, 1, "left"), (len(row) - 1, -1, "right")):
        text = re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", f"{row[i]:.3g}")
        place, offset = (i, max(row[i], 0)), (3 * inward, 2.5)
        ax.annotate(
            f"${text}$", place, offset, placed, "offset points", ha=side, va="bottom", fontsize="small"
        )


def draw_snapshots(
    ax: Axes, rows: Rows, instants: Instants, quantity: str, *, rescale: bool, amplitudes: bool
) -> None:
    """One curve under another. Each holds the momenta themselves, and is shifted and scaled when drawn."""
    label_masses(ax)
    ax.set_ylabel(quantity)
    if len(rows) == 1:
        ax.hlines(0, 0, len(rows[0]) - 1, **_RULE)
        _curve(ax, rows[0], label=instants.labels[0])
        ax.legend(frameon=False)
        if amplitudes:
            ax.margins(y=0.15)
            _write_ends(ax, rows[0], ax.transData)
        return
    peaks = [max(map(abs, row)) for row in rows]
    units = [_unit(peak if rescale else max(peaks)) for peak in peaks]
    low, high = _bounds([[value / unit for value in row] for row, unit in zip(rows, units, strict=True)])
    headroom = (0.4 * (high - low) if amplitudes else 0) + 0.4
    pitch = high - low + headroom
    bases = [-k * pitch for k in range(len(rows))]
    for row, unit, base, label in zip(rows, units, bases, instants.labels, strict=True):
        placed = Affine2D().scale(1, 1 / unit).translate(0, base) + ax.transData
        _curve(ax, row, color="C0", label=label, transform=placed)
        ax.text(1.015, base, label, transform=ax.get_yaxis_transform(), verticalalignment="center")
        if amplitudes:
            _write_ends(ax, row, placed)
    ax.hlines(bases, 0, len(rows[0]) - 1, **_RULE)
    names = [name for unit in units for name in ("0", f"{unit:g}")]
    ax.set_yticks([base + tick for base in bases for tick in (0, 1)], names, fontsize="small")
    ax.set_ylim(bases[-1] + low - 0.3, high + headroom)


def _unit(peak: float) -> float:
    """The round number that scales a curve. Whatever is near the size of the kick shares the scale 1."""
    if not peak or 0.4 < peak < 1.25:
        return 1
    decade = 10 ** floor(log10(peak))
    return next(step * decade for step in (1, 2, 5, 10) if peak < 1.25 * step * decade)


def draw_spacetime(ax: Axes, rows: Rows, instants: Instants, quantity: str, *, signed: bool) -> None:
    """A long chain spreads the kick thin, so the colours are stretched near zero."""
    peaks = numpy.abs(rows).max(axis=1)
    top, usual = peaks.max(), numpy.median(peaks)
    is_thin = 0 < usual < top / 2
    bottom, colours = (-top, "RdBu_r") if signed else (0, "Reds")
    norm = AsinhNorm(usual / 3, bottom, top) if is_thin else Normalize(bottom, top)
    end = float(instants.times[-1])
    half_step = end / (len(rows) - 1) / 2
    extent = (-0.5, len(rows[0]) - 0.5, -half_step, end + half_step)
    interpolation = "nearest" if len(rows[0]) <= 200 else "antialiased"
    image = ax.imshow(
        rows, colours, norm, aspect="auto", origin="lower", extent=extent, interpolation=interpolation
    )
    bar = ax.figure.colorbar(image, ax=ax, label=quantity, pad=0.02)
    if is_thin:
        unit = 10 ** floor(log10(top * 1.001))
        ticks = [unit * size for size in (1, 0.3, 0.1, 0.03) if unit * size >= usual / 4]
        ticks += [0, *(-tick for tick in ticks if signed)]
        bar.set_ticks(ticks, labels=[f"${tick:g}$" for tick in ticks])
        bar.minorticks_off()
    label_masses(ax)
    ax.set_ylabel("time $t$")
    if instants.marks:
        times = [float(time) for time, _ in instants.marks]
        ax.hlines(times, *extent[:2], color="0.3", linewidth=0.5, linestyle=":")
        ax.secondary_yaxis("right").set_ticks(times, [label for _, label in instants.marks])


def draw_animation(ax: Axes, rows: Rows, instants: Instants, quantity: str) -> None:
    """The first frame. The whole is left on the figure as ``animation``."""
    low, high = _bounds(rows)
    ax.hlines(0, 0, len(rows[0]) - 1, **_RULE)
    curve = _curve(ax, rows[0])
    clock = ax.text(0.5, 0.95, "", transform=ax.transAxes, ha="center", va="top", in_layout=False)
    ax.set(ylabel=quantity, ylim=(low - 0.05 * high, 1.15 * high))
    label_masses(ax)

    def show(k: int) -> tuple[Any, ...]:
        curve.set_ydata(rows[k])
        clock.set_text(f"t = {float(instants.times[k]):#.4g}")
        return curve, clock

    show(0)
    figure: Any = ax.figure.figure
    figure.animation = Movie(figure, show, len(rows))
