"""The order in which terms and factors are written. Nothing here changes a value."""

from functools import lru_cache
from typing import NamedTuple

from sympy import (
    Add,
    Expr,
    FallingFactorial,
    Integer,
    Mul,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    default_sort_key,
    factorial,
)

from symcradle.notation import Quantity
from symcradle.numbers.monomials import ordered_terms
from symcradle.numbers.special import TerminatingSeries
from symcradle.qseries import qrf

_INDICES = ("N", "n", "i", "k", "s", "ell", "j")
_UNITS = ("omega", "m0")
_PRODUCTS = (factorial, RisingFactorial, FallingFactorial, binomial, qrf)
# The kinds of factor, from left to right.
_RATIONAL, _POCHHAMMER, _NAMED, _FUNCTION, _SERIES, _CASES = range(6)


class Abbreviation(Symbol):
    """The name of a long factor, which stands after the short ones."""


class Factor(NamedTuple):
    base: Expr
    exponent: Expr = S.One


class Fraction(NamedTuple):
    """Factors over factors. Either side may be empty."""

    top: list[Factor]
    bottom: list[Factor]


def is_negative(term: Expr) -> bool:
    """Whether a term is written with a minus sign."""
    number = term.as_coeff_Mul()[0]
    return bool(number.p < 0 if number.is_Rational else number.is_extended_negative)


def terms(total: Add) -> list[Expr]:
    """The terms of a sum, led by a positive one where that is natural.

    >>> from symcradle.symbols import N, c, j, n
    >>> terms(c - j + n - 1), terms(-N + 2 * n), terms(-N - c + 1)
    ([n, -j, -1, c], [2*n, -N], [1, -N, -c])
    """
    if all(map(_is_linear, total.args)):
        return _linear_terms(total)
    ordered = sorted(ordered_terms(total), key=lambda term: term.has(Piecewise))
    return ordered[::-1] if is_negative(ordered[0]) and not is_negative(ordered[-1]) else ordered


def is_index(term: Expr) -> bool:
    """Whether a term is a rational multiple of a size or an index."""
    letter = term.as_coeff_Mul(rational=True)[1]
    return letter.is_Symbol and letter.name in _INDICES


def _is_linear(term: Expr) -> bool:
    """A number, or a number times distinct symbols of which at most one is not in a denominator."""
    parts = [part.as_base_exp() for part in Mul.make_args(term) if not part.is_Number]
    exponents = [exponent for _, exponent in parts]
    simple = all(base.is_Symbol and exponent in (1, -1) for base, exponent in parts)
    return simple and exponents.count(1) <= 1


def _linear_terms(total: Add) -> list[Expr]:
    def key(term: Expr) -> tuple[object, ...]:
        letter = term.as_coeff_Mul()[1]
        place = _INDICES.index(letter.name) if is_index(term) else 0
        return not letter.is_Symbol, is_negative(term), place, default_sort_key(letter)

    ordered = sorted(total.args, key=key)
    indices = [term for term in ordered if is_index(term)]
    numbers = [term for term in ordered if term.is_Number]
    others = [term for term in ordered if not (term.is_Number or is_index(term))]
    for choice in (indices + numbers + others) if indices else [], others + indices + numbers:
        if choice and not is_negative(choice[0]):
            return choice
    if numbers and not is_negative(numbers[0]):
        return numbers + indices + others
    return sorted(indices + others + numbers, key=is_negative)


def fractions(product: Expr, *, absorb: bool = True) -> tuple[bool, list[Fraction]]:
    """A product as a minus sign or none, and fractions side by side, one for each kind of factor.

    With ``absorb``, a minus sign goes into a factor that can take it: -c (c - 1) becomes c (1 - c).
    """
    coefficient, parts = S.One, list(Mul.make_args(product))
    if parts[0].is_Number:
        coefficient = parts.pop(0)
    negative = is_negative(coefficient)
    factors = [Factor(*part.args) if part.is_Pow else Factor(part) for part in parts]
    factors.sort(key=_factor_key)
    if negative and absorb:
        negative = not _absorb_minus(factors)
    size = -coefficient if is_negative(coefficient) else coefficient
    top, bottom = (Integer(size.p), Integer(size.q)) if size.is_Rational else (size, S.One)
    groups = {(_RATIONAL, S.One): Fraction(*([] if n is S.One else [Factor(n)] for n in (top, bottom)))}
    for base, exponent in factors:
        group = groups.setdefault(_group(base), Fraction([], []))
        if is_negative(exponent):
            group.bottom.append(Factor(base, -exponent))
        else:
            group.top.append(Factor(base, exponent))
    return negative, _merged(groups)


