"""Widen a claim with awkward parameter values, such as c = sqrt(2)/2, to one in which all are linear."""

from dataclasses import replace

from sympy import (
    Dummy,
    Expr,
    Pow,
    Product,
    Rational,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    cos,
    floor,
    sin,
)

from symcradle import symbols
from symcradle.algebra.signs import sign
from symcradle.reasoning.checking.claim import PARAMETERS, Claim, admissible_for, is_linear

_SCALE = 10**12


def generalised(claim: Claim) -> tuple[Claim, dict[Expr, Expr]]:
    """A claim that implies this one, and the value for which each of its new symbols stands.

    An irrational number becomes a symbol in a short interval around it. A parameter that is still not linear
    becomes a symbol of its own.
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
        if value in values and not is_linear(value.xreplace(new)):
            new[value] = Dummy(name)
    if not new:
        return claim, {}
    p = replace(
        claim.parameters, **{name: getattr(claim.parameters, name).xreplace(new) for name in PARAMETERS}
    )
    free = {old: symbol for old, symbol in new.items() if old.free_symbols.isdisjoint(_bound(claim))}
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


def _bound(claim: Claim) -> set[Symbol]:
    """The variables of sums and products. In SymPy input, one of them may also be a free symbol."""
    whole = Tuple(*claim.sides, *claim.divisors)
    return {variable for each in whole.atoms(Sum, Product) for variable in each.variables}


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
    free = [each for each in claim.reals if each.name == "x" and not each.is_positive]
    free = [each for each in free if each not in _bound(claim)]
    if not (omega.free_symbols and free and any(each.letter == "P" for each in claim.quantities)):
        return claim
    scaled = {free[0]: omega * free[0]}
    sides, divisors = (tuple(each.xreplace(scaled) for each in row) for row in (claim.sides, claim.divisors))
    return replace(claim, sides=sides, divisors=divisors)
