"""Values along the chain: its masses and springs, their sensitivities, or the entries of a matrix."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

from flint import arb, ctx
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symcradle.chains.chain import Chain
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


def _decimals(model: Model, name: str) -> Sequence[Decimal]:
    return cast(Sequence[Decimal], decimals(model, name, 17))  # the lists of a Jacobi matrix are real


def draw_matrix(ax: Axes, model: Model) -> None:
    """The fields b_i, and each coupling sqrt(u_i) halfway between its two sites."""
    b, u = (_decimals(model, name) for name in "bu")
    series = {"$b_i$": (0, list(map(float, b))), r"$\sqrt{u_i}$": (0.5, [float(x.sqrt()) for x in u[1:]])}
    if not 10.0**-_FLOAT_DECADES < max(max(map(abs, x)) for _, x in series.values()) < 10.0**_FLOAT_DECADES:
        raise InputError("the entries of this matrix do not fit an axis; choose other units")
    for (label, (start, values)), line, marker in zip(series.items(), ("-", "--"), "os", strict=True):
        _draw(ax, [start + i for i in range(len(values))], values, label, line, marker)
    _label(ax, "field, coupling")


def draw_sensitivity(ax: Axes, chain: Chain, log: bool | None) -> None:
    """For each part, the largest relative shift of a frequency for a relative error; and the loss L_i."""
    result, points = chain.sensitivity, _decimals(chain._model, "eigenvalues")
    series = {}
    for name, letter, start in (("mass_sensitivity", "m", 0), ("spring_sensitivity", "K", -0.5)):
        pairs = zip(result._rows(name, 17), points, strict=True)
        shifts = ([float(abs(x / point)) / 2 for x in row] for row, point in pairs if point)
        label = rf"$\max_n\,|\partial\ln\omega_n/\partial\ln {letter}_i|$"
        series[label] = {start + i: x for i, x in enumerate(map(max, zip(*shifts, strict=True))) if x}
    if losses := result._losses(17):
        series["loss of transfer $L_i$"] = dict(enumerate(map(float, losses)))
    for (label, each), line, marker in zip(series.items(), ("-", "--", ":"), "os^", strict=False):
        _draw(ax, list(each), list(each.values()), label, line, marker)
    heights = [x for each in series.values() for x in each.values()]
    if log or (log is None and max(heights) > 10**_LINEAR_DECADES * min(heights)):
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    _label(ax, "response to a relative error")


def _draw(ax: Axes, places: list[float], heights: list[float], label: str, line: str, marker: str) -> None:
    style = line + marker if len(places) <= _MOST_MARKERS else line
    ax.plot(places, heights, style, label=label, linewidth=1, markersize=marker_size(ax, len(places)))


def _label(ax: Axes, quantity: str) -> None:
    label_masses(ax)
    ax.set_ylabel(quantity)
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
        _draw(ax, list(each), heights, label, line, marker)
    if as_powers:
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
        ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{power:g}}}$")
    elif log or (log is None and high - low > _LINEAR_DECADES):
        ax.set_yscale("log")
    else:
        ax.set_ylim(0, max(ax.get_ylim()[1], 1.05 * 10**high))
    _label(ax, "scaled mass, spring constant" if normalized else "mass, spring constant")
