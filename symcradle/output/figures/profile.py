"""The masses and springs along the chain, or the entries of a matrix that has none."""

from collections.abc import Sequence

from flint import arb, ctx
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symcradle.chains.model import Model
from symcradle.chains.rounding import decimals
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.output.figures.canvas import label_masses, marker_size

_LINEAR_DECADES = 3  # a wider range than this is drawn on a logarithmic axis
_FLOAT_DECADES = 200  # and past this, matplotlib's own logarithmic axis overflows
_MOST_MARKERS = 120


def _series(model: Model, normalized: bool) -> dict[str, Sequence[arb]]:
    """The masses and then the springs, under their labels, at the working precision."""
    masses, springs = model.enclosures("masses"), model.enclosures("springs")
    if not normalized:
        return {"$m_i$": masses, "$K_i$": springs}
    if model.revival_period is None:
        label, scale = "$K_i/K_1$", 1 / springs[1]
    else:  # the revival period is 2 pi over the unit of frequency, which the paper's figures set to 2 pi/N
        label, scale = (
            r"$K_i/m_0$ at $\tilde\omega = 2\pi/N$",
            ball(model.revival_period / model.N) ** 2 / masses[0],
        )
    return {"$m_i/m_0$": [mass / masses[0] for mass in masses], label: [each * scale for each in springs]}


def _certified(model: Model, normalized: bool) -> dict[str, Sequence[arb]]:
    bits = 128
    while True:
        with ctx.workprec(bits):
            series = _series(model, normalized)
        if all(each.rel_accuracy_bits() > 60 for values in series.values() for each in values):
            return series
        bits *= 2


def draw_matrix(ax: Axes, model: Model) -> None:
    """The fields b_i, and each coupling sqrt(u_i) halfway between its two sites."""
    b, u = (decimals(model, name, 17) for name in "bu")
    series = {"$b_i$": (0, list(map(float, b))), r"$\sqrt{u_i}$": (0.5, [float(x.sqrt()) for x in u[1:]])}
    if not 10.0**-_FLOAT_DECADES < max(max(map(abs, x)) for _, x in series.values()) < 10.0**_FLOAT_DECADES:
        raise InputError("the entries of this matrix do not fit an axis; choose other units")
    for (label, (start, values)), line, marker in zip(series.items(), ("-", "--"), "os", strict=True):
        places, style = [start + i for i in range(len(values))], line + marker * (model.N <= _MOST_MARKERS)
        ax.plot(places, values, style, label=label, linewidth=1, markersize=marker_size(ax, model.N + 1))
    label_masses(ax)
    ax.set_ylabel("field, coupling")
    ax.legend(frameon=False, loc="best")


def draw_profile(ax: Axes, model: Model, normalized: bool, log: bool | None) -> None:
    """Mass i stands at i, and spring i halfway between its two masses. A free end has no spring."""
    series = _certified(model, normalized)
    points = [
        {n - shift: value for n, value in enumerate(values) if value != 0}
        for values, shift in zip(series.values(), (0, 0.5), strict=True)
    ]
    with ctx.workprec(64):
        decades = [[float(value.log_base(10)) for value in each.values()] for each in points]
    low, high = min(map(min, decades)), max(map(max, decades))
    as_powers = high > _FLOAT_DECADES or (
        low < -_FLOAT_DECADES and (log is not False or high < -_FLOAT_DECADES)
    )
    for label, each, powers, line, marker in zip(series, points, decades, ("-", "--"), "os", strict=True):
        heights = powers if as_powers else list(map(float, each.values()))
        style = line + marker * (model.N <= _MOST_MARKERS)
        ax.plot(list(each), heights, style, label=label, linewidth=1, markersize=marker_size(ax, model.N + 1))
    if as_powers:
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:g}}}$")
    elif log or (log is None and high - low > _LINEAR_DECADES):
        ax.set_yscale("log")
    else:
        ax.set_ylim(0, max(ax.get_ylim()[1], 1.05 * 10**high))
    label_masses(ax)
    ax.set_ylabel(f"{'scaled ' * normalized}mass, spring constant")
    ax.legend(frameon=False, loc="best")
