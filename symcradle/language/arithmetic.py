"""SymPy's operations, each of which first estimates its result and refuses one past the limit ``digits``.

SymPy evaluates as it builds, so 9**9**9 has to be stopped before it is handed over.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpz
from sympy import Add, Expr, Mul, Pow, S, binomial, factorial, gamma

from symcradle.errors import InputError
from symcradle.numbers.special import Pochhammer
from symcradle.numbers.text import rational
from symcradle.runtime.limits import limit, remedy, require_within

_ROOT_SHARE = 100  # SymPy tries to factor what is under a root, so that gets this fraction of the digits
_HUGE = 100  # a logarithm past which every estimate is simply too large


class _Size(NamedTuple):
    """Bounds on an expression once it is multiplied out."""

    degree: float
    digits: float  # of the sum of its coefficients
    log_terms: float


def add(terms: Sequence[Expr]) -> Expr:
    denominator = fmpz(1)
    for term in terms:
        if (q := term.as_coeff_Mul()[0].q) != 1:
            denominator = denominator.lcm(q)
            require_within("digits", _log(int(denominator)), "this sum")
    return Add(*terms)


def multiply(factors: Sequence[Expr]) -> Expr:
    if len(factors) == 1:
        return factors[0]
    top = bottom = 0.0
    roots = []
    for factor in (each for product in factors for each in Mul.make_args(product)):
        if factor.is_Rational:
            top, bottom = top + _log(factor.p), bottom + _log(factor.q)
        elif factor.is_Pow and factor.base.is_Rational and factor.exp.is_Rational:
            roots.append(factor)
    require_within("digits", max(top, bottom), "this product")
    if len(roots) > 1:
        order = math.lcm(*(root.exp.q for root in roots))
        _require_small_root(sum(_size(root.base).digits for root in roots) * _magnitude(order - 1))
    return Mul(*factors)


def power(base: Expr, exponent: Expr, typed: int = 1) -> Expr:
    """base**exponent. What it multiplies out to may be ``typed`` times the limit, for long saved values."""
    if base.is_number and exponent.could_extract_minus_sign() and base.is_zero:
        raise InputError("it divides by zero")
    if exponent.is_Integer and (abs(exponent.p) <= 1 or base in (S.One, S.NegativeOne)):
        return Pow(base, exponent)
    if base.is_Symbol and exponent.is_Integer:
        require_within("digits", abs(exponent.p), "this power")
        return Pow(base, exponent)
    size = _power_size(base, exponent)
    require_within("digits", max(size.digits, size.degree), "this power")
    require_within("digits", _from_log(size.log_terms) * max(size.digits, 1) / typed, "this power")
    if exponent.is_number and not exponent.is_Integer:
        if base.is_number and base.is_negative:
            raise InputError("this root of a negative number is not real")
        coefficient = base.as_coeff_Mul()[0]
        order = exponent.q if exponent.is_Rational else 2
        _require_small_root(_size(coefficient).digits * (1 if _is_plain_root(base, exponent) else order - 1))
    value = Pow(base, exponent)
    if base is S.Zero and value.has(S.ComplexInfinity, S.NaN):
        raise InputError("it divides by zero")
    return value


def rising(x: Expr, k: Expr) -> Expr:
    _require_short_product(x, k, "this Pochhammer symbol")
    if k.is_Integer and k < 0:
        return rising(x + k, -k) ** -1
    if k.is_Integer and k > 0 and x.is_Rational:
        return rational(math.prod((fmpq(x.p, x.q) + step for step in range(k)), start=fmpq(1)))
    if k.is_Integer and k > 0:
        return Mul(*(x + step for step in range(k)))
    return Pochhammer(x, k)


def choose(n: Expr, k: Expr) -> Expr:
    if n.is_Integer and k.is_Integer and 0 <= k <= n:
        k = min(k, n - k)
    elif k.is_number and not k.is_Integer:  # SymPy turns to the gamma function
        _require_short_product(S.One, n, "this binomial")
    # SymPy leaves a binomial with a symbol above as it is.
    _require_short_product(n if n.is_number else S.One, k, "this binomial")
    if n.is_negative and n.is_integer and k.free_symbols and not k.is_integer:  # SymPy would call it infinite
        return S.NegativeOne**k * binomial(k - n - 1, k)
    if n.is_number and not n.is_Rational and k.is_Integer and k > 0:
        return rising(n - k + 1, k) / factorial(k)
    return binomial(n, k)


def _growing(function: Callable[[Expr], Expr]) -> Callable[[Expr], Expr]:
    def bounded(x: Expr) -> Expr:
        _require_short_product(S.One, x, "this factorial")
        return function(x)

    return bounded


bounded_factorial, bounded_gamma = _growing(factorial), _growing(gamma)


def _is_plain_root(base: Expr, exponent: Expr) -> bool:
    return base.is_Integer and exponent.is_Rational and exponent.p == 1


def _require_small_root(digits: float) -> None:
    if digits * _ROOT_SHARE > limit("digits"):
        raise InputError(
            f"the number under this root is past 1/{_ROOT_SHARE} of the limit digits = {limit('digits')}; "
            + remedy("digits")
        )


def _require_short_product(x: Expr, k: Expr, what: str) -> None:
    """Bound x (x + 1) ... (x + k - 1). Of a symbolic k only the constant term can be multiplied out."""
    constant = k if k.is_number else k.as_coeff_Add()[0]
    count = _reach(constant)
    digits = count * (max(_size(x).digits, math.log10(count + 1)) + (x.is_Rational and _log(x.q)))
    require_within("digits", digits if x.is_Rational else digits * count / 10, what)


def _log(number: int) -> float:
    return math.log10(abs(number) or 1)


def _from_log(logarithm: float) -> float:
    return 10.0 ** min(logarithm, _HUGE)


def _magnitude(number: int) -> float:
    return _from_log(_log(number))


def _reach(exponent: Expr) -> float:
    """How large an exponent or a count is, with its symbols set to 1."""
    if exponent.is_Rational:
        return _from_log(_log(exponent.p) - _log(exponent.q))
    return _from_log(_size(exponent).digits)


def _power_size(base: Expr, exponent: Expr) -> _Size:
    size, times = _size(base), _reach(exponent)
    degree, symbols = size.degree * times, len(base.free_symbols)
    dense = sum(math.log10(degree / place + 1) for place in range(1, symbols + 1))
    return _Size(degree, size.digits * times, min(size.log_terms * times, dense))


@lru_cache(maxsize=1024)
def _size(expression: Expr) -> _Size:
    if expression.is_Rational:
        return _Size(0, max(_log(expression.p), _log(expression.q)), 0)
    if expression.is_Pow:
        return _power_size(*expression.args)
    if not expression.args:
        return _Size(0, 0.5, 0) if expression.is_number else _Size(1, 0, 0)
    degrees, digits, log_terms = zip(*map(_size, expression.args), strict=True)
    if expression.is_Mul:
        return _Size(sum(degrees), sum(digits), sum(log_terms))
    if isinstance(expression, factorial | gamma) and expression.is_number:
        return _Size(0, _from_log(digits[0]) * digits[0], 0)
    spread = math.log10(len(degrees))
    return _Size(max(degrees), max(digits) + spread, max(log_terms) + spread)
