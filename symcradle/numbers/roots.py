"""Square roots."""

from flint import fmpq
from sympy import Abs, Expr, Mul, pi, sqrt, sqrtdenest

from symcradle.numbers.fields import RATIONALS, is_field_value
from symcradle.numbers.text import rational


def rational_root(square: fmpq | None) -> fmpq | None:
    """The root of a rational number, if that is rational too."""
    return square.sqrt() if square is not None and (square.p * square.q).is_square() else None


def square_root(value: Expr) -> Expr:
    """The root of a value that is not negative, with its square factors taken out.

    >>> from sympy import Symbol
    >>> square_root(3 + 2 * sqrt(2)), square_root(4 * (Symbol("c") + 1) ** 2)
    (1 + sqrt(2), 2*Abs(c + 1))
    """
    if value.is_Rational:
        exact = rational_root(RATIONALS(value))
        return sqrt(value) if exact is None else rational(exact)
    if value.is_number:  # with pi, denesting may leave a sum of roots that no field contains
        root = sqrtdenest(sqrt(value))
        return sqrt(value) if value.has(pi) and not is_field_value(root) else root
    content, rest = value.as_coeff_Mul()  # apart, or 4 (x + 1) would have the root sqrt(4 x + 4)
    outside, inside = [], []
    for base, power in (factor.as_base_exp() for factor in Mul.make_args(rest if content > 0 else -rest)):
        if power.is_even:
            outside.append((Abs(base, evaluate=False) if base.is_real is None else Abs(base)) ** (power / 2))
        else:
            inside.append(base**power)
    return square_root(abs(content)) * (Mul(*outside) * sqrt(Mul(*inside)))


def without_abs(value: Expr) -> Expr:
    """The value up to its sign, with the bars taken off each factor that has them."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(value))
    return Mul(*((b.args[0] if isinstance(b, Abs) and e.is_Integer else b) ** e for b, e in powers))
