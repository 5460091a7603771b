"""Read SymPy's polynomials and their products from their structure, without its slow assumptions."""

from functools import lru_cache
from typing import NamedTuple

from sympy import Add, Expr, Mul, Rational, S, Symbol, cos, sin

_FEW_WAVES = 8


class Power(NamedTuple):
    base: Expr
    exponent: int
    whole: Expr


Powers = list[Power]


def split(product: Expr) -> tuple[Rational, Powers] | None:
    """A rational and integer powers of plain symbols and of sums, or None for anything else."""
    number, *factors = Mul.make_args(product)
    if not number.is_Rational:
        number, factors = S.One, [number, *factors]
    elif factors and number.p in (0, number.q):  # a 0 or 1 that was left unevaluated
        return None
    powers = []
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        is_whole = exponent.is_Integer and not (factor.is_Pow and exponent.p in (0, 1))
        if not (is_whole and type(base) in (Symbol, Add) and base.is_commutative):
            return None
        powers.append(Power(base, exponent.p, factor))
    return number, powers


def _monomials(total: Add) -> list[dict[Symbol, int]] | None:
    found = []
    for term in total.args:
        if (parts := split(term)) is None:
            return None
        found.append({base: exponent for base, exponent, _ in parts[1] if base.is_Symbol and exponent > 0})
        if len(found[-1]) < len(parts[1]):
            return None
    return found


def is_polynomial(total: Add) -> bool:
    """Whether a sum is an expanded polynomial in plain symbols, with rational coefficients."""
    return _monomials(total) is not None


def ordered_terms(total: Add) -> list[Expr]:
    """``total.as_ordered_terms()``, which for a polynomial is the lexicographic order of its monomials.

    A long sum of cosines goes by their angles instead, since SymPy would evaluate every term.

    >>> from symcradle.symbols import a, c
    >>> ordered_terms(c**3 + a * c - a**2 + 1)
    [-a**2, a*c, c**3, 1]
    """
    if len(total.args) > 2 and (monomials := _monomials(total)):  # SymPy has a rule of its own for two
        letters = sorted({letter for each in monomials for letter in each}, key=Symbol.sort_key)
        terms = {
            tuple(each.get(letter, 0) for letter in letters): term
            for each, term in zip(monomials, total.args, strict=True)
        }
        if len(terms) == len(total.args):
            return [terms[degrees] for degrees in sorted(terms, reverse=True)]
    if len(total.args) > _FEW_WAVES and 2 * sum(map(bool, map(_waves, total.args))) > len(total.args):
        return sorted(total.args, key=_by_waves)
    return list(total.as_ordered_terms())


def _waves(term: Expr) -> list[Expr]:
    return [factor for factor in Mul.make_args(term) if isinstance(factor, cos | sin)]


def _by_waves(term: Expr) -> list[tuple[str, float, str]]:
    return list(map(_place, _waves(term)))


@lru_cache(maxsize=1024)
def _place(wave: Expr) -> tuple[str, float, str]:
    size, rest = wave.args[0].as_coeff_Mul()
    return str(rest), float(size), type(wave).__name__
