"""Reach a verdict on a claim: test it at small points, try to prove it, and search where the proof fails."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import inf

from sympy import Expr, S, count_ops

from symcradle.errors import InputError
from symcradle.identities.certificate import Step
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.conventions import require_one_convention
from symcradle.identities.counterexamples import Search
from symcradle.identities.exclusions import divisors_of
from symcradle.identities.functions import Inconclusive, is_zero
from symcradle.identities.generic_parameters import generalised, rescaled, with_generic_family
from symcradle.identities.narrowing import narrowings
from symcradle.identities.prover import Attempt, Gap, attempt_proof, has_sums, switch_gaps
from symcradle.identities.ranges import assumptions_of, settled, shown
from symcradle.identities.results import Check, Counterexample, Tested
from symcradle.identities.unfolding import unfolded
from symcradle.identities.variables import Frame
from symcradle.language.context import Formula
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Add, Cases, Node, Pow, whole_number
from symcradle.prover.direct import directly, is_beyond_normal_form, is_worth_seeking
from symcradle.prover.proofs import replayed
from symcradle.summation.cases import Case
from symcradle.summation.regions import OutOfReach, Undefined
from symcradle.summation.terms import Value
from symcradle.symbols import N

UNFINISHED = "the search for a proof did not end"
_TRIED = 30  # points at which a wider claim is tested before it is worth proving
_SIMPLE = 8  # operations in a factor that is worth reporting
_NOWHERE = "neither side has a real value in the range, save perhaps on an edge of it"


def findings(formula: Formula) -> Iterator[Check]:
    """Ever better answers, of which the last one reached in time stands."""
    claim = settled(claim_of(formula))
    yield blank(claim)
    search = Search(Frame(claim))
    for result in verdicts(claim, search=search):
        yield result
    if (found := result.counterexample) is None:
        return
    require_one_convention(claim, formula.text)
    caps = dict(search.caps)  # past these, the sides have agreed too often to differ by a factor
    if found.reason is None and all(value <= caps.get(symbol, value) for symbol, value in found.at):
        found = with_factor(claim, found)
        yield (result := replace(result, counterexample=found))
    for other in set(claim.parities) - {_parity(claim, found)}:
        if judge(replace(claim, parities=(other,)), thorough=False).verdict == "proved":
            yield replace(result, holds_for=other)
            return
    for narrowing in narrowings(search) if found.factor is None else ():
        with suppress(InputError):
            part = settled(narrowing.claim)
            if narrower := judge(part, search=Search(Frame(part), is_quick=True)):
                conditions = tuple(shown(claim, each) for each in narrowing.conditions)
                yield (
                    narrower
                    if narrowing.is_domain
                    else replace(result, holds_if=conditions, holds_if_verdict=narrower.verdict)
                )
                return


def blank(claim: Claim) -> Check:
    return Check("undecided", tuple(map(claim.expression, claim.sides)), assumptions_of(claim))


def judge(claim: Claim, thorough: bool = True, search: Search | None = None) -> Check:
    """The verdict on a settled claim. Unless ``thorough``, one that is not proved is left undecided."""
    *_, last = verdicts(claim, thorough, search)
    return last


def verdicts(claim: Claim, thorough: bool = True, search: Search | None = None) -> Iterator[Check]:
    """The normal form decides most claims at once. For the others, a certificate is sought directly."""
    search, start = search or Search(Frame(claim)), blank(claim)
    found = _by_normal_form(start, search)
    if isinstance(found, Check):
        yield _with_unfolded(found, claim)
        return
    gaps, reason = found, found[0].reason
    outcome = search.far_counterexample(gaps) if thorough else None
    if outcome is None and is_worth_seeking(claim) and not _is_finite(search):
        if thorough and (tested := search.sampled_test()):
            yield replace(start, verdict="checked", tested=tested, reason=UNFINISHED)
        replay, certifier = directly(claim)
        if replay and certifier:
            assumed = assumptions_of(claim, _as_told(claim, divisors_of(claim)), certifier.left_out)
            proved = replace(
                start, verdict="proved", assumptions=assumed, certificate=certifier.steps(), replay=replay
            )
            yield _with_unfolded(proved, claim)
            return
        reason = replay.text if is_beyond_normal_form(claim) else reason
        outcome = search.far_counterexample(certifier.gaps()) if thorough and certifier else None
    yield _unproved(start, search, outcome or search.symbolic_test(), reason) if thorough else start


def _with_unfolded(result: Check, claim: Claim) -> Check:
    parities = dict.fromkeys(step.parity for step in result.certificate or () if step.telescopes)
    claims = {parity: replace(claim, parities=(parity,)) for parity in parities}
    sides = ((parity, tuple(unfolded(side, own) for side in claim.sides)) for parity, own in claims.items())
    return replace(result, unfolded=tuple(sides))


def _is_finite(search: Search) -> bool:
    """Whether there is a last N."""
    return N in search.claim.indices and all(x.region.bounds(x.forms[N])[1] < inf for x in search.cases)


def _by_normal_form(start: Check, search: Search) -> Check | list[Gap]:
    """A verdict, or the cases that were not proved."""
    claim = search.claim
    if found := search.counterexample(search.points) or search.far_counterexample(
        switch_gaps(search.frame), each=2
    ):
        return replace(start, verdict="refuted", counterexample=found)
    attempt = _attempt(claim, search)
    if attempt.left_out and (found := search.far_counterexample(attempt.left_out, each=3)):
        return replace(start, verdict="refuted", counterexample=found)
    if not attempt.gaps:
        widest = max((len(each.case.slots) for each in attempt.left_out), default=0)
        if any(attempt.links.get(link, -1) < widest for link in range(len(claim.sides) - 1)):
            raise InputError(_NOWHERE)
        proved = replace(
            start, assumptions=assumptions_of(claim, divisors(claim, attempt.provisos), attempt.left_out)
        )
        if _is_finite(search):
            return replace(
                proved, verdict="checked", tested=Tested((), 0, ()), reason="its range of N is finite"
            )
        proved = replace(proved, verdict="proved", certificate=tuple(step() for step in attempt.steps))
        return _replayed(proved, attempt.claim or claim, attempt.left_out, search)
    return attempt.gaps


def _unproved(start: Check, search: Search, outcome: Tested | Counterexample | None, reason: str) -> Check:
    claim = search.claim
    if isinstance(outcome, Counterexample):
        return replace(start, verdict="refuted", counterexample=outcome)
    if outcome is None:
        hint = "set its parameters to rational values, or narrow its range"
        return replace(
            start, reason=f"{reason}, and its sides could not be compared exactly at every point; {hint}"
        )
    if not (claim.indices or claim.reals):  # there is nothing to it but its exact value
        values = [side.value for side in search.evaluation({}, {}).sides()[1:]]
        steps = (Step(None, link, 0, (), value, (), None, ()) for link, value in enumerate(values))
        return _replayed(replace(start, verdict="proved", certificate=tuple(steps)), claim, (), search)
    return replace(start, verdict="checked", tested=outcome, reason=reason)


def _replayed(proved: Check, claim: Claim, left_out: Sequence[Gap], search: Search) -> Check:
    """The verdict once the checker has seen the proof of this claim, which may be wider than the user's."""
    replay = replayed(claim, left_out)
    if replay.outcome != "rejected":
        return replace(proved, replay=replay)
    tested = search.symbolic_test()
    reason = f"the checker rejected our proof ({replay.text}), which is a fault of symcradle"
    failed = replace(
        proved, assumptions=assumptions_of(search.claim), certificate=None, replay=replay, reason=reason
    )
    if isinstance(tested, Counterexample):
        return replace(failed, verdict="refuted", counterexample=tested, reason=None)
    return replace(failed, verdict="checked" if tested else "undecided", tested=tested)


