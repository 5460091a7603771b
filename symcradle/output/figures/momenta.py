"""The momenta after a kick, at many times at once, certified and then rounded to floats."""

from collections.abc import Sequence

from flint import arb, arb_mat, ctx
from sympy import Expr

from symcradle.chains.model import Model
from symcradle.chains.modes import mode_balls
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.runtime.progress import track

_ACCURACY = 60  # bits, relative to the kick: a little more than a float holds
_WORKING = 96
_WIDEST = 960  # momenta up to 2**_WIDEST fit a float with room to spare


def momenta(model: Model, times: Sequence[Expr], weighted: bool) -> list[list[float]]:
    """Row k holds the momenta at times[k], after a unit kick to mass 0. Each is enclosed within 2**-60.

    Finding the modes loses about N bits, and adding them up loses next to none. So the modes are found
    once at high precision, and the sums, which are most of the work, run at low precision.
    """
    spare = 0
    while True:
        shares = _shares(model, weighted, _WORKING + spare)
        size = max(_magnitude(each) for each in shares.entries())
        if size > _WIDEST:
            raise InputError("the true momenta of this chain overflow a float; plot the mass-weighted ones")
        bits = _WORKING + spare + max(size, 0)
        with ctx.workprec(bits):
            table = (_cosines(model, times, bits) * (shares * 1)).tolist()
            if all(each.rad() < arb(2) ** -_ACCURACY for row in table for each in row):
                return [[0.0 if each.contains(0) else float(each) for each in row] for row in table]
        spare = 2 * spare + 32


def _magnitude(value: arb) -> int:
    """About log2 of the size of a ball."""
    mantissa, power = value.abs_upper().man_exp()
    return int(mantissa.bit_length() + power)


def _shares(model: Model, weighted: bool, accuracy: int) -> arb_mat:
    """Entry (n, i) is what mode n gives to the momentum of mass i at t = 0, as in (15)."""
    with ctx.workprec(accuracy):
        masses = model.enclosures("masses")
        units = [arb(1) if weighted else (mass / masses[0]).sqrt() for mass in masses]
    accuracy += max(0, *map(_magnitude, units))
    modes = mode_balls(model, accuracy).tolist()
    with ctx.workprec(accuracy):
        return arb_mat([[row[0] * x * unit for x, unit in zip(row, units, strict=True)] for row in modes])


def _cosines(model: Model, times: Sequence[Expr], bits: int) -> arb_mat:
    """Entry (k, n) is cos(omega_n times[k]). A late time needs more bits, which the angle's size tells."""
    angle = max(map(_magnitude, model.enclosures("frequencies"))) + max(_magnitude(ball(t)) for t in times)
    with ctx.workprec(bits + max(angle, 0)):
        frequencies = model.enclosures("frequencies")
        instants = map(ball, track(times, "times"))
        return arb_mat([[(each * t).cos() for each in frequencies] for t in instants])
