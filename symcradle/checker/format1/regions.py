"""Regions cut out by linear inequalities in real and integer variables."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from .products import Poly, combine, require_small

REALS = ("omega", "m0", "alpha", "x", "c", "a")
INTEGERS = ("t", "ell", "k", "s", "i", "n", "j")  # t is the checker's own: it runs through a product
MONOMIALS = (*((name,) for name in REALS + INTEGERS), ())
MAX_PAIRS = 400

# The integer coefficients of MONOMIALS in a form f, and then 1 for f > 0 or 0 for f >= 0.
Row = tuple[int, ...]


def is_linear(poly: Poly) -> bool:
    return all(monomial in MONOMIALS for monomial in poly)


def is_integer(poly: Poly) -> bool:
    """Whether every coefficient and every variable is an integer."""
    return all(x.denominator == 1 and all(name in INTEGERS for name in m) for m, x in poly.items())


def row(form: Poly, strict: bool = False, sign: int = 1) -> Row:
    """sign * form >= 0, or > 0 if ``strict``."""
    return scaled(tuple(form.items()), strict, sign)


@lru_cache(maxsize=10_000)
def scaled(items: tuple, strict: bool, sign: int) -> Row:
    numbers, scale = [0] * len(MONOMIALS), sign * lcm(*(x.denominator for _, x in items))
    for monomial, x in items:
        numbers[MONOMIALS.index(monomial)] = int(x * scale)
    return tightened(numbers, strict)


def tightened(numbers: list[int], strict: int) -> Row:
    """Divide by the common factor. Among integers f > 0 is f - 1 >= 0, and the constant rounds down."""
    require_small(max(map(abs, numbers)))
    if any(numbers[: len(REALS)]):
        divisor = gcd(*numbers)
    else:
        numbers[-1] -= strict
        divisor, strict = gcd(*numbers[:-1]) or 1, 0
    return (*(numbers if divisor == 1 else [x // divisor for x in numbers]), int(strict))


def form_of(inequality: Row) -> Poly:
    return {monomial: x for monomial, x in zip(MONOMIALS, inequality, strict=False) if x}


@lru_cache(maxsize=10_000)
def is_empty(rows: frozenset[Row]) -> bool:
    """True only if no point satisfies the rows: positive combinations of them, tightened, reach -1 >= 0.

    This is Fourier-Motzkin elimination, with the real variables first.
    """
    bounds: dict[tuple[int, bool], set[Row]] = defaultdict(set)
    for each in rows:
        bounds[leading(each)].add(each)
    for column in range(len(MONOMIALS) - 1):
        lower, upper = bounds.get((column, True), ()), bounds.get((column, False), ())
        if len(lower) * len(upper) <= MAX_PAIRS:  # to drop rows is always safe
            for low in lower:
                for up in upper:
                    place, combined = eliminated(low, up, column)
                    bounds[place].add(combined)
    return (len(MONOMIALS) - 1, False) in bounds


@lru_cache(maxsize=10_000)
def leading(inequality: Row) -> tuple[int, bool]:
    """The first column that is not 0, and whether it is positive. The row 0 >= 0 counts as positive."""
    column = next((column for column, x in enumerate(inequality[:-2]) if x), len(MONOMIALS) - 1)
    return column, inequality[column] >= 0


@lru_cache(maxsize=10_000)
def eliminated(low: Row, up: Row, column: int) -> tuple[tuple[int, bool], Row]:
    numbers = [low[column] * y - up[column] * x for x, y in zip(low[:-1], up[:-1], strict=True)]
    combined = tightened(numbers, low[-1] | up[-1])
    return leading(combined), combined


@lru_cache(maxsize=10_000)
def forced_value(rows: frozenset[Row]) -> tuple[str, Poly] | None:
    """A variable that the rows force to equal a form in the others, and that form."""
    for each in sorted(rows):
        form = form_of(each)
        if not each[-1] and is_empty(rows | {row(form, strict=True)}):
            for name in REALS + INTEGERS:
                x = form.get((name,), 0)
                if x and (name in REALS or abs(x) == 1):  # an integer must stay an integer
                    return name, combine((1, {(name,): 1}), (Fraction(-1, x) if abs(x) > 1 else -x, form))
    return None


def substituted(form: Poly, name: str, value: Poly) -> Poly:
    x = form.get((name,), 0)
    return combine((1, form), (-x, {(name,): 1}), (x, value))
