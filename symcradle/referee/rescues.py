"""Look for what a refuted equation lacks: a value of a parameter, a parity, an integer x, or a mend."""

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations

from sympy import Eq, Integer, Mod, Symbol

from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.narrowing import narrowings
from symcradle.identities.points import Points
from symcradle.identities.ranges import settled, shown
from symcradle.identities.results import Check, Counterexample
from symcradle.identities.verdict import at_first_sight, findings, judge, with_factor
from symcradle.language.context import Formula
from symcradle.language.glossary import Values
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Add, Call, Is, Name, Node, Reference
from symcradle.language.vocabulary import INDICES
from symcradle.referee.mends import mend_of
from symcradle.referee.results import Finding, Mend, Setting
from symcradle.referee.tasks import Reading

_FIRST_POINTS = 40


@dataclass
class Factors:
    """The factors by which one equation is off. Each costs a search for its proof, and is sought once."""

    known: list[tuple[Claim, Counterexample, Counterexample]] = field(default_factory=list)

    def added(self, claim: Claim, found: Counterexample) -> Counterexample:
        for other, plain, result in self.known:
            if (other, plain) == (claim, found):
                return result
        self.known.append((claim, found, result := with_factor(claim, found)))
        return result


def checked(reading: Reading) -> Check:
    """What ``check`` says of it."""
    return deque(findings(reading.formula), maxlen=1)[0]


def finding_of(result: Check) -> Finding:
    if result.holds_if:
        setting = Setting(conditions=result.holds_if, verdict=result.holds_if_verdict)
        return Finding("true if", result, setting=setting)
    return Finding(result.verdict, result)


def narrowed(points: Points, refuted: Check, factors: Factors) -> Generator[Finding, None, bool]:
    """Ever better answers for a later start, a parity or an order that saves it, and whether one does."""
    assert refuted.counterexample
    for each in narrowings(points):
        try:
            claim = each.claim if each.is_domain else settled(each.claim)
            part = Points(claim, is_quick=True)
            if not (first := at_first_sight(part)):
                continue
            if (
                not refuted.counterexample.reason
                and factors.added(points.claim, refuted.counterexample).factor is not None
            ):
                return False
            conditions = tuple(shown(points.claim, x) for x in each.conditions)
            if each.is_domain:
                yield Finding("checked", first)
            result = judge(claim, True, part)
        except InputError:
            continue
        if result:
            wider = replace(refuted, holds_if=conditions, holds_if_verdict=result.verdict)
            yield finding_of(result if each.is_domain else wider)
            return True
        yield Finding("undecided", Check(refuted.sides, refuted.assumptions))
    return False


def _settings(formula: Formula) -> Iterator[Values]:
    """The choices of special values for the parameters that a formula leaves open, the fewest first."""
    whole = Add(formula.sides)
    is_formula = len(set(whole.find(Reference))) == 1  # then it may be in units of its own
    specials = formula.glossary.family.special_values(list(formula.glossary.reach(whole)), is_formula)
    specials = tuple(each for each in specials if each[0].name not in whole.names)
    return (each for count in range(len(specials) + 1) for each in combinations(specials, count))


def _claims(reading: Reading, values: Values) -> Iterator[tuple[str | None, Claim]]:
    """The claim at these values, for both parities of a family's N together and then for each."""
    context = replace(reading.context, family=reading.context.family.setting(values))
    with suppress(InputError):
        claim = settled(claim_of(context.meaning(reading.statement) if values else reading.formula))
        yield None, claim
        if len(claim.parities) > 1:
            yield from ((each, replace(claim, parities=(each,))) for each in claim.parities)


def in_family(reading: Reading, refuted: Check | None) -> Finding | None:
    formula = reading.formula
    for values in _settings(formula) if formula.glossary.family.name else ():
        for parity, claim in _claims(reading, values):
            with suppress(InputError):
                points = Points(claim, is_quick=True)
                first = points.points[:_FIRST_POINTS]
                if first and points.screened(first) is None and (result := judge(claim, True, points)):
                    setting = Setting(values, parity, verdict=result.verdict)
                    return Finding("true if", result if refuted is None else refuted, setting=setting)
    return None


def at_integers(reading: Reading, points: Points) -> Setting | None:
    """The x of a discrete polynomial may have been meant to be 0, 1, 2, ..."""
    claim = points.claim
    for symbol in claim.reals if not claim.family.name and claim.indices else ():
        with suppress(InputError, Inconclusive):
            tried = (
                points.compare(point, {**points.samples[0], name_of(symbol): Integer(x)})
                for point in points.points[:_FIRST_POINTS]
                for x in range(max(point.values()) + 1)
            )
            is_count = len(claim.reals) == 1 and _is_only_above(name_of(symbol), Add(claim.sides))
            if not is_count and any(isinstance(each, Counterexample) and not each.reason for each in tried):
                continue
            result = checked(reading.assuming(Is(Name(name_of(symbol)), "index")))
            assert result.assumptions
            if (result or result.holds_if) and not (
                result.assumptions.left_out or result.assumptions.no_value
            ):
                x = Symbol(symbol.name)
                verdict = result.verdict if result else result.holds_if_verdict
                return Setting(conditions=(Eq(Mod(x, 1), 0), x >= 0, *result.holds_if), verdict=verdict)
    return None


def _is_only_above(name: str, node: Node) -> bool:
    """Whether a letter stands nowhere but at the top of binomial coefficients, where it often counts."""
    parts = node.parts[1:] if isinstance(node, Call) and node.function == "binomial" else node.parts
    return node != Name(name) and all(_is_only_above(name, each) for each in parts)


def for_one_parity(reading: Reading) -> Finding | None:
    """binomial(n, n/2) asks for an even n."""
    for name in sorted(reading.statement.whole.names, key=lambda each: (each not in INDICES, each)):
        for word in ("even", "odd"):
            with suppress(InputError):
                result = checked(reading.assuming(Is(Name(name), word)))
                parity = Eq(Mod(Symbol(name), 2), int(word == "odd"))
                setting = Setting(conditions=(parity,), verdict=result.verdict)
                return Finding("true if", result, setting=setting) if result else finding_of(result)
    return None


def mended(reading: Reading, result: Check, factors: Factors) -> Finding | None:
    """By a constant factor, a sign or a shift, or any simple factor. In a family, one parity is enough."""
    formula = reading.formula
    for values in list(_settings(formula))[:2] if formula.glossary.family.name else [()]:
        for parity, claim in _claims(reading, values):
            points, found = Points(claim), result.counterexample
            with suppress(InputError):
                known = None if parity or values else found
                found = points.counterexample(points.points[:_FIRST_POINTS]) or known
            if found is None or found.reason:
                continue
            setting, found = Setting(values, parity), factors.added(claim, found)
            factor = found.factor if found.factor_verdict == "proved" and not found.factor_parity else None
            mend = None if factor is not None and factor.is_number else mend_of(claim, found, setting)
            if mend or factor is not None:
                shown = replace(result, counterexample=replace(found, at=(*found.at, *values)))
                return Finding("refuted", shown, mend=mend or Mend(setting, factor, found.link + 1))
            if found.factor is not None and not (values or parity):
                return Finding("refuted", replace(result, counterexample=found))
    return None
