"""Widen a claim with awkward parameter values, such as c = sqrt(2)/2, to one in which all are linear."""

from dataclasses import replace

from sympy import (
    Abs,
    Dummy,
    Expr,
    Pow,
    Product,
    Rational,
    RisingFactorial,
    S,
    Sum,
    Tuple,
    binomial,
    cos,
    floor,
    sin,
)

from symcradle import symbols
from symcradle.numbers.signs import sign
from symcradle.reasoning.checking.claim import PARAMETERS, Claim, admissible_for, is_linear, name_of

_SCALE = 10**12


def generalised(claim: Claim) -> tuple[Claim, dict[Expr, Expr]]:
    """A claim that implies this one, and the value for which each of its new symbols stands.

    An irrational number becomes a symbol in a short interval around it. A parameter that is still not linear
    becomes a symbol of its own, if it is known to be real: from its form, or from the range of a chain.
    """
    values = Tuple(*(value for _, value in claim.values))
    firsts = Tuple(*(each.args[0] for each in Tuple(*claim.sides).atoms(RisingFactorial, binomial)))
    numbers = {each for each in (values + firsts).atoms(Pow, cos, sin, type(S.Pi)) if each.is_number}
    new: dict[Expr, Expr] = {}
    rules: list[Expr] = []
    for number in sorted(numbers, key=str):
        low = Rational(floor(number.evalf(30) * _SCALE) - 1, _SCALE)
        high = low + Rational(3, _SCALE)
        if sign(number - low) == sign(high - number) == 1:
            new[number] = Dummy("theta")
            rules += [new[number] - low, high - new[number]]
    for name in PARAMETERS:
        value = getattr(claim.parameters, name)
        is_real = claim.quantities or _is_always_real(value)
        if is_real and value in values and not is_linear(value.xreplace(new)):
            new[value] = Dummy(name)
    if not new:
        return claim, {}
    p = replace(
        claim.parameters, **{name: getattr(claim.parameters, name).xreplace(new) for name in PARAMETERS}
    )
    free = {old: symbol for old, symbol in new.items() if _is_never_bound(old, claim)}
    wider = replace(
        claim,
        sides=tuple(side.xreplace(free) for side in claim.sides),
        divisors=tuple(each.xreplace(free) for each in claim.divisors),
        reals=(*claim.reals, *new.values()),
        admissible=(*claim.admissible, *rules, *(admissible_for(p, PARAMETERS) if claim.quantities else ())),
        values=tuple((symbol, value.xreplace(new)) for symbol, value in claim.values),
        parameters=p,
    )
    return wider, {symbol: old for old, symbol in new.items()}


def _is_always_real(value: Expr) -> bool:
    """Whether this has a real value for all real values of its symbols."""
    if value.is_Symbol or value.is_number:
        return True
    is_total = value.is_Add or value.is_Mul or isinstance(value, cos | sin | Abs | floor)
    is_power = value.is_Pow and value.exp.is_Integer and value.exp > 0
    return bool(is_total or is_power) and all(map(_is_always_real, value.args))


def _is_never_bound(value: Expr, claim: Claim) -> bool:
    """Whether this means the same everywhere: no sum or product runs over the name of a symbol in it."""
    whole = Tuple(*claim.sides, *claim.divisors)
    bound = {name_of(variable) for each in whole.atoms(Sum, Product) for variable in each.variables}
    return bound.isdisjoint(map(name_of, value.free_symbols))


def with_symbolic_walls(claim: Claim) -> Claim | None:
    """The same claim for all a and c, if it has the series F_i at a rational a.

    At a = 1/4, say, unrelated Pochhammer symbols differ by integers, and a proof needs many more cases.
    """
    p = claim.parameters
    has_series = any(each.letter in ("m", "K", "F", "gamma") for each in claim.quantities)
    if not (has_series and p.a.is_Rational and p.a != 0 and (p.c.is_Rational or p.c == symbols.c)):
        return None
    p, new = replace(p, a=symbols.a, c=symbols.c), (symbols.a, symbols.c)
    others = tuple(each for each in claim.reals if each != symbols.c)
    return replace(
        claim,
        reals=(*new, *others),
        admissible=(*admissible_for(p, PARAMETERS), *(x for x in claim.admissible if not x.has(symbols.c))),
        values=tuple((symbol, getattr(p, symbol.name)) for symbol, _ in claim.values),
        parameters=p,
    )


def rescaled(claim: Claim) -> Claim:
    """The same claim with omega x for x, since P_n(x^2) depends on x/omega, which is not linear."""
    omega = claim.parameters.omega
    free = [each for each in claim.reals if name_of(each) == "x" and not each.is_positive]
    free = [each for each in free if _is_never_bound(Tuple(omega, each), claim)]
    if not (omega.free_symbols and free and any(each.letter == "P" for each in claim.quantities)):
        return claim
    named = (each for each in Tuple(*claim.sides, *claim.divisors).free_symbols if name_of(each) == "x")
    scaled = {each: omega * each for each in named}
    sides, divisors = (tuple(each.xreplace(scaled) for each in row) for row in (claim.sides, claim.divisors))
    return replace(claim, sides=sides, divisors=divisors)
