"""Judge one equation of a manuscript. An accusation must survive every reading that the text leaves open."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive
from symcradle.identities.cache import kept_in
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.conventions import require_one_convention
from symcradle.identities.entry import with_imaginary_unit
from symcradle.identities.points import DoesNotExist, Points
from symcradle.identities.ranges import settled
from symcradle.identities.results import Check, Counterexample
from symcradle.identities.verdict import at_first_sight, verdicts
from symcradle.language.context import Context, Formula
from symcradle.language.linear_forms import split_off
from symcradle.language.symbolic import name_of
from symcradle.language.tree import (
    BASIC,
    ZERO,
    Add,
    Call,
    Compare,
    Name,
    Node,
    Pow,
    Reference,
    Series,
    SumOrProduct,
    number,
)
from symcradle.referee import rescues
from symcradle.referee.results import ACCUSATIONS, Finding
from symcradle.referee.statements import without_text
from symcradle.referee.tasks import Doubt, Reading, Task

Outcome = tuple[Reading, Check | InputError]
_RANKS = {"refuted": 0, "undecided": 1, "checked": 2, "proved": 3}
_LAST_EXAMPLE = 12
_UNUSED = Doubt("the conditions that the text gives for it could not all be used", is_about_range=True)


def judged(task: Task, certificates: Path | None = None) -> Iterator[Finding]:
    """Ever better answers, with the help of a folder of certificates."""
    with kept_in(certificates):
        yield from _judged(task)


def _judged(task: Task) -> Iterator[Finding]:
    """The hypotheses of earlier sentences are used only if the equation needs them."""
    local, full, _ = task.contexts
    outcomes: dict[Context, Outcome] = {}
    for context in dict.fromkeys(task.contexts):
        if any(isinstance(each, Check) for _, each in outcomes.values()) and context != full:
            break
        reading, result = outcomes[context] = yield from _decided(Reading(task.statement, context))
        if isinstance(result, Check) and result.verdict != "refuted":
            reason = _in_cases(Reading(task.statement, context)) if result else ""
            yield Finding(result.verdict, result, reason, is_local=context == local or context != full)
            return
    ranked = (each for each in (full, *task.contexts) if each in outcomes)
    context = next((each for each in ranked if isinstance(outcomes[each][1], Check)), full)
    reading, result = outcomes[context]
    doubts = _Doubts(task.doubts if context == full else (*task.doubts, _UNUSED), reading)
    yield from map(doubts.weighed, _explained(reading, result, task, doubts))


def _decided(whole: Reading) -> Generator[Finding, None, Outcome]:
    """The weakest verdict among its cases, and that case."""
    try:
        cases = [(each, Points(_claim(each), is_quick=True)) for each in whole.cases()]
        if cases[1:]:
            firsts = [at_first_sight(points) for _, points in cases]
            if all(firsts):
                yield Finding("checked", firsts[0])
            wrong = [each for each, first in zip(cases, firsts, strict=True) if first.counterexample]
            cases = wrong[:1] or cases  # a false case spares the proofs of the others
        results = []
        for each, points in cases:
            for result in verdicts(points, thorough=True):
                if result.verdict == "checked" and not cases[1:]:
                    yield Finding("checked", result)
            results.append((each, result))
        reading, result = min(results, key=lambda each: _RANKS[each[1].verdict])
        if result.verdict == "refuted":
            reason = "the time ran out in the search for its conditions"
            yield Finding("undecided", Check(result.sides, result.assumptions, reason=reason))
            formula = reading.formula
            require_one_convention(_claim(reading), formula.text)
            if imaginary := with_imaginary_unit(reading.context, formula):
                other = yield from _decided(replace(whole, context=imaginary))
                return (
                    other
                    if isinstance(other[1], InputError) or other[1].verdict != "refuted"
                    else (reading, result)
                )
    except InputError as error:
        return whole, error
    return reading, result


def _claim(reading: Reading) -> Claim:
    return settled(claim_of(reading.formula))


def _in_cases(reading: Reading) -> str:
    """The range of a claim that was decided case by case."""
    if len(cases := reading.cases()) < 2:
        return ""
    formulas = [each.formula for each in cases]
    shared = set.intersection(*(set(each.conditions) for each in formulas))
    shown = (
        " and ".join(
            f"{each.symbolic().expression(x.left)} = {each.symbolic().expression(x.right)}"
            for x in each.conditions
            if x not in shared and isinstance(x, Compare) and x.relation == "="
        )
        for each in formulas
    )
    return f"in each of the cases {'; '.join(shown)}"


def _explained(
    reading: Reading, result: Check | InputError, task: Task, doubts: "_Doubts"
) -> Iterator[Finding]:
    try:
        if isinstance(result, InputError):
            raise result
        yield from _explanations(reading, result, task, doubts)
    except Inconclusive:
        yield Finding("not read", reason="its sides could not be compared exactly")
    except InputError as error:
        saved = None
        if "must be an integer" in str(error):
            saved = rescues.for_one_parity(reading)
        elif isinstance(error, DoesNotExist):
            saved = rescues.in_family(reading, None)
        yield saved or Finding("not read", reason=without_text(error))


def _explanations(reading: Reading, result: Check, task: Task, doubts: "_Doubts") -> Iterator[Finding]:
    """A refutation is given only once no simple condition has saved the equation."""
    assert result.counterexample
    formula, points = reading.formula, Points(_claim(reading), is_quick=True)
    link = formula.sides[result.counterexample.link :][:2]
    if saved := rescues.in_family(reading, result) or _as_example(reading, result, task):
        yield saved
        return
    if unknown := sorted(set(_unexplained(formula, points.claim)) - task.variables):
        yield Finding("condition", reason=f"it is no identity, and may fix {', '.join(unknown)}")
        return
    is_plain = not _is_equation_to_solve(formula, link, task)
    is_doubtful = any(not (each.is_about_range or each.is_slight) for each in doubts.found)
    if is_plain and is_doubtful and not result.counterexample.reason:
        yield Finding("refuted", result)  # it will be doubtful whatever else is found
        return
    factors = rescues.Factors()
    if (yield from rescues.narrowed(points, result, factors)):
        return
    if result.counterexample.reason and not formula.glossary.family.letters:
        compared = (points.compare(point, points.samples[0]) for point in points.points)
        if not (found := next((x for x in compared if isinstance(x, Counterexample) and not x.reason), None)):
            yield Finding("doubtful", result, "we found no point at which both sides have values that differ")
            return
        result = replace(result, counterexample=found)
    if setting := rescues.at_integers(reading, points):
        yield Finding("true if", result, setting=setting)
        return
    if is_plain:
        yield Finding("refuted", result)
    if mended := rescues.mended(reading, result, factors):
        yield mended
    elif not is_plain:
        yield Finding("condition", reason="it is no identity, but an equation for its letters")


def _as_example(reading: Reading, result: Check, task: Task) -> Finding | None:
    """z_1 = 1/5 does not name the m of z_j = j/(m + 1), so the text may have chosen one."""
    formula = reading.formula
    whole = Add(formula.sides)
    fixed = Add(tuple(x for x in formula.conditions if isinstance(x, Compare) and x.relation == "=")).names
    hidden = sorted(formula.glossary.hidden(whole) - whole.names - fixed)
    if (
        not hidden
        or formula.glossary.family.name
        or whole.names & (formula.integers if task.is_example else whole.names)
    ):
        return None
    for value in range(1, _LAST_EXAMPLE + 1) if len(hidden) == 1 else ():
        if _seems_true(reading.assuming(Compare(Name(hidden[0]), "=", number(value)))):
            reason = f"it is a special case, which holds at {hidden[0]} = {value}"
            return (
                Finding("condition", reason=reason)
                if task.is_example
                else Finding("doubtful", result, reason)
            )
    reason = f"it stands in an example, which may have chosen {', '.join(hidden)}"
    return Finding("doubtful", result, reason) if task.is_example else None


def _unexplained(formula: Formula, claim: Claim) -> list[str]:
    """The letters that the prose must have given a meaning.

    Beside a family's letters, that is any other. Elsewhere it is one that stands once, as a factor or term.
    """
    whole, family = Add(formula.sides), claim.family
    names = sorted(whole.names.intersection(map(name_of, claim.reals)) - set(family.parameters))
    if family.letters:
        arguments = Add(
            tuple(each.arguments[-1] for each in whole.find(Reference) if len(each.arguments) > 1)
        )
        return [name for name in names if name not in arguments.names]
    once = [
        name
        for name in names
        if whole.find(Name).count(Name(name)) == 1 and name not in formula.glossary.hidden(whole)
    ]
    return [name for name in once if split_off(whole, Name(name))]


def _is_equation_to_solve(formula: Formula, link: tuple[Node, ...], task: Task) -> bool:
    """x^2 = x + 1, or f(x) = 0. In a chain, only a step from letters to a number can be one."""
    whole = Add(link)
    counts = any(each.function in ("rf", "binomial", "factorial", *BASIC) for each in whole.find(Call))
    letters = whole.find(Reference)
    is_root = whole.names - formula.integers and any(not (x.names or x.find(Reference)) for x in link)
    is_chain = task.is_step or len(formula.sides) > 2 or task.variables
    if counts or _has_sum(whole) or (is_chain and not is_root) or not (whole.names or letters):
        return False
    bodies = [formula.glossary[each.key].body for each in letters if not each.arguments]
    is_abbreviation = len(bodies) == len(letters) and not any(_has_sum(body) for body in bodies)
    return bool((is_root and len(letters) == 1) or is_abbreviation)


def _has_sum(node: Node) -> bool:
    return any(isinstance(each, SumOrProduct | Series) for each in node.walk())


def _at_small_points(reading: Reading) -> bool | None:
    """Whether the sides agree there, or None if they cannot be compared."""
    try:
        cases = [Points(_claim(each), is_quick=True) for each in reading.cases()]
        results = list(map(at_first_sight, cases))
        if any(each.counterexample for each in results):
            return False
        pairs = zip(cases, results, strict=True)
        return (
            all((x.claim.has_calculus and (y or x.agreement)) or (y and _is_telling(x)) for x, y in pairs)
            or None
        )
    except (InputError, Inconclusive):
        return None


def _is_telling(points: Points) -> bool:
    """That both sides vanish somewhere is no news, unless that is what the formula says."""
    sample = points.samples[0]
    met = (each for each in points.points if points.compare(each, sample) is True)
    return ZERO in points.claim.sides or any(points.sides(each, sample)[0].value != 0 for each in met)


def _seems_true(reading: Reading) -> bool:
    return _at_small_points(reading) is True


@dataclass
class _Doubts:
    """They are looked into only when there is an accusation."""

    every: tuple[Doubt, ...]
    reading: Reading

    @cached_property
    def found(self) -> list[Doubt]:
        return list(filter(self._counts, (*_of_conventions(self.reading), *self.every)))

    def weighed(self, finding: Finding) -> Finding:
        if finding.kind not in ACCUSATIONS:
            return finding
        is_slip = finding.mend is not None and finding.mend.is_slip
        is_simple = finding.setting is not None and not finding.setting.values
        reasons = [
            each.reason
            for each in self.found
            if not (each.is_about_range and is_slip) and (is_simple or not each.is_slight)
        ]
        return replace(finding, kind="doubtful", reason=reasons[0]) if reasons else finding

    def _counts(self, doubt: Doubt) -> bool:
        if doubt.relation is not None:
            return _at_small_points(replace(self.reading, statement=doubt.relation)) is False
        return doubt.rival is None or _seems_true(doubt.rival)


def _of_conventions(reading: Reading) -> Iterator[Doubt]:
    """Few authors think of the points at which only a convention gives a formula its value."""
    try:
        formula = reading.formula
    except InputError:
        return
    whole = formula.glossary.opened(Add(formula.sides))
    free = formula.integers - {each.variable.name for each in whole.find(SumOrProduct)}
    powers = [
        each for each in whole.find(Pow) if each.base.names and each.base.names.isdisjoint(whole.names - free)
    ]
    is_finite = "N" in whole.names and formula.glossary.own and not formula.glossary.family.name
    nonnegative = {
        "no binomial coefficient has a negative number above": [
            each.arguments[0] for each in whole.find(Call) if each.function == "binomial"
        ],
        "no sum is empty": [
            each.last - each.first for each in whole.find(SumOrProduct) if each.operator == "Sum"
        ],
        "it has no 0^0": [each.exponent - 1 for each in powers],
        "no index exceeds N": [
            Name("N") - Name(each) for each in sorted(whole.names & free - {"N"}) if is_finite
        ],
    }
    ranges = {
        words: conditions
        for words, nodes in nonnegative.items()
        if (
            conditions := [
                Compare(x, ">=", ZERO) for x in dict.fromkeys(nodes) if x.names and x.names <= free
            ]
        )
    }
    for chosen in dict.fromkeys((*((each,) for each in ranges), tuple(ranges))) if ranges else ():
        rival = reading.assuming(*(each for words in chosen for each in ranges[words]))
        yield Doubt(f"it seems true wherever {' and '.join(chosen)}", rival)
