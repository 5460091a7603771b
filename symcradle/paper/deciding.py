"""Decide a goal.

One that says just what the printed formula says goes to ``check``, which may refute it. Any other needs
only a certificate: it may be false while the formula is true, so a counterexample would show nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Expr

from symcradle.bounds import limit_or, limits
from symcradle.errors import InputError
from symcradle.language.context import Formula
from symcradle.language.linear_forms import Form
from symcradle.language.tree import Add, Big, Mul, Name, Node, Pow, Reference, Within
from symcradle.paper.goals import Goal
from symcradle.reasoning.checking.certifying.proofs import replayed
from symcradle.reasoning.checking.claim import claim_of
from symcradle.reasoning.checking.entry import check_statement
from symcradle.reasoning.checking.results import Counterexample
from symcradle.reasoning.checking.worker import within_limits
from symcradle.reasoning.verdicts import Verdict

_PATIENCE = 900  # seconds for one goal, unless the user has set the limit; most need less than one
_POSITIVE = (Name("omega"), Name("Z"), Name("Omega"))


@dataclass(frozen=True)
class Decision:
    """It is "proved" only on the whole range of the goal."""

    verdict: Verdict
    reason: str | None = None
    replayed: bool = False
    nonzero: tuple[Expr, ...] = ()
    counterexample: Counterexample | None = None


def decided(goal: Goal) -> Decision:
    try:
        with limits(seconds=limit_or("seconds", _PATIENCE)):
            if goal.part is not None:
                return _by_check(goal)
            found, stopped = within_limits(_by_certificate, goal.context.meaning(goal.statement))
            return found or Decision("undecided", stopped)
    except InputError as error:
        return Decision("checked", f"check refuses it: {error}")


def _by_check(goal: Goal) -> Decision:
    found = check_statement(goal.statement, goal.context)
    if found.verdict != "proved" or found.assumptions is None:
        return Decision(found.verdict, found.reason, counterexample=found.counterexample)
    if found.assumptions.left_out or found.assumptions.no_value:
        return Decision("checked", "the proof leaves out points at which it has no value")
    return Decision("proved", None, found.replayed, found.assumptions.nonzero)


def _by_certificate(formula: Formula) -> Iterator[Decision]:
    """The range is the stated one. ``claim_of`` alone would narrow it until every letter has a value."""
    claim = claim_of(formula)
    everywhere = replace(
        claim, ranges=(), conditions=(), admissible=claim.family.admissible, weak=frozenset()
    )
    if not replayed(everywhere.given(formula.conditions)):
        yield Decision("checked", "no certificate was found that it follows from the theorems term by term")
        return
    below = (each.base for each in Add(claim.sides).find(Pow) if (Form.of(each.exponent).value or -1) < 0)
    factors = {each for base in below for each in _factors(base) if each not in _POSITIVE}
    varying = (x for x in factors if x.find(Reference) or not x.names <= claim.symbolic.integers)
    yield Decision("proved", None, True, tuple(map(claim.expression, varying)))


def _factors(divisor: Node) -> Iterator[Node]:
    """Those that may vanish for some parameters, which the checker leaves out. No u_n is among them."""
    match divisor:
        case Mul(factors=parts):
            yield from (each for part in parts for each in _factors(part))
        case Within(value=part) | Pow(base=part) | Big(operator="Product", term=Reference(key="u") as part):
            yield from _factors(part)
        case _ if not (isinstance(divisor, Reference) and divisor.key == "u"):
            yield divisor
