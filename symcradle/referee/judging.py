"""Judge one equation of a manuscript, where a condition may have been left to the reader."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations
from typing import TypeVar

from sympy import Eq, Integer, Mod, Symbol

from symcradle.errors import InputError
from symcradle.identities.claim import Claim, claim_of
from symcradle.identities.conventions import require_one_convention
from symcradle.identities.counterexamples import DoesNotExist, Search
from symcradle.identities.entry import with_imaginary_unit
from symcradle.identities.functions import Inconclusive
from symcradle.identities.narrowing import narrowings
from symcradle.identities.ranges import settled
from symcradle.identities.results import Check, Counterexample
from symcradle.identities.variables import Frame
from symcradle.identities.verdict import blank, findings, judge, with_factor
from symcradle.language.context import Context, Formula
from symcradle.language.glossary import Values
from symcradle.language.linear_forms import split_off
from symcradle.language.symbolic import name_of
from symcradle.language.tree import (
    BASIC,
    Add,
    Big,
    Call,
    Cases,
    Compare,
    Is,
    Logic,
    Name,
    Node,
    Number,
    Reference,
    Series,
    Statement,
)
from symcradle.language.vocabulary import INDICES
from symcradle.referee.mends import mend_of
from symcradle.referee.results import Finding, Mend, Setting
from symcradle.referee.statements import without_text

T = TypeVar("T")
_FIRST_POINTS = 40


def judged(statement: Statement, context: Context, is_step: bool) -> Iterator[Finding]:
    """Ever better answers. A refutation is given only once no simple condition has saved the equation."""
    if len(readings := _alternatives(statement, context)) > 1:
        searches = [judged(*each, is_step) for each in readings]
        answers = list(map(next, searches))
        yield _weakest(answers)
        yield _weakest(_last(chain([first], rest)) for first, rest in zip(answers, searches, strict=True))
        return
    try:
        yield from _judged(statement, context, is_step)
    except InputError as error:
        saved = None
        if "must be an integer" in str(error):
            saved = _for_one_parity(statement, context)
        elif isinstance(error, DoesNotExist):
            saved = _in_family(statement, context, context.meaning(statement), None)
        yield saved or Finding("not read", reason=without_text(error))


def _weakest(answers: Iterable[Finding]) -> Finding:
    return min(answers, key=lambda each: {"undecided": 1, "checked": 2, "proved": 3}.get(each.kind, 0))


def _alternatives(statement: Statement, context: Context) -> list[tuple[Statement, Context]]:
    """Where one of several relations holds, as a + 1 = -N or b + 1 = -N, each is a claim of its own."""

    def are_relations(conditions: Sequence[Node]) -> bool:
        return all(
            isinstance(each, Compare) and each.relation == "=" and each.left.names - set(INDICES)
            for each in conditions
        )

    for each in statement.conditions:
        if isinstance(each, Logic) and each.operator == "or" and are_relations(each.conditions):
            others = tuple(other for other in statement.conditions if other is not each)
            return [(replace(statement, conditions=(*others, one)), context) for one in each.conditions]
    for let in context.lets:
        left, cases = let.statement.sides
        is_choice = isinstance(cases, Cases) and are_relations(cases.conditions)
        if isinstance(cases, Cases) and is_choice and not let.letter.names & Add(cases.conditions).names:
            kept = [each for each in context.lets if each is not let]
            lets = (
                replace(let, statement=replace(let.statement, sides=(left, value))) for value in cases.values
            )
            contexts = (replace(context, lets=(*kept, each)) for each in lets)
            return [(statement, _assuming(*pair)) for pair in zip(contexts, cases.conditions, strict=True)]
    return [(statement, context)]


def _judged(statement: Statement, context: Context, is_step: bool) -> Iterator[Finding]:
    formula = context.meaning(statement)
    claim = settled(claim_of(formula))
    search = Search(Frame(claim), is_quick=True)
    if search.counterexample(search.points) is None and (tested := search.sampled_test()):
        yield Finding(
            "checked", replace(blank(claim), verdict="checked", tested=tested, reason="the time ran out")
        )
    result = judge(claim, search=search)
    if result.verdict != "refuted":
        yield Finding(result.verdict, result)
        return
    require_one_convention(claim, formula.text)
    yield Finding(
        "undecided", replace(blank(claim), reason="the time ran out in the search for its conditions")
    )
    if imaginary := with_imaginary_unit(context, formula):
        yield from _judged(statement, imaginary, is_step)
        return
    if saved := _in_family(statement, context, formula, result):
        yield saved
        return
    if unknown := _unexplained(formula, claim):
        yield Finding("condition", reason=f"it is no identity, and may fix {', '.join(unknown)}")
        return
    if any(narrowings(search)):
        result = _last(findings(formula))
    if result.counterexample is None or result.holds_if:
        yield _finding(result)
        return
    if setting := _at_integers(statement, context, search):
        yield Finding("true if", result, setting=setting)
        return
    is_plain = is_step or not _is_equation_to_solve(formula)
    if is_plain:
        yield Finding("refuted", result)
    if mended := _mended(statement, context, formula, result):
        yield mended
    elif not is_plain:
        yield Finding("condition", reason="it is no identity, but an equation for its letters")


def _last(answers: Iterator[T]) -> T:
    return deque(answers, maxlen=1)[0]


def _finding(result: Check) -> Finding:
    if result.holds_if:
        return Finding(
            "true if", result, setting=Setting(conditions=result.holds_if, verdict=result.holds_if_verdict)
        )
    return Finding(result.verdict, result)


def _assuming(context: Context, *conditions: Node) -> Context:
    return replace(context, assumptions=(*context.assumptions, Statement((), conditions)))


def _unexplained(formula: Formula, claim: Claim) -> list[str]:
    """The letters that the prose must have given a meaning.

    Beside a family's letters, that is any other. Elsewhere it is one that stands once, as a factor or term.
    """
    whole, family = Add(formula.sides), claim.family
    names = [name_of(each) for each in claim.reals if name_of(each) not in family.parameters]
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


def _is_equation_to_solve(formula: Formula) -> bool:
    """x^2 = x + 1, or f(x) = 0."""
    whole = Add(formula.sides)
    counts = any(each.function in ("rf", "binomial", "factorial", *BASIC) for each in whole.find(Call))
    if len(formula.sides) > 2 or counts or _has_sum(whole):
        return False
    letters = whole.find(Reference)
    is_root = (
        len(letters) == 1
        and any(isinstance(side, Number) for side in formula.sides)
        and whole.names - formula.integers
    )
    bodies = [formula.glossary[each.key].body for each in letters if not each.arguments]
    is_abbreviation = len(bodies) == len(letters) and not any(_has_sum(body) for body in bodies)
    return bool(is_root or is_abbreviation)


def _has_sum(node: Node) -> bool:
    return any(isinstance(each, Big | Series) for each in node.walk())


def _settings(formula: Formula) -> Iterator[Values]:
    """The choices of special values for the parameters that a formula does not name, the fewest first."""
    whole = Add(formula.sides)
    is_formula = len(set(whole.find(Reference))) == 1  # then it may be in units of its own
    specials = formula.glossary.family.special_values(list(formula.glossary.reach(whole)), is_formula)
    specials = tuple(each for each in specials if each[0].name not in whole.names)
    return (each for count in range(len(specials) + 1) for each in combinations(specials, count))


def _claims(statement: Statement, context: Context, values: Values) -> Iterator[tuple[str | None, Claim]]:
    """The claim at these values, for both parities of a family's N together and then for each."""
    with suppress(InputError):
        claim = settled(claim_of(replace(context, family=context.family.setting(values)).meaning(statement)))
        yield None, claim
        yield from (
            (each, replace(claim, parities=(each,))) for each in claim.parities if len(claim.parities) > 1
        )


