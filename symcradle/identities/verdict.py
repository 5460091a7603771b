"""Reach a verdict on a claim: test it at small points, seek its proof, and search where that fails."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from math import inf

from sympy import Add, Expr, Float, S, count_ops

from symcradle.checker.formulas import Reader
from symcradle.checker.terms import Term
from symcradle.checker.values import Unproved
from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive
from symcradle.evaluation.functions import is_zero
from symcradle.identities import cache
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.coefficients import by_coefficients
from symcradle.identities.conventions import require_one_convention
from symcradle.identities.exclusions import exclusions
from symcradle.identities.generic_parameters import generalised, rescaled, with_generic_family
from symcradle.identities.narrowing import narrowings
from symcradle.identities.parts import Part, divided
from symcradle.identities.points import Points
from symcradle.identities.proving import Attempt, save_for_zeros
from symcradle.identities.ranges import assumptions_of, settled, shown
from symcradle.identities.results import Agreement, Check, Counterexample, Tested
from symcradle.identities.samples import ending_samples, samples_of, switches
from symcradle.identities.statement import Statement
from symcradle.language.context import Formula
from symcradle.prover.algebra import atoms_in
from symcradle.prover.steps import Steps
from symcradle.symbols import N, j

UNFINISHED = "the search for a proof did not end"
_SEARCHED = "the search of an earlier run found no proof; --no-cache (cache=False) repeats it"
_TRIED = 30  # points at which a wider claim is tested before it is worth proving
_SIMPLE = 8  # operations in a factor that is worth reporting
_NOWHERE = "neither side has a real value in the range, save perhaps on an edge of it"


def findings(formula: Formula) -> Iterator[Check]:
    """Ever better answers, of which the last one reached in time stands."""
    claim = settled(claim_of(formula))
    points = Points(claim)
    for result in verdicts(points, thorough=True):
        yield result
    if (found := result.counterexample) is None:
        return
    require_one_convention(claim, formula.text)
    caps = dict(points.caps)  # past these, the sides have agreed too often to differ by a factor
    if found.reason is None and all(value <= caps.get(symbol, value) for symbol, value in found.at):
        found = with_factor(claim, found)
        yield (result := replace(result, counterexample=found))
    for other in set(claim.parities) - {_parity(claim, found)}:
        if judge(replace(claim, parities=(other,)), thorough=False).theorem:
            yield replace(result, holds_for=other)
            return
    for narrowing in narrowings(points) if found.factor is None else ():
        with suppress(InputError):
            part = narrowing.claim if narrowing.is_domain else settled(narrowing.claim)
            narrower = judge(part, points=Points(part, is_quick=True))
            if narrowing.is_domain and narrower.verdict != "undecided":
                yield narrower
                return
            if narrower:
                conditions = tuple(shown(claim, each) for each in narrowing.conditions)
                yield replace(result, holds_if=conditions, holds_if_verdict=narrower.verdict)
                return


def blank(claim: Claim) -> Check:
    return Check(tuple(map(claim.expression, claim.sides)), assumptions_of(claim))


def judge(claim: Claim, thorough: bool = True, points: Points | None = None) -> Check:
    """The verdict on a settled claim. Unless ``thorough``, one that is not proved is left undecided."""
    *_, last = verdicts(points or Points(claim), thorough)
    return last


def proved(claim: Claim) -> Check | None:
    """By the search and the checker alone, which are slow on a false claim."""
    attempt = _attempt(claim)
    return _proved(blank(claim), claim, attempt) if attempt.proof else None


def recalled(claim: Claim) -> Check | None:
    """By a certificate from the cache, for the claim or a wider one. It needs no points and no search."""
    if not cache.is_on():
        return None
    for each, spared in chain([(claim, set())], _wider(claim)):
        with suppress(InputError):
            if (proof := cache.recalled(each)) and (
                each is claim or exclusions(each) | proof.generic <= spared
            ):
                return _proved(blank(claim), claim, Attempt(each, proof))
    return None


def at_first_sight(points: Points) -> Check:
    """What the small points and the first coefficients show, with no proof."""
    claim, start = points.claim, blank(points.claim)
    if found := points.screened(points.points) or points.landmark_counterexample(switches(claim)):
        return replace(start, counterexample=found)
    in_series = by_coefficients(points) if claim.is_endless else None
    if isinstance(in_series, Counterexample):
        return replace(start, counterexample=in_series)
    tested = points.sampled_test(1) or in_series
    return replace(start, tested=tested, reason=UNFINISHED) if tested else start


def verdicts(points: Points, thorough: bool) -> Iterator[Check]:
    """Ever better answers on a settled claim."""
    claim = points.claim
    if known := recalled(claim):
        yield known
        return
    yield (start := blank(claim))
    first = at_first_sight(points)
    if first.counterexample or thorough:
        yield first
    if first.counterexample:
        return
    attempt = Attempt(claim, reason=_SEARCHED) if cache.was_searched(claim) else _attempt(claim)
    found = points.far_counterexample(attempt.left_out, each=3) if attempt.left_out else None
    if attempt.proof and (t := attempt.proof.claim.formal) is not None:
        if points.diverges(points.points[0], points.samples):
            yield replace(
                start, reason="it has a series that diverges, though the coefficients of its sides agree"
            )
            return
        if any(rule.has(t) for rule in claim.admissible):  # the proof says nothing of values far from 0
            found = points.screened(points.points[:2], samples_of(claim, 5))
    if found is None and not attempt.proof:
        found = points.counterexample(points.points) or points.far_counterexample(attempt.gaps)
    if found is None and not attempt.proof and claim.has_calculus and not points.sampled_test():
        more = ending_samples(claim) if claim.is_endless else []
        found = points.screened(points.points[:3], more if points.agreement else more + samples_of(claim, 12))
    if found:
        yield replace(start, counterexample=found)
    elif attempt.proof and _has_few_sizes(points):
        result = _proved(start, claim, attempt)
        yield replace(result, proof=None, tested=Tested((), 0, ()), reason="its range of N is finite")
    elif attempt.proof:
        yield _proved(start, claim, attempt)
        cache.keep(attempt.proof)
    elif thorough:
        in_series = first.tested if claim.is_endless else None
        result = _unproved(start, points.symbolic_test() or in_series, attempt.reason, points.agreement)
        yield result
        if (
            result.verdict == "checked"
            and result.tested
            and not (result.tested.no_value or _has_few_sizes(points))
        ):
            attempt = save_for_zeros(attempt)
            if attempt.proof and not attempt.left_out:
                yield _proved(start, claim, attempt)
    if not (found or attempt.proof):
        cache.note_search(claim)


def _has_few_sizes(points: Points) -> bool:
    return N in points.claim.indices and all(x.integers.bounds(x.letters["N"])[1] < inf for x in points.parts)


def _proved(start: Check, claim: Claim, attempt: Attempt) -> Check:
    if attempt.fixes_a_real:
        raise InputError(_NOWHERE)
    assert start.assumptions
    assert attempt.proof
    nonzero = exclusions(claim) | attempt.proof.generic if attempt.claim is claim else set()
    nonzero |= set(map(claim.expression, attempt.nonzero))
    assumed = (
        assumptions_of(claim, nonzero, attempt.places) if nonzero or attempt.places else start.assumptions
    )
    return replace(start, assumptions=assumed, proof=attempt.proof)


def _unproved(
    start: Check, outcome: Tested | Counterexample | None, reason: str, agreement: Agreement | None
) -> Check:
    if isinstance(outcome, Counterexample):
        return replace(start, counterexample=outcome)
    if outcome is None and agreement:
        return replace(start, reason=reason, agreement=agreement)
    if outcome is None:
        has_reals = start.assumptions and start.assumptions.symbolic
        hint = "; set its parameters to rational values, or narrow its range" if has_reals else ""
        reason = f"{reason}, and its sides could not be compared exactly at every point{hint}"
    return replace(start, tested=outcome, reason=reason)


def _attempt(claim: Claim) -> Attempt:
    """Prove the claim for all values of the parameters that are set to awkward ones, or else as it stands."""
    for wider, spared in _wider(claim):
        with suppress(InputError):  # an index such as 4a needs the value of a
            points = Points(wider)
            is_likely = points.screened(points.points[:_TRIED]) is None and exclusions(wider) <= spared
            attempt = Attempt.on(replace(wider, is_strict=True)) if is_likely else Attempt(wider)
            if attempt.proof and attempt.proof.generic <= spared:
                return attempt
    return Attempt.on(claim)


def _wider(claim: Claim) -> Iterator[tuple[Claim, set[Expr]]]:
    """Claims that imply this one, each with the symbols that stand for numbers other than 0."""
    if found := with_generic_family(claim):
        yield found[0], {symbol for symbol, value in found[1] if value != 0}
    if (general := rescaled(generalised(claim)[0])) != claim:
        yield general, set()


def _parity(claim: Claim, found: Counterexample) -> str | None:
    return ("odd" if dict(found.at)[N] % 2 else "even") if claim.is_tied else None


def with_factor(claim: Claim, found: Counterexample) -> Counterexample:
    """Add the factor by which the right side is off, if there is a simple one."""
    (left, right), parity = claim.sides[found.link : found.link + 2], _parity(claim, found)
    for factor in _factors(replace(claim, sides=(left, right), parities=(parity,)), found):
        mended = replace(claim, sides=(claim.tree(factor) * left, right))
        verdict = judge(replace(mended, parities=(parity,))).verdict
        if verdict in ("proved", "checked"):
            others = (judge(replace(mended, parities=(each,))) for each in set(claim.parities) - {parity})
            only = None if all(each.verdict == verdict for each in others) else parity
            return replace(found, factor=factor, factor_verdict=verdict, factor_parity=only)
    return found


def _factors(claim: Claim, found: Counterexample) -> Iterator[Expr]:
    """The quotient of the sides at the point, and then that in the widest of the checker's cases."""
    if (
        found.left is None
        or found.right is None
        or found.power is not None
        or Add(found.left, found.right).has(Float, S.NaN)
    ):
        return
    if not (claim.indices or claim.reals):
        return
    with suppress(Inconclusive):
        if (
            not (is_zero(found.left) or is_zero(found.right))
            and count_ops(ratio := found.right / found.left) < 4
        ):
            yield ratio
            odd = [index for index, value in found.at if index in claim.indices and value % 2]
            yield from (S.NegativeOne**index for index in odd if ratio == -1)
    quotients: list[tuple[Part, Term]] = []
    with suppress(Unproved):
        quotients.extend((part, term) for part, term in divided(claim, _quotient, most=12) if term)
    for part, term in sorted(quotients, key=lambda each: -len(each[0].variables))[:1]:
        statement = Statement(claim)
        factor = statement.expression(
            term, {statement.name(x): y for x, y in part.meanings.items() if x != "pi"}
        )
        if claim.is_tied:
            factor = factor.xreplace({j: (N - int(part.parity == "odd")) / 2}).factor()
        if factor.free_symbols and count_ops(factor) < min(
            _SIMPLE, count_ops(claim.expression(claim.sides[1]))
        ):
            yield factor


def _quotient(reader: Reader, sides: tuple[Term, ...]) -> Term | None:
    """The right side over the left, if that is one term without sums."""
    assert isinstance(reader.hints, Steps)
    algebra = reader.hints.algebra
    try:
        left, right = (reader.value(side, reader.top) for side in sides)
    except Unproved:
        return None
    found = algebra.quotient(right, left) if left and right else None
    if found is None or any(each.kind == "sum" for each in atoms_in(found)):
        return None
    return algebra.term(found)
