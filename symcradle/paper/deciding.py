"""Decide a goal.

A certificate proves any goal. One that says just what the printed formula says can also go to ``check``,
which may refute it. Any other may be false while the formula is true, so a counterexample would show nothing.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Expr

from symcradle.checker.identities import Json
from symcradle.checker.terms import Term, number_term, parse
from symcradle.checker.theorem import Theorem
from symcradle.checker.values import Unproved
from symcradle.errors import InputError
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.exclusions import may_vanish
from symcradle.identities.results import Counterexample
from symcradle.identities.statement import Statement
from symcradle.identities.verdict import findings
from symcradle.language.linear_forms import LinearForm
from symcradle.language.tree import Add, Mul, Name, Node, Pow, Reference, SumOrProduct, Within
from symcradle.paper.goals import Goal
from symcradle.paper.proving.certificates import theorem_of
from symcradle.verdicts import Verdict

_POSITIVE = (Name("omega"), Name("Z"), Name("Omega"))


@dataclass(frozen=True)
class Decision:
    """A theorem for the whole range of the goal, or else the ``failure`` and its reason."""

    theorem: Theorem | None = None
    nonzero: tuple[Expr, ...] = ()
    failure: Verdict = "checked"
    reason: str | None = None
    counterexample: Counterexample | None = None

    @property
    def verdict(self) -> Verdict:
        return "proved" if self.theorem else self.failure


@lru_cache(maxsize=512)  # formulas share their premises
def decided(goal: Goal, is_doubted: bool = False) -> Decision:
    """No certificate is sought first for a goal that ``is_doubted``."""
    reason = "no certificate was found that it follows from the theorems term by term"
    try:
        if not is_doubted:
            with suppress(Unproved):
                return Decision(theorem_of(head_for(goal)), _nonzero(_claim(goal)))
        return Decision(reason=reason) if goal.part is None else _by_check(goal)
    except InputError as error:
        return Decision(reason=f"check refuses it: {error}")


def head_for(goal: Goal) -> Json:
    """What the checker must accept."""
    head = Statement(_claim(goal)).head
    claim = parse(head["claim"])
    sides = list(claim.parts)
    for place, end in goal.limits:
        sides[place] = Term("Limit", sides[place], Term("c"), Term(end), number_term(-1 if end else 1))
    head |= {"claim": str(Term(claim.head, *sides))} if goal.limits else {}
    return head | ({"cites": sorted(goal.assumes)} if goal.assumes else {})


@lru_cache(maxsize=8)
def _claim(goal: Goal) -> Claim:
    """``claim_of`` alone would narrow the range until every letter has a value."""
    claim = claim_of(formula := goal.context.meaning(goal.statement))
    claim = replace(claim, ranges=(), conditions=(), admissible=claim.family.admissible, weak=frozenset())
    return claim.given(formula.conditions)


def _by_check(goal: Goal) -> Decision:
    """Only to refute: a proof that is found here may be for less than the range of the goal."""
    *_, found = findings(goal.context.meaning(goal.statement))
    if found.theorem:
        return Decision(reason="no proof was found that covers the whole of its range")
    return Decision(None, (), found.verdict, found.reason, found.counterexample)


def _nonzero(claim: Claim) -> tuple[Expr, ...]:
    below = (
        each.base for each in Add(claim.sides).find(Pow) if (LinearForm.of(each.exponent).value or -1) < 0
    )
    factors = {each for base in below for each in _factors(base) if each not in _POSITIVE}
    varying = (x for x in factors if x.find(Reference) or not x.names <= claim.symbolic.integers)
    nonzero = (claim.expression(each) for each in varying if _may_vanish(each, claim))
    return (*nonzero, *claim.family.nonzero)


def _may_vanish(divisor: Node, claim: Claim) -> bool:
    """False only if it is 0 for no admissible parameters."""
    if any(each.variable.name in divisor.names for each in Add(claim.sides).find(SumOrProduct)):
        return True
    with suppress(InputError):
        return may_vanish(divisor, claim)
    return True


def _factors(divisor: Node) -> Iterator[Node]:
    """Those that may vanish for some parameters, which the checker leaves out.

    The theorems on which their closed forms rest show that no u_n or gamma_i is among them.
    """
    match divisor:
        case Mul(factors=parts):
            yield from (each for part in parts for each in _factors(part))
        case (
            Within(value=part)
            | Pow(base=part)
            | SumOrProduct(operator="Product", term=Reference(key="u" | "~u") as part)
        ):
            yield from _factors(part)
        case _ if not (isinstance(divisor, Reference) and divisor.key in ("u", "~u", "gamma")):
            yield divisor