def _in_family(
    statement: Statement, context: Context, formula: Formula, refuted: Check | None
) -> Finding | None:
    for values in _settings(formula) if formula.glossary.family.name else ():
        for parity, claim in _claims(statement, context, values):
            with suppress(InputError):
                search = Search(Frame(claim), is_quick=True)
                if search.counterexample(search.points[:_FIRST_POINTS]) is None and (
                    result := judge(claim, search=search)
                ):
                    return Finding(
                        "true if",
                        result if refuted is None else refuted,
                        setting=Setting(values, parity, verdict=result.verdict),
                    )
    return None


def _at_integers(statement: Statement, context: Context, search: Search) -> Setting | None:
    """The x of a discrete polynomial may have been meant to be 0, 1, 2, ..."""
    claim = search.claim
    for symbol in claim.reals if not claim.family.name and claim.indices else ():
        with suppress(InputError, Inconclusive):
            tried = (
                search.compare(point, {**search.samples[0], name_of(symbol): Integer(x)})
                for point in search.points[:_FIRST_POINTS]
                for x in range(max(point.values()) + 1)
            )
            if any(isinstance(each, Counterexample) and not each.reason for each in tried):
                continue
            result = _last(
                findings(_assuming(context, Is(Name(name_of(symbol)), "index")).meaning(statement))
            )
            assert result.assumptions
            if (result or result.holds_if) and not (
                result.assumptions.left_out or result.assumptions.no_value
            ):
                x = Symbol(symbol.name)
                verdict = result.verdict if result else result.holds_if_verdict
                return Setting(conditions=(Eq(Mod(x, 1), 0), x >= 0, *result.holds_if), verdict=verdict)
    return None


def _for_one_parity(statement: Statement, context: Context) -> Finding | None:
    """binomial(n, n/2) asks for an even n."""
    for name in sorted(statement.whole.names, key=lambda each: (each not in INDICES, each)):
        for word in ("even", "odd"):
            with suppress(InputError):
                condition = Is(Name(name), word)
                result = _last(findings(_assuming(context, condition).meaning(statement)))
                setting = Setting(
                    conditions=(Eq(Mod(Symbol(name), 2), int(word == "odd")),), verdict=result.verdict
                )
                return Finding("true if", result, setting=setting) if result else _finding(result)
    return None


def _mended(statement: Statement, context: Context, formula: Formula, result: Check) -> Finding | None:
    """By a constant factor, a sign or a shift, or any simple factor. In a family, one parity is enough."""
    for values in list(_settings(formula))[:2] if formula.glossary.family.name else [()]:
        for parity, claim in _claims(statement, context, values):
            search, found = Search(Frame(claim)), result.counterexample
            with suppress(InputError):
                found = search.counterexample(search.points[:_FIRST_POINTS]) or (
                    None if parity or values else found
                )
            if found is None or found.reason:
                continue
            setting, found = Setting(values, parity), with_factor(claim, found)
            factor = found.factor if found.factor_verdict == "proved" and not found.factor_parity else None
            mend = None if factor is not None and factor.is_number else mend_of(claim, found, setting)
            if mend or factor is not None:
                shown = replace(result, counterexample=replace(found, at=(*found.at, *values)))
                return Finding("refuted", shown, mend=mend or Mend(setting, factor, found.link + 1))
            if found.factor is not None and not (values or parity):
                return Finding("refuted", replace(result, counterexample=found))
    return None
