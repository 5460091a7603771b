"""The exact value of each function at a point, straight from its definition."""

from functools import lru_cache
from math import prod
from operator import add, mul

import sympy
from flint import fmpq, fmpz
from sympy import Expr, Integer, S, floor, gamma

from symcradle.errors import InputError
from symcradle.evaluation.balls import Ball, EndlessProduct, certain_sign, is_apart_from_zero
from symcradle.evaluation.flaws import Inconclusive, NotReal, NotWhole, Undefined
from symcradle.language.functions import FUNCTIONS
from symcradle.language.symbolic import any_root
from symcradle.numbers.balls import ball_sign
from symcradle.numbers.fields import field_of, is_field_value
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief, coprime_rational, rational

LONGEST = 200_000  # terms of a sum, or factors of a product
_TRANSCENDENTAL = (Ball, EndlessProduct, sympy.hyper, sympy.exp, S.Exp1, sympy.log, sympy.atan, sympy.asin)
_MOST_BITS = 50_000_000  # of a power
_LONGEST_BASIC = 1000  # factors of a q-Pochhammer symbol, whose digits grow as the square of that


def is_zero(value: Expr) -> bool:
    """Whether a number, or a function of the parameters, is exactly zero."""
    if value.is_Rational:
        return not value.p
    if value in (S.Infinity, S.NegativeInfinity):
        return False
    if value.is_Mul:
        return any(map(is_zero, value.args))
    if value.is_Pow and value.exp.is_Rational:
        return is_zero(value.base)
    if isinstance(value, gamma):
        return False
    if value is S.ImaginaryUnit:
        return False
    if not value.free_symbols and (value.has(*_TRANSCENDENTAL) or not is_field_value(value)):
        if is_apart_from_zero(value):
            return False
        if value.has(*_TRANSCENDENTAL):
            return _cancels(value)
    try:
        if is_field_value(value) and value.free_symbols:
            return not field_of([value])(value)
        if value.has(gamma, S.ImaginaryUnit) and (expanded := value.expand()) != value:
            return is_zero(expanded)
        if value.has(S.ImaginaryUnit) and not value.free_symbols:
            return all(map(is_zero, value.as_real_imag()))
    except InputError:
        raise Inconclusive from None
    return sign_of(value) == 0


def _cancels(value: Expr) -> bool:
    """No field holds these numbers, so only terms that are alike can be shown to cancel."""
    if value.expand() == 0:
        return True
    raise Inconclusive


def sign_of(value: Expr) -> int:
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    if value.has(*_TRANSCENDENTAL) and not value.free_symbols:
        return 0 if is_zero(value) else certain_sign(value)
    if value.has(S.ImaginaryUnit):
        raise Inconclusive
    try:
        # Only an algebraic number can be shown to be zero, so no other is worth many digits.
        found = sign(value) if value.free_symbols or is_field_value(value) else ball_sign(value, 5)
    except InputError:
        found = None
    if found is None:
        raise Inconclusive
    return found


def whole(value: Expr, what: str) -> int:
    if not value.is_Integer:
        raise NotWhole(
            f"{what} takes the value {brief(value)}, but must be an integer; use floor or a parity"
        )
    return int(value)


def span(low: int, high: int) -> range:
    if high - low > LONGEST:
        raise Inconclusive
    return range(low, high + 1)


def inverse(value: Expr) -> Expr:
    if is_zero(value):
        raise Undefined("divides by zero")
    return raised(value, -1) if value.is_Rational else 1 / value


def raised(base: Expr, times: int) -> Expr:
    if ((abs(base.p) | base.q).bit_length() - 1) * abs(times) > _MOST_BITS:
        raise Inconclusive
    return rational(fmpq(base.p, base.q) ** times)


def combined(operation: type, values: list[Expr]) -> Expr:
    """A sum or product, in FLINT if all of it is rational."""
    total, join = (fmpq(0), add) if operation is sympy.Add else (fmpq(1), mul)
    for each in values:
        if not each.is_Rational:
            return operation(*values)
        total = join(total, each.p if each.q == 1 else fmpq(each.p, each.q))
    return rational(total)


def factor_of(x: Expr, step: int, q: Expr | None) -> Expr:
    """One factor of (x)_n, or of (x; q)_n."""
    if q is None:
        return coprime_rational(x.p + step * x.q, x.q) if x.is_Rational else x + step
    if abs(step) > _LONGEST_BASIC:
        raise Inconclusive
    return 1 - x * (q if step >= 0 else inverse(q)) ** abs(step)


