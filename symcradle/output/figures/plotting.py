"""``plot``: check a request, compute its values, and draw them."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from symcradle.chains.chain import Chain
from symcradle.errors import InputError, shorten
from symcradle.numbers.text import words
from symcradle.output.figures import style, timing
from symcradle.output.figures.kinds import checked_kind
from symcradle.output.figures.momenta import momenta
from symcradle.runtime.limits import require_within

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SHAPES = {
    "profile": 0.625,
    "sensitivity": 0.625,
    "spacetime": 0.8,
    "animation": 0.5625,
}  # the height over the width
_MAP_HEIGHT = 0.56  # that of its axes, over the width of the figure


def plot(
    chain: Chain,
    kind: str = "profile",
    *,
    ax: "Axes | None" = None,
    out: str | os.PathLike[str] | None = None,
    force: bool = False,
    title: str | None = None,
    width: str | None = None,
    times: Any = None,
    fractions: Any = None,
    until: Any = None,
    frames: int | None = None,
    weighted: bool | None = None,
    rescale: bool | None = None,
    normalized: bool | None = None,
    log: bool | None = None,
) -> "Figure":
    """Draw a chain, on ``ax`` if given, save it to ``out`` if given, and return the matplotlib figure.

    The kind ``profile`` shows the masses and springs, ``normalized`` as in the paper unless that is False,
    on an axis that ``log`` makes logarithmic or linear. The others show the momenta after a unit kick to
    mass 0, mass-weighted unless ``weighted`` is False: ``snapshots`` at ``times`` or at ``fractions`` of
    the span, ``revivals`` at the revival times, a ``spacetime`` map, and an ``animation``, which the figure
    keeps as ``figure.animation``. The span ends at ``until``, or else at the transfer time, and ``frames``
    is the number of times shown. Snapshots share one scale, unless ``rescale`` gives each its own.

    The kind ``sensitivity`` shows how much an error in each mass or spring matters.

    A Jacobi matrix without masses is drawn as a spin chain: its fields and couplings, and the probability
    that the excitation is at each site.

    A ``width`` sets the figure for print: "column", "page", or a length such as "8.6cm".

    >>> from symcradle import cradle
    >>> figure = plot(cradle(3, c="1/4"), "snapshots", fractions=["1/2"])
    >>> figure.axes[0].lines[0].get_ydata().tolist()
    [0.5, 0.0, 0.0, 0.5]
    """
    of_times = {"times": times, "fractions": fractions, "until": until, "frames": frames}
    switches = {"weighted": weighted, "rescale": rescale, "normalized": normalized, "log": log}
    kind = checked_kind(kind, of_times | switches, out, force)
    inches = None if width is None else style.inches(width)
    _require_drawable(chain, switches)

    from matplotlib.axes import Axes

    from symcradle.output.figures import canvas, motion, profile

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax = {shorten(repr(ax))} must be one matplotlib Axes")
    if ax is not None and width is not None:
        raise InputError("give either ax or width, not both: your axes have a figure of their own")
    instants, rows = timing.Instants(()), []
    weighted = weighted is None or weighted
    if kind not in ("profile", "sensitivity"):
        require_within("matrix_n", chain.N, f"the motion at N = {chain.N}")
        if kind == "snapshots":
            instants = timing.snapshot_times(chain, **of_times)
        elif kind == "revivals":
            instants = timing.revival_times(chain, frames)
        else:
            own = _MAP_HEIGHT * (inches or style.SCREEN) * style.dpi(for_print=inches is not None)
            pixels = own if ax is None else ax.bbox.height
            instants = timing.even_times(chain, kind, until, frames, weighted=weighted, pixels=pixels)
        rows = momenta(chain._model, instants.times, weighted)
    quantity = "mass-weighted momentum $p_i$" if weighted else "momentum $P_i$"
    if chain.ends is None:
        quantity = r"probability $|\langle i|e^{-\mathrm{i}At}|0\rangle|^2$"
    with canvas.drawing(ax, inches, _SHAPES.get(kind, 0.5), len(instants.labels)) as ax:
        if kind == "profile" and chain.ends is None:
            profile.draw_matrix(ax, chain._model)
        elif kind == "profile":
            profile.draw_profile(ax, chain._model, normalized is None or normalized, log)
        elif kind == "sensitivity":
            profile.draw_sensitivity(ax, chain, log)
        elif kind == "spacetime":
            instants = timing.marked(chain, instants)
            motion.draw_spacetime(ax, rows, instants, quantity, signed=chain.ends is not None)
        elif kind == "animation":
            motion.draw_animation(ax, rows, instants, quantity)
        else:
            is_revival = kind == "revivals"
            motion.draw_snapshots(ax, rows, instants, quantity, rescale=bool(rescale), amplitudes=is_revival)
        if title is None:
            canvas.set_caption(ax, [_description(chain), *instants.legend.splitlines()])
        else:
            canvas.set_title(ax, str(title))
    figure: Any = ax.figure.figure  # the outermost one, if the axes are in a subfigure
    if out is not None:
        canvas.save(figure, out)
    return figure


def _require_drawable(chain: Chain, switches: Mapping[str, bool | None]) -> None:
    if not isinstance(chain, Chain):
        raise InputError(f"{shorten(repr(chain))} must be a chain, such as cradle(20, c='1/4')")
    if symbols := sorted(map(str, chain.free_symbols)):
        raise InputError(f"a figure needs numbers; give a value to {shorten(', '.join(symbols))}")
    if chain._model.obstacle:
        raise InputError(f"a figure needs a Jacobi matrix, and {words(chain._model.obstacle)}")
    for name, value in switches.items() if chain.ends is None else ():
        if value is not None and name != "rescale":
            raise InputError(f"the option {name} is for masses and springs, and this matrix has none")


def _description(chain: Chain) -> str:
    parts = [chain.ends or "Jacobi matrix", f"$N = {chain.N}$"]
    settings = {letter.name: value for letter, value in chain._model.settings.items()}
    for name, tex in (("a", "a"), ("c", "c"), ("alpha", r"\alpha")):
        if name in settings and not chain._model.family_name:
            parts.append(f"${tex} = {timing.math(settings[name])}$")
    return ", ".join(parts)
