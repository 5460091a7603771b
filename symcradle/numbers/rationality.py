"""Whether a value is a rational number in disguise, without building a large field to find that it is not."""

from fractions import Fraction

from flint import arb, ctx
from sympy import Dummy, Expr, Rational, pi

from symcradle.numbers.balls import ball
from symcradle.numbers.fields import is_field_value, leaves_of, normal_form


def rational_value(value: Expr) -> Rational | None:
    """The rational number that the value equals, if it can be shown to equal one.

    >>> from sympy import sqrt
    >>> rational_value((2 + sqrt(8)) / (3 + sqrt(18))), rational_value(sqrt(1 + sqrt(2)) / sqrt(3))
    (2/3, None)
    """
    if value.is_Rational:
        return value
    if value.is_number and is_field_value(value) and not _has_pi(value) and _is_irrational(value):
        return None
    # What cancels with the radicals taken for symbols needs no number field.
    radicals = {leaf for leaf in leaves_of(value) if not leaf.is_Atom}
    for opaque in (radicals, {leaf for leaf in radicals if not is_field_value(leaf)}):
        if (found := normal_form(value.xreplace({leaf: Dummy() for leaf in opaque}))).is_Rational:
            return found
    return None


def _has_pi(value: Expr) -> bool:
    return any(leaf is pi for leaf in leaves_of(value))


def height(value: Expr) -> int:
    """An h such that an algebraic number is a quotient of algebraic integers with no conjugate past 2^h."""
    if value.is_Rational:
        return max(value.p.bit_length(), value.q.bit_length())
    if value.is_Pow and value.exp.is_Rational:
        return height(value.base) * (abs(value.exp.p) // value.exp.q + 1)
    return 1 + sum(height(part) + 1 for part in value.args)


def _is_irrational(value: Expr) -> bool:
    """True if a ball round an algebraic number holds no fraction whose denominator its height allows."""
    size = height(value)
    with ctx.workprec(6 * size + 64):
        enclosure = ball(value)
        if not enclosure.is_finite():
            return False
        mantissa, power = map(int, enclosure.mid().man_exp())
        nearest = (mantissa * Fraction(2) ** power).limit_denominator(2**size)
        return not enclosure.overlaps(arb(nearest.numerator) / nearest.denominator)