@lru_cache(maxsize=2000)
def series_of(
    upper: tuple[Expr, ...], lower: tuple[Expr, ...], argument: Expr, last: int, q: Expr | None
) -> Expr:
    if last < 0:
        raise Undefined("has a series that ends before its first term")
    terms, excess = [S.One], len(lower) + 1 - len(upper)
    for k in span(0, last - 1):
        below = inverse(
            combined(sympy.Mul, [factor_of(p, k, q) for p in (*lower, S.One if q is None else q)])
        )
        extra = [] if q is None else [(-(q**k)) ** excess]
        terms.append(
            combined(sympy.Mul, [terms[-1], below, argument, *extra, *(factor_of(p, k, q) for p in upper)])
        )
    return combined(sympy.Add, terms)


@lru_cache(maxsize=2000)
def _q_rising(x: Expr, q: Expr, count: int) -> Expr:
    found = combined(sympy.Mul, [factor_of(x, step, q) for step in span(min(count, 0), max(count, 0) - 1)])
    return found if count >= 0 else inverse(found)


def _q_binomial(n: int, k: int, q: Expr) -> Expr:
    """A polynomial in q, or in 1/q, and so without poles at q = 1 and q = -1."""
    if k < 0 or 0 <= n < k:
        return S.Zero
    if q in (1, -1):
        halves = S.Zero if k % 2 > n % 2 else call("binomial", S(n // 2), S(k // 2))
        return call("binomial", S(n), S(k)) if q == 1 else halves
    return _q_rising((q if n >= 0 else inverse(q)) ** abs(n - k + 1), q, k) / _q_rising(q, q, k)


@lru_cache(maxsize=300)
def gamma_of(z: Expr) -> Expr:
    if z.is_Integer and z <= 0:
        raise Undefined("has the factorial of a negative integer")
    shift = -floor(-z) - 1 if z.is_Rational else 0
    return gamma(z - shift) * _rising(z - shift, int(shift))


def _product(numbers: range) -> fmpz:
    """By halves, so that the factors of each multiplication are alike in size."""
    half = len(numbers) // 2
    return fmpz(prod(numbers)) if half < 16 else _product(numbers[:half]) * _product(numbers[half:])


def _rising(x: Expr, count: int) -> Expr:
    if count < 0:
        return inverse(_rising(x + count, -count))
    if x.is_Rational:
        steps = span(0, count - 1)
        return rational(fmpq(_product(range(x.p, x.p + x.q * len(steps), x.q)), fmpz(x.q) ** count))
    return sympy.Mul(*(x + step for step in span(0, count - 1)))


@lru_cache(maxsize=300)
def call(function: str, *values: Expr) -> Expr:
    match function, values:
        case "pi", ():
            return S.Pi
        case "rf", (x, count):
            return _rising(x, whole(count, "the length of a Pochhammer symbol"))
        case "binomial", (x, lower):
            count = whole(lower, "the lower entry of a binomial")
            return _rising(x - count + 1, count) / _rising(S.One, count) if count >= 0 else S.Zero
        case "qrf", (x, q, count):
            return _q_rising(x, q, whole(count, "the length of a q-Pochhammer symbol"))
        case "qbinomial", (n, k, q):
            return _q_binomial(whole(n, "the upper entry of a q-binomial"), whole(k, "its lower entry"), q)
        case "qnumber", (n, q):
            return _q_binomial(whole(n, "a q-number's argument"), 1, q)
        case "qfactorial", (n, q):
            if whole(n, "a q-factorial's argument") < 0:
                raise Undefined("has the factorial of a negative integer")
            return combined(sympy.Mul, [_q_binomial(t, 1, q) for t in span(1, int(n))])
        case "factorial" | "gamma", (z,):
            return gamma_of(z + int(function == "factorial"))
        case "KroneckerDelta", (x, y):
            return Integer(sign_of(x - y) == 0)
        case "Mod", (x, modulus):
            return x - modulus * floor(x * inverse(modulus))
        case "root", (square,):
            return any_root(square)
    row = FUNCTIONS[function]
    side = sign_of(row.margin(values[0])) if row.margin and not values[0].free_symbols else 1
    if side < 0 or (side == 0 and row.flaws[1:]):
        raise NotReal(row.flaws[0]) if side else Undefined(row.flaws[1])
    if (row.off_cut or not row.ball) and any(each.has(S.ImaginaryUnit) for each in values):
        raise Inconclusive
    return getattr(sympy, function)(*values)
