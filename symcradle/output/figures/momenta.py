"""The motion after a kick, at many times at once, certified and then rounded to floats.

A Jacobi matrix that has no masses moves as a spin chain, from an excitation of its first site.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate

from flint import arb, arb_mat, ctx
from sympy import Expr

from symcradle.chains.model import Model
from symcradle.chains.modes import mode_balls
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.runtime.progress import track

_ACCURACY = 60  # bits, relative to the kick: a little more than a float holds
_WORKING = 96
_FAINT = 1e-3  # of the kick: less than a pixel or a shade
_WIDEST = 960  # momenta up to 2**_WIDEST fit a float with room to spare
Wave = Callable[[arb], arb]


def momenta(model: Model, times: Sequence[Expr], weighted: bool) -> list[list[float]]:
    """Row k holds the momenta at times[k], after a unit kick to mass 0. Each is enclosed within 2**-60.

    For a spin chain it holds the probabilities |<i| exp(-iAt) |0>|^2.

    Finding the modes loses about N bits, and adding them up loses next to none. So the modes are found
    once at high precision, and the sums, which are most of the work, run at low precision.
    """
    if model.ends is None:
        real, imaginary = (_sums(model, times, True, "eigenvalues", wave) for wave in (arb.cos, arb.sin))
        return [
            [x * x + y * y for x, y in zip(*rows, strict=True)] for rows in zip(real, imaginary, strict=True)
        ]
    return _sums(model, times, weighted, "frequencies", arb.cos)


def fastest(model: Model, weighted: bool) -> tuple[arb, arb]:
    """The highest angular frequency in the motion, and the highest that a figure can show.

    Modes whose weights add up to w change no value by more than sqrt(w), by Cauchy and Schwarz.
    """
    bits = _WORKING
    while True:
        with ctx.workprec(bits):
            weights = model.enclosures("weights")
            rates = model.enclosures("eigenvalues" if model.ends is None else "frequencies")
            unseen = (_FAINT / max(each.abs_upper() for each in _units(model, weighted))) ** 2
            if sum(each.rad() for each in weights) < unseen / 100:
                low, high = (sum(x < unseen for x in accumulate(each)) for each in (weights, weights[::-1]))
                if model.ends is None:  # a probability beats at the differences of the eigenvalues
                    return rates[-1] - rates[0], rates[-1 - high] - rates[low]
                return rates[-1], rates[-1 - high]
        bits *= 2


def _sums(model: Model, times: Sequence[Expr], weighted: bool, rates: str, wave: Wave) -> list[list[float]]:
    """For each time and mass, the sum over the modes of its share times wave(rate * time)."""
    spare = 0
    while True:
        shares = _shares(model, weighted, _WORKING + spare)
        size = max(_magnitude(each) for each in shares.entries())
        if size > _WIDEST:
            raise InputError("the true momenta of this chain overflow a float; plot the mass-weighted ones")
        bits = _WORKING + spare + max(size, 0)
        with ctx.workprec(bits):
            table = (_waves(model, times, bits, rates, wave) * (shares * 1)).tolist()
            if all(each.rad() < arb(2) ** -_ACCURACY for row in table for each in row):
                return [[0.0 if each.contains(0) else float(each) for each in row] for row in table]
        spare = 2 * spare + 32


def _magnitude(value: arb) -> int:
    """About log2 of the size of a ball."""
    mantissa, power = value.abs_upper().man_exp()
    return int(mantissa.bit_length() + power)


def _units(model: Model, weighted: bool) -> list[arb]:
    """What turns each mass-weighted momentum into the one that is drawn."""
    if weighted:
        return [arb(1)] * (model.N + 1)
    masses = model.enclosures("masses")
    return [(mass / masses[0]).sqrt() for mass in masses]


def _shares(model: Model, weighted: bool, accuracy: int) -> arb_mat:
    """Entry (n, i) is what mode n gives to the momentum of mass i at t = 0, as in (15)."""
    with ctx.workprec(accuracy):
        units = _units(model, weighted)
    accuracy += max(0, *map(_magnitude, units))
    modes = mode_balls(model, accuracy).tolist()
    with ctx.workprec(accuracy):
        return arb_mat([[row[0] * x * unit for x, unit in zip(row, units, strict=True)] for row in modes])


def _waves(model: Model, times: Sequence[Expr], bits: int, name: str, wave: Wave) -> arb_mat:
    """Entry (k, n) is wave(rate_n times[k]). A late time needs more bits, which the angle's size tells."""
    angle = max(map(_magnitude, model.enclosures(name))) + max(_magnitude(ball(t)) for t in times)
    with ctx.workprec(bits + max(angle, 0)):
        rates = model.enclosures(name)
        instants = map(ball, track(times, "times"))
        return arb_mat([[wave(each * t) for each in rates] for t in instants])
