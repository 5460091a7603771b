"""Reach a verdict on a claim: test it at small points, try to prove it, and search where the proof fails."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from sympy import Expr, S, count_ops

from symcradle.errors import InputError
from symcradle.families.parameters import Parameters
from symcradle.language import Statement
from symcradle.language.shielding import Shielded
from symcradle.reasoning.checking.claim import Claim, claim_of
from symcradle.reasoning.checking.counterexamples import Search
from symcradle.reasoning.checking.evaluation import Inconclusive, is_zero
from symcradle.reasoning.checking.generic_parameters import generalised, rescaled, with_symbolic_walls
from symcradle.reasoning.checking.prover import Attempt, Gap, attempt_proof, has_sums, switch_gaps
from symcradle.reasoning.checking.ranges import assumptions_of, named, settled
from symcradle.reasoning.checking.results import Check, Counterexample, Tested
from symcradle.reasoning.checking.variables import Frame
from symcradle.summation.regions import OutOfReach, Undefined
from symcradle.symbols import N, a

_TRIED = 30  # points at which a wider claim is tested before it is worth proving
_SIMPLE = 8  # operations in a factor that is worth reporting


def findings(
    statement: Statement, parity: str | None, given: Mapping[str, Any] | Parameters
) -> Iterator[Check]:
    """Ever better answers, of which the last one reached in time stands."""
    claim = settled(claim_of(statement, parity, given))
    yield Check("undecided", claim.sides, assumptions_of(claim))
    result = judge(claim)
    yield result
    if (found := result.counterexample) is None:
        return
    failing = None if claim.parities == (None,) else "odd" if dict(found.at)[N] % 2 else "even"
    caps = dict(
        Search(Frame(claim)).caps
    )  # past these, the sides have agreed too often to differ by a factor
    if found.reason is None and all(value <= caps.get(symbol, value) for symbol, value in found.at):
        result = replace(result, counterexample=_with_factor(claim, failing, found))
        yield result
    for other in set(claim.parities) - {failing}:
        if judge(replace(claim, parities=(other,)), thorough=False).verdict == "proved":
            yield replace(result, holds_for=other)


def judge(claim: Claim, thorough: bool = True) -> Check:
    """The verdict on a settled claim. Unless ``thorough``, one that is not proved is left undecided."""
    search = Search(Frame(claim))
    blank = Check("undecided", claim.sides, assumptions_of(claim))
    if found := search.counterexample(search.points) or search.far_counterexample(
        switch_gaps(search.frame), each=2
    ):
        return replace(blank, verdict="refuted", counterexample=found)
    attempt = _attempt(claim, search)
    if not attempt.gaps:
        proved = replace(blank, assumptions=assumptions_of(claim, attempt.provisos))
        if N in claim.indices and all(
            case.region.bounds(case.forms[N])[1] < float("inf") for case in search.cases
        ):
            return replace(
                proved, verdict="checked", tested=Tested((), 0, ()), reason="its range of N is finite"
            )
        return replace(proved, verdict="proved", certificate=tuple(step() for step in attempt.steps))
    if not thorough:
        return blank
    outcome = search.far_counterexample(attempt.gaps) or search.symbolic_test()
    if isinstance(outcome, Counterexample):
        return replace(blank, verdict="refuted", counterexample=outcome)
    reason = attempt.gaps[0].reason
    if outcome is None:
        hint = "set its parameters to rational values, or narrow its range"
        return replace(
            blank, reason=f"{reason}, and its sides could not be compared exactly at every point; {hint}"
        )
    return replace(blank, verdict="checked", tested=outcome, reason=reason)


def _attempt(claim: Claim, search: Search) -> Attempt:
    """Prove the claim as it stands, or else for all values of the parameters that are set to awkward ones."""
    if proof := _for_all_walls(claim):
        return proof
    attempt = _guarded(search.frame, search)
    if attempt.gaps and (general := rescaled(generalised(claim)[0])) != claim:
        wider = _guarded(Frame(general), search)
        if not wider.gaps and not wider.provisos:
            return wider
    return attempt


def _for_all_walls(claim: Claim) -> Attempt | None:
    with suppress(InputError, OutOfReach):  # an index such as 4a needs the value of a
        if wider := with_symbolic_walls(claim):
            search = Search(Frame(wider))
            if search.counterexample(search.points[:_TRIED]) is None:
                attempt = _guarded(search.frame, search)
                excluded = {name for each in attempt.provisos for name in named(each)}
                if not attempt.gaps and excluded <= {a}:  # the claim's own a is not 0
                    return replace(attempt, provisos=set())
    return None


def _guarded(frame: Frame, search: Search) -> Attempt:
    try:
        return attempt_proof(frame, search.is_lost)
    except RecursionError:
        return Attempt(gaps=[Gap(None, search.cases[0], "it is nested too deeply")])


def _with_factor(claim: Claim, parity: str | None, found: Counterexample) -> Counterexample:
    """Add the factor by which the right side is off, if there is a simple one."""
    left, right = claim.sides[found.link : found.link + 2]
    for factor in _factors(replace(claim, sides=(left, right), parities=(parity,)), found):
        mended = replace(claim, sides=(Shielded(factor) * left, right))  # its poles must not cancel
        verdict = judge(replace(mended, parities=(parity,))).verdict
        if verdict in ("proved", "checked"):
            others = (judge(replace(mended, parities=(each,))) for each in set(claim.parities) - {parity})
            only = None if all(each.verdict == verdict for each in others) else parity
            return replace(found, factor=factor, factor_verdict=verdict, factor_parity=only)
    return found


def _factors(claim: Claim, found: Counterexample) -> Iterator[Expr]:
    if found.left is None or found.right is None or not (claim.indices or claim.reals):
        return
    with suppress(Inconclusive):
        if (
            not is_zero(found.left)
            and not is_zero(found.right)
            and count_ops(ratio := found.right / found.left) < 4
        ):
            yield ratio
            if ratio == -1:
                yield from (
                    S.NegativeOne**index for index, value in found.at if index in claim.indices and value % 2
                )
    frame, (parity,) = Frame(claim), claim.parities

    def quotient(case: Any) -> Any:
        left, right = map(frame.scope(case, parity).value, claim.sides)
        return right / left if left and right else None

    with suppress(OutOfReach, Undefined, ZeroDivisionError):
        parts = [
            part for whole in frame.cases(parity) for part in islice(whole.settle(quotient), 12) if part[1]
        ]
        for case, value in sorted(parts, key=lambda part: -len(part[0].slots))[:1]:
            if value.is_term and not has_sums(value):
                factor = frame.writer(case, in_terms_of_N=True).value(value)
                if count_ops(factor) < min(_SIMPLE, count_ops(claim.sides[1])) and factor.free_symbols:
                    yield factor
