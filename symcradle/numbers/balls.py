"""Rigorous enclosures of real SymPy numbers, in FLINT's ball arithmetic."""

from collections.abc import Iterator
from math import prod

from flint import arb, ctx, fmpq
from sympy import Abs, Expr, S, cos, exp, gamma, log, sin

from symcradle.errors import InputError
from symcradle.numbers.text import brief

_FUNCTIONS = {cos: arb.cos, sin: arb.sin, exp: arb.exp, log: arb.log, Abs: abs, gamma: arb.gamma}


def ball(value: Expr) -> arb:
    """An interval that contains ``value``, at FLINT's working precision."""
    if value.is_Rational:
        return arb(value.p) / arb(value.q)
    if value is S.Pi:
        return arb.pi()
    if value is S.Exp1:
        return arb.const_e()
    if value.is_Add:
        return sum(map(ball, value.args), arb(0))
    if value.is_Mul:
        return prod(map(ball, value.args), start=arb(1))
    if value.is_Pow:
        power = fmpq(value.exp.p, value.exp.q) if value.exp.is_Rational else ball(value.exp)
        return ball(value.base) ** power
    if value.func in _FUNCTIONS:
        return _FUNCTIONS[value.func](ball(value.args[0]))
    raise InputError(
        f"{brief(value)} is not a real number made of rationals, roots, pi, cos, sin, exp, log and gamma"
    )


def precisions(bits: int, doublings: int) -> Iterator[int]:
    """Working precisions to try in turn, each for a ``with flint.ctx.workprec`` block."""
    return (bits << doubling for doubling in range(doublings + 1))


def ball_sign(value: Expr, doublings: int) -> int | None:
    """The sign of a number, or None if no enclosure that was tried excludes zero."""
    for bits in precisions(64, doublings):
        with ctx.workprec(bits):
            enclosure = ball(value)
            if enclosure > 0 or enclosure < 0:
                return 1 if enclosure > 0 else -1
    return None


class BallField:
    """Stands in for an exact field, in code that neither tests for zero nor converts back."""

    __call__ = staticmethod(ball)
    constant = arb
