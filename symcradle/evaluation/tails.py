"""Series that do not end: a partial sum, and a bound on the rest from the quotient of neighbouring terms."""

from collections.abc import Callable

from flint import acb, arb, ctx
from sympy import Add, Dummy, Expr, Mul, Pow, S, Symbol, cancel, exp, gamma

from symcradle.evaluation.balls import BITS, Ball, EndlessProduct, enclosure
from symcradle.evaluation.flaws import Diverges, Inconclusive
from symcradle.evaluation.functions import sign_of

_EXACT, _LENGTHS = 10, (40, 150, 1000)  # the terms that come from the formula, and the partial sums tried
_u = Dummy("u")


def endless_sum(term: Expr, k: Symbol, at: Callable[[int], Expr]) -> Expr:
    """The sum of at(k) for k = 0, 1, ..., where ``term`` is that for all large k."""
    if term == 0:
        return Add(*map(at, range(_EXACT)))
    if term.free_symbols - {k}:
        raise Inconclusive
    ratio, powers = _in_small_variables(_ratio(term, k), k)
    with ctx.workprec(BITS):
        bases = {y: enclosure(base) for base, y in powers.items()}
        found, last = sum((enclosure(at(each)) for each in range(_EXACT)), acb(0)), enclosure(at(_EXACT))
        for place in range(_EXACT, _LENGTHS[-1] + 1):
            if place in _LENGTHS:
                small = {y: acb(arb(0, (abs(base) ** place).upper())) for y, base in bases.items()}
                small[_u] = acb(arb(0).union(arb(1) / place))
                whole = found + _rest(ratio, small, last, place)
                if whole.is_finite() and whole.rad() < 1e-15:
                    break
            there = {y: base**place for y, base in bases.items()} | {_u: acb(1) / place}
            found, last = found + last, last * enclosure(ratio, there)
    return Ball.of(whole, str(term))


def _rest(ratio: Expr, small: dict[Symbol, acb], first: acb, length: int) -> acb:
    """The sum from the term ``first`` on, by a geometric series, or else by Raabe's or Leibniz's test."""
    quotient, at_last = enclosure(ratio, small), dict.fromkeys(small, S.Zero)
    is_growing = ratio != 0 and (1 / ratio).xreplace(at_last) == 0 and enclosure(1 / ratio, small).is_finite()
    if is_growing and not first.contains(0):
        raise Diverges("a series")
    if not (quotient.is_finite() and quotient.imag.is_zero() and first.imag.is_zero()):
        return acb("nan")
    if abs(quotient) < 1:
        return first + acb(arb(0, (abs(first * quotient) / (1 - abs(quotient))).upper()))
    if abs(quotient) > 1 and not first.contains(0):
        raise Diverges("a series")
    if (
        ratio.free_symbols - {_u}
        or (way := ratio.xreplace({_u: S.Zero})) not in (1, -1)
        or quotient.contains(0)
    ):
        return acb("nan")
    fall, least = cancel((1 - way * ratio) / _u), int(way == 1)  # the terms fall as k^-fall
    if sign_of(fall.xreplace({_u: S.Zero}) - least) <= 0 and not first.contains(0):
        raise Diverges("a series")
    if not (bounds := enclosure(fall, small).real) > least:
        return acb("nan")
    # The terms times fall - 1 telescope.
    return first * (length - 1) / (bounds - 1) if way == 1 else first * arb(0).union(arb(1))


def _ratio(term: Expr, k: Symbol) -> Expr:
    """term(k + 1)/term(k)."""
    found = []
    for base, times in (each.as_base_exp() for each in Mul.make_args(term) if each.has(k)):
        later = base.xreplace({k: k + 1})
        if times.has(k) and not base.has(k):
            found.append(base ** (times.xreplace({k: k + 1}) - times).expand())
        elif not times.is_Integer:
            raise Inconclusive
        elif isinstance(base, gamma):
            if not ((step := (later.args[0] - base.args[0]).expand()).is_Integer and step > 0):
                raise Inconclusive
            found += ((base.args[0] + each) ** times for each in range(step))
        elif isinstance(base, EndlessProduct):
            x, q = base.args
            steps = [each for each in range(1, 5) if (later.args[0] / x).powsimp().expand() == q**each]
            if not steps:
                raise Inconclusive
            found += ((1 - x * q**each) ** -times for each in range(steps[0]))
        else:
            found.append((later / base) ** times)
    return Mul(*found)


def _in_small_variables(ratio: Expr, k: Symbol) -> tuple[Expr, dict[Expr, Symbol]]:
    """A rational function of 1/k and of the k-th powers of some small bases, each with its symbol."""
    powers: dict[Expr, Symbol] = {}
    new = {}
    for each in (x for x in ratio.atoms(Pow, exp) if x.exp.has(k)):
        base, exponent = each.as_base_exp()
        start, moving = exponent.expand().as_independent(k, as_Add=True)
        slope = moving / k
        if base.has(k) or not slope.is_Integer or not (way := sign_of(1 - abs(base))):
            raise Inconclusive
        new[each] = base**start * powers.setdefault(base**way, Dummy()) ** (slope * way)
    found = ratio.xreplace(new).xreplace({k: 1 / _u})
    if not found.is_rational_function(_u, *powers.values()):
        raise Inconclusive
    return cancel(found), powers


def endless_product(factor: Expr, k: Symbol) -> Expr:
    """For k = 0, 1, ..., if the factors are powers of 1 - a q^k."""
    found = []
    for base, times in (each.as_base_exp() for each in Mul.make_args(factor)):
        if len(Add.make_args(base)) != 2 or 1 not in base.args or not times.is_Integer:
            raise Inconclusive
        if (q := _ratio(1 - base, k)).has(k):
            raise Inconclusive
        found.append(EndlessProduct((1 - base).xreplace({k: S.Zero}), q) ** times)
    return Mul(*found)
