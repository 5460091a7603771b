"""Certified enclosures of values, in Arb's complex balls. Disjoint ones refute, and others prove nothing."""

from collections.abc import Mapping
from contextlib import suppress
from math import prod

import sympy
from flint import acb, arb, ctx, fmpq
from sympy import Expr, Float, Function, Rational, S, Symbol

from symcradle.evaluation.flaws import Inconclusive
from symcradle.language.functions import FUNCTIONS

BITS, DIGITS = 200, 50
_ROWS = {getattr(sympy, name): row for name, row in FUNCTIONS.items() if row.ball}
_CONSTANTS = {S.Pi: acb.pi, S.Exp1: lambda: acb(1).exp(), S.ImaginaryUnit: lambda: acb(0, 1)}
_MOST_FACTORS = 5000


class Ball(Function):
    """A real number of which only a middle and a radius are known. The third argument tells two apart."""

    is_real = True

    @staticmethod
    def of(enclosed: acb, name: str) -> Expr:
        if not enclosed.is_finite():
            raise Inconclusive
        real, imaginary = (
            S.Zero
            if part.is_zero()
            else Ball(_rational(part.mid()), _rational(part.rad()), hash((name, place)))
            for place, part in enumerate((enclosed.real, enclosed.imag))
        )
        return real + S.ImaginaryUnit * imaginary

    def _eval_evalf(self, precision: int) -> None:
        """SymPy is not to decide anything by its middle."""


class EndlessProduct(Function):
    """(a; q) with infinitely many factors."""


def _rational(exact: arb) -> Rational:
    number = exact.fmpq()
    return Rational(int(number.p), int(number.q))


def enclosure(value: Expr, at: Mapping[Symbol, acb] | None = None, is_analytic: bool = False) -> acb:
    """A ball that holds the value. For an integral, ``is_analytic`` makes it infinite on a branch cut."""

    def ball(x: Expr) -> acb:
        if x.is_Rational:
            return acb(fmpq(x.p, x.q))
        if x.is_Add or x.is_Mul:
            return sum(map(ball, x.args), acb(0)) if x.is_Add else prod(map(ball, x.args), start=acb(1))
        if x.is_Pow:
            return (
                ball(x.base) ** x.exp.p
                if x.exp.is_Integer
                else _power(ball(x.base), ball(x.exp), is_analytic)
            )
        if at and x in at:
            return at[x]
        if x in _CONSTANTS:
            return _CONSTANTS[x]()
        if isinstance(x, Ball):
            return acb(arb(fmpq(x.args[0].p, x.args[0].q), fmpq(x.args[1].p, x.args[1].q)))
        if isinstance(x, EndlessProduct):
            return _endless_product(*map(ball, x.args))
        if isinstance(x, sympy.hyper):
            return _hypergeometric(list(map(ball, x.ap)), list(map(ball, x.bq)), ball(x.argument))
        if (row := _ROWS.get(x.func)) and not (x.func is sympy.Abs and x.has(S.ImaginaryUnit)):
            z = ball(x.args[0])
            is_cut = is_analytic and row.off_cut and not row.off_cut(z)
            return acb("nan") if is_cut else getattr(z, row.ball)()
        raise Inconclusive

    return ball(value)


def _power(base: acb, exponent: acb, is_analytic: bool) -> acb:
    if not is_analytic and base.contains(0) and exponent.imag.is_zero() and exponent.real > 0:
        size = arb(0, (base.abs_upper() ** exponent.real).upper()) if not base.is_zero() else arb(0)
        return acb(size, size)
    return base.pow(exponent, analytic=is_analytic)


def _hypergeometric(upper: list[acb], lower: list[acb], z: acb) -> acb:
    """Within its circle of convergence; Gauss's function also as it is continued to the left of that."""
    if (len(upper), len(lower)) == (2, 1) and z.real < 1:
        return z.hypgeom_2f1(*upper, *lower)
    if len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and abs(z) < 1):
        return z.hypgeom(upper, lower)
    return acb("nan")


def _endless_product(a: acb, q: acb) -> acb:
    """Factors 1 - a_k with sum |a_k| = s < 1/2 have a product within 2s of 1."""
    if not abs(q) < 1:
        return acb("nan")
    found, small = acb(1), arb(2) ** -BITS
    for _ in range(_MOST_FACTORS):
        if abs(a) < small:
            break
        found, a = found * (1 - a), a * q
    rest = abs(a) / (1 - abs(q))
    error = arb(0, (2 * rest).upper())
    is_real = found.imag.is_zero() and a.imag.is_zero() and q.imag.is_zero()
    return found * (1 + acb(error, 0 if is_real else error)) if rest < 0.5 else acb("nan")


def is_apart_from_zero(value: Expr) -> bool:
    with ctx.workprec(BITS), suppress(Inconclusive):
        return bool((found := enclosure(value)).is_finite() and not found.contains(0))
    return False


def certain_sign(value: Expr) -> int:
    """That of a real number, if a ball shows it."""
    with ctx.workprec(BITS):
        found = enclosure(value)
    if not (found.imag.is_zero() and (found.real > 0 or found.real < 0)):
        raise Inconclusive
    return 1 if found.real > 0 else -1


def agreeing_digits(left: Expr, right: Expr) -> int:
    """To how many digits two values are certain to agree; to how many decimals, if they are small."""
    with ctx.workprec(BITS), suppress(Inconclusive):
        x, y = enclosure(left), enclosure(right)
        if not (x.is_finite() and y.is_finite()):
            return 0
        size = arb(1) if x.contains(0) or y.contains(0) else x.abs_lower()
        error = (x - y).abs_upper() / size
        return next((digits for digits in range(DIGITS, 0, -1) if error < arb(10) ** -digits), 0)
    return 0


def as_shown(value: Expr) -> Expr:
    """A value with no exact form as a decimal, with no more digits than are certain."""
    if not value.has(Ball, EndlessProduct, sympy.hyper) or value.free_symbols:
        return value
    with ctx.workprec(BITS):
        if not (found := enclosure(value)).is_finite():
            return value
        parts = [
            S.Zero
            if x.contains(0)
            else Float(_rational(x.mid()), max(1, min(15, x.rel_accuracy_bits() * 3 // 10)))
            for x in (found.real, found.imag)
        ]
    return parts[0] + S.ImaginaryUnit * parts[1]
