"""Widen a claim with awkward parameter values, such as c = sqrt(2)/2, to one in which all are linear."""

from dataclasses import replace

from sympy import Abs, Dummy, Expr, Pow, Rational, S, Symbol, Tuple, cos, floor, sin

from symcradle.identities.claim import Claim, is_linear
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Family, Values
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import (
    Add,
    Call,
    Name,
    Node,
    Reference,
    Series,
    SumOrProduct,
    replaced,
    substituted,
)
from symcradle.numbers.signs import sign

_SCALE = 10**12


def generalised(claim: Claim) -> tuple[Claim, dict[Expr, Expr]]:
    """A claim that implies this one, and the value for which each of its new symbols stands.

    An irrational number becomes a symbol in a short interval around it. A parameter that is still not linear
    becomes a symbol of its own, if it is known to be real: from its form, or from the range of a chain.
    """
    values = Tuple(*(value for _, value in claim.values))
    parts = {part: claim.expression(part) for part in _numbers_in_pochhammer_symbols(Add(claim.sides))}
    numbers = {each for each in values.atoms(Pow, cos, sin, type(S.Pi)) if each.is_number} | set(
        parts.values()
    )
    new: dict[Expr, Expr] = {}
    rules: list[Expr] = []
    for number in sorted((each for each in numbers if each.is_real and not each.is_Rational), key=str):
        low = Rational(floor(number.evalf(30) * _SCALE) - 1, _SCALE)
        high = low + Rational(3, _SCALE)
        if sign(number - low) == sign(high - number) == 1:
            new[number] = Dummy("theta")
            rules += [new[number] - low, high - new[number]]
    for symbol, value in claim.values:
        if (claim.family.letters or _is_always_real(value)) and not is_linear(value.xreplace(new)):
            new[value] = Dummy(symbol.name)
    if not new:
        return claim, {}
    nodes = {part: tree_of(new[number]) for part, number in parts.items() if number in new}
    wider = _with_symbols(claim, claim.family.with_values(new), tuple(new.values()), rules)
    return replace(wider, sides=tuple(replaced(side, nodes) for side in claim.sides)), {
        symbol: old for old, symbol in new.items()
    }


def _numbers_in_pochhammer_symbols(whole: Node) -> list[Node]:
    firsts = [each.arguments[0] for each in whole.find(Call) if each.function in ("rf", "binomial")]
    firsts += [parameter for each in whole.find(Series) for parameter in (*each.upper, *each.lower)]
    parts = (part for first in firsts for part, _ in LinearForm.of(first).terms)
    return [
        part for part in parts if not any(isinstance(each, Name | Reference | Series) for each in part.walk())
    ]


def _is_always_real(value: Expr) -> bool:
    """Whether this has a real value for all real values of its symbols."""
    if value.is_Symbol or value.is_number:
        return True
    is_total = value.is_Add or value.is_Mul or isinstance(value, cos | sin | Abs | floor)
    is_power = value.is_Pow and value.exp.is_Integer and value.exp > 0
    return bool(is_total or is_power) and all(map(_is_always_real, value.args))


def _with_symbols(claim: Claim, family: Family, new: tuple[Symbol, ...], rules: list[Expr]) -> Claim:
    table = {**claim.symbolic.symbols, **{name_of(each): each for each in new}}
    return replace(
        claim.with_family(family),
        symbolic=replace(claim.symbolic, symbols=table),
        reals=(*claim.reals, *new),
        admissible=tuple(dict.fromkeys((*claim.admissible, *rules, *family.admissible))),
    )


def with_generic_family(claim: Claim) -> tuple[Claim, Values] | None:
    """The same claim with symbols for some numbers, if its family finds that easier, and those numbers."""
    if (found := claim.family.generic()) is None or claim.solved:
        return None
    family, numbers = found
    own = tuple(rule for rule in claim.admissible if rule not in claim.family.admissible)
    wider = _with_symbols(replace(claim, admissible=own), family, tuple(symbol for symbol, _ in numbers), [])
    return replace(wider, reals=tuple(sorted(wider.reals, key=name_of))), numbers


def rescaled(claim: Claim) -> Claim:
    """The same claim with omega x for x, if the family's letters depend on x/omega, which is not linear."""
    whole = Add(claim.sides)
    bound = {each.variable.name for each in claim.glossary.reach(whole) if isinstance(each, SumOrProduct)}
    tied = claim.glossary.hidden(whole).union(*(each.names for each in claim.conditions), bound)
    tied |= {
        name_of(x) for each in (*claim.admissible, *(v for _, v in claim.solved)) for x in each.free_symbols
    }
    for name, scale in claim.family.scalings().items():
        is_free = name in map(name_of, claim.reals) and name not in tied
        if is_free and bound.isdisjoint(map(name_of, scale.free_symbols)):
            stretched = {name: tree_of(scale) * Name(name)}
            claim = replace(claim, sides=tuple(substituted(side, stretched) for side in claim.sides))
    return claim