def _absorb_minus(factors: list[Factor]) -> bool:
    """Negate the sum that gains most by it, if there is one with an odd exponent and a negative term."""
    candidates = [
        place
        for place, (base, exponent) in enumerate(factors)
        if base.is_Add and exponent.is_Integer and exponent.is_odd and any(map(is_negative, base.args))
    ]
    if candidates:
        place = max(candidates, key=lambda place: _gain(factors[place].base))
        factors[place] = Factor(Add(*(-term for term in factors[place].base.args)), factors[place].exponent)
    return bool(candidates)


def _gain(total: Add) -> tuple[float, bool]:
    return sum(map(is_negative, total.args)) / len(total.args), is_negative(total.as_coeff_Add()[0])


@lru_cache(maxsize=1024)
def _kind(base: Expr) -> int:
    if base.has(Piecewise):
        return _CASES
    if base.has(TerminatingSeries, Sum, Product):
        return _SERIES
    if base.has(Quantity):
        return _NAMED
    if isinstance(base, RisingFactorial) and base.args[1].is_Integer:
        return _RATIONAL
    if base.has(*_PRODUCTS):
        return _POCHHAMMER
    return _FUNCTION if base.is_Function else _RATIONAL


def _group(base: Expr) -> tuple[int, Expr]:
    """The kind of a factor and, for a Pochhammer symbol, its length. Each group is one fraction."""
    has_length = isinstance(base, factorial | RisingFactorial | qrf) and _kind(base) != _RATIONAL
    return _kind(base), base.args[-1] if has_length else S.One


def _factor_key(factor: Factor) -> tuple[object, ...]:
    base = factor.base
    kind, length = _group(base)
    rank: tuple[object, ...]
    if base.is_number:
        rank = 0, not base.is_Number, base.is_Add
    elif isinstance(base, Abbreviation | Mul):
        rank = 6, 0
    elif isinstance(base, Symbol):
        rank = 1, _UNITS.index(base.name) if base.name in _UNITS else len(_UNITS)
    elif isinstance(base, RisingFactorial):
        rank = 5 if kind == _RATIONAL else 3, len(Add.make_args(base.args[0]))
    elif isinstance(base, qrf):  # those that can share a bracket stand together
        rank = 3, 0, abs(factor.exponent) == 1, default_sort_key(base.args[1])
    elif isinstance(base, Piecewise):
        rank = 6, -len(base.free_symbols)  # the factor of the deformation comes last
    elif base.is_Add:
        rank = 4, len(base.args)
    else:
        rank = 2 if isinstance(base, factorial) else 5, 0
    runs = any(symbol.name not in ("N", "j") for symbol in length.free_symbols)
    return kind, runs, default_sort_key(length), rank, default_sort_key(base)


def _merged(groups: dict[tuple[int, Expr], Fraction]) -> list[Fraction]:
    """Join neighbours, so that no fraction has a needless 1 on top and no number stands before one."""
    merged: list[Fraction] = []
    for (kind, _), group in groups.items():
        if merged and kind < _SERIES:
            last = merged[-1]
            lone_number = not last.bottom and all(base.is_number for base, _ in last.top)
            fills_top = not last.top and (kind < _FUNCTION or not last.bottom)
            if lone_number or fills_top or not group.top:
                merged[-1] = Fraction(last.top + group.top, last.bottom + group.bottom)
                continue
        merged.append(group)
    return [group for group in merged if group.top or group.bottom] or [Fraction([Factor(S.One)], [])]
