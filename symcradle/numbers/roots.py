"""Square roots, and the roots of a polynomial that have a closed form."""

from collections.abc import Sequence

from flint import fmpq_poly
from sympy import Abs, Add, Dummy, Expr, Mul, Poly, S, fraction, pi, sqrt, sqrtdenest

from symcradle.numbers.fields import RATIONALS, FunctionField, field_of, is_field_value
from symcradle.numbers.text import rational


def square_root(value: Expr) -> Expr:
    """The root of a value that is not negative, with its square factors taken out.

    >>> from sympy import Symbol
    >>> square_root(3 + 2 * sqrt(2)), square_root(4 * (Symbol("c") + 1) ** 2)
    (1 + sqrt(2), 2*Abs(c + 1))
    """
    if value.is_Rational:
        top, bottom = RATIONALS(value).p, RATIONALS(value).q
        return S(int(top.isqrt())) / int(bottom.isqrt()) if (top * bottom).is_square() else sqrt(value)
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


def simple_roots(coefficients: Sequence[Expr]) -> list[Expr]:
    """Candidates for the roots that are rational functions of the symbols, or quadratic surds.

    With algebraic coefficients, the roots of the conjugate polynomials are among the candidates.
    """
    if all(each.is_Rational for each in coefficients):
        _, found = fmpq_poly([RATIONALS(each) for each in coefficients]).factor()
        factors = [list(map(rational, factor.coeffs())) for factor, _ in found if factor.degree() <= 2]
    else:
        x = Dummy()
        whole = Add(*(each * x**power for power, each in enumerate(coefficients)))
        field = field_of([whole])
        assert isinstance(field, FunctionField)
        numerator, _ = fraction(field.to_sympy(field.norm(field(whole))))
        bases = (factor.as_base_exp()[0] for factor in Mul.make_args(numerator))
        factors = [Poly(base, x).all_coeffs()[::-1] for base in bases if base.has(x)]
    roots = [-factor[0] / factor[1] for factor in factors if len(factor) == 2]
    for c, b, a in (factor for factor in factors if len(factor) == 3):
        if all(each.is_Rational for each in (a, b, c)) and (discriminant := b * b - 4 * a * c) > 0:
            roots += [(-b + direction * sqrt(discriminant)) / (2 * a) for direction in (1, -1)]
    return roots
