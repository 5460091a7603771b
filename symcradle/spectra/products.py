"""Products over a range, written with Pochhammer symbols."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from itertools import product as grid

from sympy import (
    And,
    Dummy,
    Expr,
    Function,
    Mul,
    Piecewise,
    Poly,
    Product,
    S,
    Symbol,
    Tuple,
    binomial,
    expand,
    factorial,
)

from symcradle.numbers.rational import Factors, closed, factors, moving, simplified, tidy
from symcradle.numbers.special import Pochhammer
from symcradle.qseries import qrf
from symcradle.symbols import N, j

RUNNING = Dummy("r", integer=True)


def product_of(term: Expr, first: Expr | int, count: Expr, r: Symbol = RUNNING) -> Expr:
    """The product of ``count`` terms from r = first on.

    >>> from symcradle.symbols import N, n
    >>> product_of((N - RUNNING) / (RUNNING + 1), 0, n)
    (-1)**n*rf(-N, n)/factorial(n)
    """
    number, parts = factors(term.xreplace({r: r + first}))
    found = [S.NegativeOne**count if number < 0 else S.One, abs(number) ** count]
    found += [_telescoped(parts, count, r)]
    return Mul(*found, *(_running(base, count, r) ** exponent for base, exponent in parts if exponent))


def first_value(value: Expr, index: Symbol, first: int) -> Expr:
    return value.xreplace({index: S(first)}).replace(qrf, lambda *each: qrf(*each).doit())


def restepped(value: Expr, index: Symbol, first: int = 0) -> Expr:
    """A hypergeometric term as its first value times Pochhammer symbols of one length."""
    start, ratio = first_value(value, index, first), simplified(value.xreplace({index: index + 1}) / value)
    whole = start * product_of(ratio.xreplace({index: RUNNING}), first, index - first)
    return whole.replace(Pochhammer, _from_zero) if first else whole


def _from_zero(start: Expr, count: Expr) -> Expr:
    """(x + 1)_{j-1} as (x)_j/x."""
    short = -count.as_coeff_Add()[0]
    head = Pochhammer(start - short, short)
    return (
        Pochhammer(start, count) if short <= 0 or head == 0 else _rising(start - short, count + short) / head
    )


def merged(value: Expr) -> Expr:
    """Join Pochhammer symbols by the duplication formula, and where one continues or contains another."""
    powers = {x: S(e) for x, e in value.as_powers_dict().items()}
    symbols = [each for each in powers if isinstance(each, Pochhammer | factorial)]
    for one, other in permutations(symbols, 2):
        (x, k), (y, m) = (
            each.args if isinstance(each, Pochhammer) else (S.One, *each.args) for each in (one, other)
        )
        way = 1 if powers[one].is_positive else -1
        alike, rest = bool(powers[other] * way > 0), expand(k - m)
        if alike and k == m and expand(y - x) == S.Half:
            return merged(value * (_rising(expand(2 * x), expand(2 * k)) / 4**k / one / other) ** way)
        if alike and expand(x + k - y) == 0:
            return merged(value * (_rising(x, expand(k + m)) / one / other) ** way)
        if not alike and x == y != 1 and rest == m and not _may_vanish(x):
            return merged(value * (Pochhammer(expand(x + m), m) / one * other) ** way)
        if not alike and k == m and y == 1 and x in (-N, -2 * j, -2 * j - 1) and _has_sign(value, k):
            return merged(value * (S.NegativeOne**k * binomial(-x, k) / one * other) ** way)
    plain = Mul(*(x**e for x, e in powers.items() if e.is_Integer and x.is_Add and not x.atoms(Function)))
    return value / plain * simplified(plain)


def _has_sign(value: Expr, index: Expr) -> bool:
    return any(x.is_negative and S(e).coeff(index).is_odd for x, e in tidy(value).as_powers_dict().items())


def with_exceptions(ratios: Mapping[Expr, Expr], first: Expr, end: Expr, region: Sequence[Expr]) -> Expr:
    """The factor by which a product over first <= r < end changes, given the ratios of some of its terms.

    The forms in ``region`` are >= 0. A bound that holds there at all small sizes is not written.
    """
    found = []
    for place, ratio in ratios.items():
        bounds = [_settled(expand(each), region) for each in (place - first, end - 1 - place)]
        found.append(Piecewise((ratio, And(*bounds)), (1, True)))
    return Mul(*found)


def _settled(margin: Expr, region: Sequence[Expr]) -> Expr:
    symbols = sorted(Tuple(margin, *region).free_symbols, key=lambda each: (each in (N, j), each.name))
    points = (dict(zip(symbols, each, strict=True)) for each in grid(map(S, range(5)), repeat=len(symbols)))
    answers = {margin.xreplace(at) >= 0 for at in points if all(x.xreplace(at) >= 0 for x in region)}
    if len(answers) == 1:
        return answers.pop()
    index = next(each for each in symbols if margin.has(each))
    return index >= index - margin if margin.coeff(index) > 0 else index <= index + margin


def _telescoped(parts: Factors, count: Expr, r: Symbol) -> Expr:
    """Take each pair f(r + 1)/f(r) out of the factors, and give its product."""
    found = S.One
    for one, other in grid(range(len(parts)), repeat=2):
        (later, up), (earlier, down) = parts[one], parts[other]
        if up * down < 0 and later.is_Add and earlier.is_Add and moving(later, r) and moving(earlier, r):
            f, way = closed(earlier), 1 if up > 0 else -1
            if len(later.args) > len(earlier.args) + 1 or _may_vanish(start := f.xreplace({r: S.Zero})):
                continue
            if not (ratio := simplified(closed(later) / f.xreplace({r: r + 1}))).has(r):
                times = way * min(abs(up), abs(down))
                found *= (ratio**count * f.xreplace({r: count}) / start) ** times
                parts[one], parts[other] = (later, up - times), (earlier, down + times)
    return found


def _may_vanish(value: Expr) -> bool:
    indices = [each for each in value.free_symbols if each.is_integer]
    points = grid(map(S, range(3)), repeat=len(indices))
    return any(value.xreplace(dict(zip(indices, each, strict=True))) == 0 for each in points)


def _running(factor: Expr, count: Expr, r: Symbol) -> Expr:
    variables = moving(factor, r)
    if not variables:
        return closed(factor) ** count
    (variable, meaning), *others = variables.items()
    terms = [(degree, closed(x)) for (degree,), x in Poly(factor, variable).terms()]
    is_power = meaning.is_Pow and meaning.exp == r and not meaning.base.has(r)
    if not others and variable == r and terms[0][0] == 1:
        start = simplified(closed(factor) / terms[0][1] - r)
        return terms[0][1] ** count * _rising(expand(start) if start.is_polynomial() else start, count)
    if not others and is_power and len(terms) == 1:
        return meaning.base ** (count * (count - 1) / 2)
    if not others and is_power and len(terms) == 2:
        (degree, high), (_, low) = terms
        return low**count * qrf(-high / low, meaning.base**degree, count)
    name = next(name for name in "rtvyz" if name not in map(str, (factor * count).free_symbols))
    index = Symbol(name, integer=True)
    return Product(closed(factor).xreplace({r: index}), (index, 0, count - 1))


def _rising(start: Expr, count: Expr) -> Expr:
    """(start)_count, from whichever end has fewer indices."""
    other = expand(1 - start - count)
    if len(other.free_symbols) < len(start.free_symbols):
        return S.NegativeOne**count * _rising(other, count)
    return factorial(count) if start == 1 else Pochhammer(start, count)
