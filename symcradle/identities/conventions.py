"""Physicists often mean the symmetric q-number by [n]_q. What holds in that sense is not refuted."""

from dataclasses import replace
from fractions import Fraction

from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.points import Points
from symcradle.language.tree import ONE, ZERO, Add, Call, Compare, Name, Node, Pow, number

_BRACKETS = ("qnumber", "qfactorial", "qbinomial")


def require_one_convention(claim: Claim, text: str) -> None:
    """Refuse a refuted formula with brackets if it holds at the small points for a symmetric q-number."""
    sides = tuple(map(claim.glossary.opened, claim.sides))
    bases = {each.parts[-1] for each in Add(sides).find(Call) if each.function in _BRACKETS}
    if not text or any(name in text for name in _BRACKETS) or not any(isinstance(x, Name) for x in bases):
        return
    positive = claim.given(Compare(each, ">", ZERO) for each in bases if isinstance(each, Name))
    for power, shown in (
        (2, "(q^n - q^{-n})/(q - q^{-1})"),
        (1, "(q^{n/2} - q^{-n/2})/(q^{1/2} - q^{-1/2})"),
    ):
        other = replace(positive, sides=tuple(_symmetric(side, power) for side in sides))
        if not other.region.is_empty and (points := Points(other)).counterexample(points.points) is None:
            raise InputError(
                f"this is false if [n]_q is (1 - q^n)/(1 - q), but seems true if it is {shown}; "
                "write the second out, or qnumber(n, q) for the first"
            )


def _symmetric(node: Node, power: int) -> Node:
    node = node.map(lambda part: _symmetric(part, power))
    if not isinstance(node, Call) or node.function not in _BRACKETS:
        return node
    n, *k, q = node.arguments
    degree = (
        k[0] * (n - k[0])
        if k
        else (n - 1) * (n * number(Fraction(1, 2)) if node.function == "qfactorial" else ONE)
    )
    return replace(node, arguments=(n, *k, Pow(q, number(power)))) * Pow(
        q, degree * number(Fraction(-power, 2))
    )
