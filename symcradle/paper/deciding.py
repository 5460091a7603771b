"""Decide a goal.

A certificate proves any goal. One that says just what the printed formula says can also go to ``check``,
which may refute it. Any other may be false while the formula is true, so a counterexample would show nothing.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Expr

from symcradle.errors import InputError
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.exclusions import may_vanish
from symcradle.identities.results import Counterexample
from symcradle.identities.verdict import findings
from symcradle.language.context import Formula
from symcradle.language.linear_forms import Form
from symcradle.language.tree import Add, Big, Mul, Name, Node, Pow, Reference, Within
from symcradle.paper.certificates import is_certified
from symcradle.paper.goals import Goal
from symcradle.verdicts import Verdict

_POSITIVE = (Name("omega"), Name("Z"), Name("Omega"))


@dataclass(frozen=True)
class Decision:
    """It is "proved" only on the whole range of the goal."""

    verdict: Verdict
    reason: str | None = None
    replayed: bool = False
    nonzero: tuple[Expr, ...] = ()
    counterexample: Counterexample | None = None


@lru_cache(maxsize=512)  # formulas share their premises
def decided(goal: Goal, is_doubted: bool = False) -> Decision:
    """No certificate is sought first for a goal that ``is_doubted``."""
    try:
        formula = goal.context.meaning(goal.statement)
        if not is_doubted and (found := _by_certificate(formula)):
            return found
        if goal.part is not None:
            return _by_check(formula)
        return Decision("checked", "no certificate was found that it follows from the theorems term by term")
    except InputError as error:
        return Decision("checked", f"check refuses it: {error}")


def _by_check(formula: Formula) -> Decision:
    *_, found = findings(formula)
    if found.verdict != "proved" or found.assumptions is None:
        return Decision(found.verdict, found.reason, counterexample=found.counterexample)
    if found.assumptions.left_out or found.assumptions.no_value:
        return Decision("checked", "the proof leaves out points at which it has no value")
    return Decision("proved", None, found.replayed, found.assumptions.nonzero)


def on_stated_range(formula: Formula) -> Claim:
    """``claim_of`` alone would narrow the range until every letter has a value."""
    claim = claim_of(formula)
    claim = replace(claim, ranges=(), conditions=(), admissible=claim.family.admissible, weak=frozenset())
    return claim.given(formula.conditions)


def _by_certificate(formula: Formula) -> Decision | None:
    if not is_certified(claim := on_stated_range(formula)):
        return None
    below = (each.base for each in Add(claim.sides).find(Pow) if (Form.of(each.exponent).value or -1) < 0)
    factors = {each for base in below for each in _factors(base) if each not in _POSITIVE}
    varying = (x for x in factors if x.find(Reference) or not x.names <= claim.symbolic.integers)
    nonzero = (claim.expression(each) for each in varying if _may_vanish(each, claim))
    return Decision("proved", None, True, (*nonzero, *claim.family.nonzero))


def _may_vanish(divisor: Node, claim: Claim) -> bool:
    """False only if it is 0 for no admissible parameters."""
    if any(each.variable.name in divisor.names for each in Add(claim.sides).find(Big)):
        return True
    with suppress(InputError):
        return may_vanish(divisor, claim)
    return True


def _factors(divisor: Node) -> Iterator[Node]:
    """Those that may vanish for some parameters, which the checker leaves out. No u_n is among them."""
    match divisor:
        case Mul(factors=parts):
            yield from (each for part in parts for each in _factors(part))
        case (
            Within(value=part)
            | Pow(base=part)
            | Big(operator="Product", term=Reference(key="u" | "~u") as part)
        ):
            yield from _factors(part)
        case _ if not (isinstance(divisor, Reference) and divisor.key in ("u", "~u")):
            yield divisor