def divisors(claim: Claim, provisos: Iterable[Node]) -> set[Expr]:
    """What a proof takes to differ from zero. A divisor in a sum or a recurrence needs its range told too."""
    own = {*map(name_of, (*claim.indices, *claim.reals, *(x for x, _ in (*claim.solved, *claim.values))))}
    provisos = list(provisos)
    has_steps = any(each.recurrence for each in claim.glossary.used(Add(claim.sides)))
    if provisos and (has_steps or not all(each.names <= own | claim.sizes for each in provisos)):
        provisos = divisors_of(claim)
    return _as_told(claim, provisos)


def _as_told(claim: Claim, provisos: Iterable[Node]) -> set[Expr]:
    found: set[Expr] = set()
    for each in provisos:
        if isinstance(each, Cases) or (isinstance(each, Pow) and (whole_number(each.exponent) or 0) > 0):
            found |= _as_told(claim, each.values if isinstance(each, Cases) else [each.base])
        elif not (value := claim.expression(each)).is_Rational:
            found.add(value)
    return found


def _attempt(claim: Claim, search: Search) -> Attempt:
    """Prove the claim as it stands, or else for all values of the parameters that are set to awkward ones."""
    if proof := _for_generic_family(claim):
        return proof
    attempt = _guarded(search.frame, search)
    if attempt.gaps and (general := rescaled(generalised(claim)[0])) != claim:
        wider = _guarded(Frame(general), search)
        if not (wider.gaps or wider.provisos or wider.left_out):
            return wider
    return attempt


def _for_generic_family(claim: Claim) -> Attempt | None:
    with suppress(InputError, OutOfReach):  # an index such as 4a needs the value of a
        if found := with_generic_family(claim):
            wider, numbers = found
            search = Search(Frame(wider))
            if search.counterexample(search.points[:_TRIED]) is None:
                attempt = _guarded(search.frame, search)
                is_spared = divisors(wider, attempt.provisos) <= {
                    symbol for symbol, value in numbers if value != 0
                }
                if is_spared and not (attempt.gaps or attempt.left_out):
                    return replace(attempt, provisos=set())
    return None


def _guarded(frame: Frame, search: Search) -> Attempt:
    try:
        return attempt_proof(frame, search.is_lost)
    except RecursionError:
        return Attempt(gaps=[Gap(None, search.cases[0], "it is nested too deeply")])


def _parity(claim: Claim, found: Counterexample) -> str | None:
    return None if claim.parities == (None,) else "odd" if dict(found.at)[N] % 2 else "even"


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

    def quotient(case: Case) -> Value | None:
        left, right = map(frame.scope(case).value, claim.sides)
        return right / left if left and right else None

    with suppress(OutOfReach, Undefined, ZeroDivisionError):
        parts = [
            part for whole in frame.cases(parity) for part in islice(whole.settle(quotient), 12) if part[1]
        ]
        for case, value in sorted(parts, key=lambda part: -len(part[0].slots))[:1]:
            if value and value.is_term and not has_sums(value):
                factor = frame.writer(case, in_terms_of_N=True).value(value)
                if (
                    count_ops(factor) < min(_SIMPLE, count_ops(claim.expression(claim.sides[1])))
                    and factor.free_symbols
                ):
                    yield factor
