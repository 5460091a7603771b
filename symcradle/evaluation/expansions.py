"""The first terms of a value in powers of h, as h falls to 0. Coefficients are exact, and powers rational."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import sympy
from sympy import Dummy, Expr, Function, Mul, Rational, S, binomial, factorial, gamma, log

from symcradle.evaluation.balls import EndlessProduct
from symcradle.evaluation.flaws import Inconclusive, NotReal
from symcradle.evaluation.functions import is_zero, sign_of

h = Dummy("h", positive=True)
LOG_H = Dummy("L", real=True)  # it may stand in a coefficient
DEPTH = 7  # how far past its leading power an expansion goes
_MOST_TERMS = 24


class Rest(Function):
    """Rest(x, m) is a power series in x that starts with x^m or later."""

    def fdiff(self, argindex: int = 1) -> Expr:
        return Rest(self.args[0], self.args[1] - 1)


@dataclass(frozen=True)
class Expansion:
    """The sum of coefficient times h^power, with an error of the size of h^order, up to logarithms."""

    terms: dict[Rational, Expr]
    order: Expr = S.Infinity

    @staticmethod
    def of(terms: dict[Rational, Expr], order: Expr = S.Infinity) -> "Expansion":
        tidy = ((power, x if x.is_Rational else x.expand()) for power, x in terms.items() if power < order)
        kept = sorted((each for each in tidy if each[1] != 0), key=lambda each: each[0])
        for place, (power, _) in enumerate(kept):
            if place == _MOST_TERMS or power >= kept[0][0] + DEPTH:
                return Expansion(dict(kept[:place]), power)
        return Expansion(dict(kept), order)

    @property
    def start(self) -> Expr:
        return min(self.terms, default=self.order)

    def __add__(self, other: "Expansion") -> "Expansion":
        both = {power: self.terms.get(power, S.Zero) + x for power, x in other.terms.items()}
        return Expansion.of(self.terms | both, min(self.order, other.order))

    def __mul__(self, other: "Expansion") -> "Expansion":
        order, found = min(self.order + other.start, other.order + self.start), dict[Rational, Expr]()
        for first, x in self.terms.items():
            for second, y in other.terms.items():
                if (power := first + second) < order:
                    found[power] = found.get(power, S.Zero) + x * y
        return Expansion.of(found, order)

    def times(self, number: Expr, power: Expr = S.Zero) -> "Expansion":
        return Expansion.of({each + power: x * number for each, x in self.terms.items()}, self.order + power)

    def leading(self) -> tuple[Rational, Expr, "Expansion"]:
        """The power p, the coefficient c and the small u for which it is c h^p (1 + u)."""
        for power, x in self.terms.items():
            if x.has(LOG_H):
                break
            if not is_zero(x):
                later = Expansion({each: y for each, y in self.terms.items() if each > power}, self.order)
                return power, x, later.times(1 / x, -power)
        raise Inconclusive

    def split(self) -> tuple[Expr, "Expansion"]:
        """Its value at 0, if that is finite or a logarithm, and the small rest."""
        if self.order <= 0 or not all(is_zero(x) for power, x in self.terms.items() if power < 0):
            raise Inconclusive
        return self.terms.get(S.Zero, S.Zero), Expansion(
            {p: x for p, x in self.terms.items() if p > 0}, self.order
        )

    def into(self, coefficients: Iterator[Expr]) -> "Expansion":
        """A power series at this small argument."""
        found, power = constant(next(coefficients)), self
        for _ in range(DEPTH):
            found, power = found + power.times(next(coefficients)), power * self
            if power.start >= DEPTH:
                break
        return found + Expansion({}, power.start)


def constant(value: Expr) -> Expansion:
    return Expansion.of({S.Zero: value})


def _taylor(coefficient: Callable[[int], Expr]) -> Iterator[Expr]:
    return map(coefficient, count())


def expansion(value: Expr) -> Expansion:
    """
    >>> expansion((1 + 2 * h) ** (1 / h)).terms[S.Zero]
    exp(2)
    """
    if not value.has(h):
        return constant(value)
    if value == h:
        return Expansion({S.One: S.One})
    if value.is_Add:
        return sum(map(expansion, value.args), Expansion({}))
    found, exponent = constant(S.One), Expansion({})
    for factor in Mul.make_args(value):
        base, times = factor.as_base_exp()
        if times.has(h):
            exponent += expansion(times) * _logarithm(expansion(base))
        elif isinstance(base, gamma) and (z := expansion(base.args[0])).start < 0:
            exponent += _stirling(z).times(times)
        else:
            found *= _factor(factor) if times == 1 or not factor.has(h) else _power(expansion(base), times)
    return found * _exponential(exponent)


def _factor(value: Expr) -> Expansion:
    if value.is_Add or value == h or not value.has(h):
        return expansion(value)
    if isinstance(value, sympy.hyper) and not any(each.has(h) for each in (*value.ap, *value.bq)):
        z, rows = expansion(value.argument), (value.ap, (*value.bq, S.One))
        if z.start > 0:
            return z.into(
                _taylor(
                    lambda k: (
                        Mul(*(sympy.rf(x, k) for x in rows[0])) / Mul(*(sympy.rf(x, k) for x in rows[1]))
                    )
                )
            )
    if (
        not isinstance(value, Function)
        or any(each.has(h) for each in value.args[1:])
        or isinstance(value, sympy.hyper)
    ):
        raise Inconclusive
    z = expansion(value.args[0])
    if isinstance(value, Rest) and z.start > 0:
        return Expansion({}, z.start * value.args[1])
    if isinstance(value, EndlessProduct) and z.start > 0 and sign_of(1 - abs(q := value.args[1])) > 0:
        return _exponential(z.into(_taylor(lambda k: 1 / (k * (q**k - 1)) if k else S.Zero)))
    if isinstance(value, log):
        return _logarithm(z)
    if isinstance(value, sympy.Abs):
        return z.times(S(sign_of(z.leading()[1])))
    at, small = z.split()
    if at.has(LOG_H):
        raise Inconclusive
    if isinstance(value, sympy.sin | sympy.cos):
        return small.into(_taylor(lambda k: value.func(at + k * S.Pi / 2) / factorial(k)))
    if isinstance(value, gamma):  # its leading term alone
        near = constant(S.One) + Expansion({}, small.start)
        if at.is_Integer and at <= 0:
            return near.times(S.NegativeOne**at / factorial(-at)) * _power(small, S.NegativeOne)
        return near.times(gamma(at))
    raise Inconclusive


def _power(base: Expansion, exponent: Expr) -> Expansion:
    if exponent.is_Integer and 0 < exponent < _MOST_TERMS:
        return base if exponent == 1 else base * _power(base, exponent - 1)
    power, x, small = base.leading()
    if not exponent.is_Integer and sign_of(x) < 0:
        raise NotReal
    if not (power * exponent).is_Rational:
        raise Inconclusive
    return small.into(_taylor(lambda k: binomial(exponent, k))).times(x**exponent, power * exponent)


def _logarithm(value: Expansion) -> Expansion:
    power, x, small = value.leading()
    if sign_of(x) < 0:
        raise Inconclusive
    start = sympy.expand_log(log(x), factor=True) + power * LOG_H
    return small.into(_taylor(lambda k: Rational((-1) ** (k + 1), k) if k else start))


def _exponential(value: Expansion) -> Expansion:
    at, small = value.split()
    if not (power := at.coeff(LOG_H)).is_Rational or (rest := (at - power * LOG_H).expand()).has(LOG_H):
        raise Inconclusive
    return small.into(_taylor(lambda k: 1 / factorial(k))).times(sympy.exp(rest), power)


def _stirling(z: Expansion) -> Expansion:
    """The logarithm of the gamma function, far to the right."""
    rest = Expansion.of({S.Zero: log(2 * S.Pi) / 2}, -z.start)
    return (z + constant(-S.Half)) * _logarithm(z) + z.times(S.NegativeOne) + rest


def limit_of(value: Expr) -> Expr:
    """As h falls to 0. It may be infinite."""
    found = expansion(value)
    for power, x in found.terms.items():
        if power <= 0 and x.has(LOG_H):
            raise Inconclusive
        if power < 0 and not is_zero(x):
            return sign_of(x) * S.Infinity
    return found.split()[0]
