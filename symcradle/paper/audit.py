"""Judge the equations of arXiv:2108.09386 as they are printed."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from sympy import Symbol

from symcradle.checker.facts import FACTS
from symcradle.checker.identities import Json
from symcradle.identities import results as checking
from symcradle.paper import general
from symcradle.paper.deciding import Decision, decided, head_for
from symcradle.paper.evaluating import compare
from symcradle.paper.goals import Goal
from symcradle.paper.proving import prove
from symcradle.paper.proving.results import stated
from symcradle.paper.results import Audit, Counterexample, Entry, Judgement, Quoted, Tested
from symcradle.paper.source import Printed, chosen, everything
from symcradle.runtime.limits import limit_or, limits
from symcradle.runtime.worker import side_by_side, within_limits
from symcradle.symbols import N
from symcradle.verdicts import weakest

__all__ = ["audit"]

_PATIENCE = 900  # seconds for one formula, unless the user has set the limit; most need less than one


def audit(*equations: int | str) -> Audit:
    """Judge the named equations and claims of the paper, or all of them.

    >>> report = audit("52-53", 60)
    >>> [entry.status for entry in report.entries]
    ['proved', 'proved', 'misprint']
    >>> report[60].judgement.counterexample.factor, report[60].correction.verdict
    (-1, 'proved')
    """
    return Audit(entries(chosen(equations) if equations else everything().values()), whole=not equations)


def entries(formulas: Collection[Printed]) -> tuple[Entry, ...]:
    """Prove the theorems that these formulas need, and judge each formula, on all cores."""
    claims = [each for each in formulas if not each.defines]
    tasks: list[tuple[Any, ...]] = [(_proved_theorems, claims), *((_judgements, each) for each in claims)]
    with limits(seconds=limit_or("seconds", _PATIENCE)):
        (proved, _), *found = side_by_side(lambda task: within_limits(*task), tasks, "equations")
    judged = dict(zip(claims, found, strict=True))
    return tuple(
        Entry(each.name, "definition", each.formula, f"It defines {each.defines}.")
        if each.defines
        else _entry(each, *judged[each], proved or {})
        for each in formulas
    )


def heads() -> list[Json]:
    """The statements that prove the formulas which are not misprinted, and the corrections."""
    forms = (each.corrected or each for each in everything().values() if not each.defines)
    return [
        head_for(goal) for goal in dict.fromkeys(x for each in forms for x in general.plan_of(each).goals)
    ]


def _proved_theorems(claims: Iterable[Printed]) -> Iterator[dict[str, tuple[str, ...]]]:
    """Each with the facts that it assumes."""
    forms = (form for each in claims for form in (each, each.corrected) if form)
    if needed := sorted({name for form in forms for name in general.plan_of(form).theorems}):
        yield {each.name: each.assumes for each in prove(*needed).results if each.verdict == "proved"}


def _judgements(printed: Printed) -> Iterator[tuple[Judgement, ...]]:
    """That of the formula, and then also that of its correction if it needs one."""
    yield ((found := _judged(printed)),)
    if found.verdict == "refuted" and printed.corrected:
        yield found, _judged(printed.corrected)


def _entry(
    printed: Printed,
    judged: tuple[Judgement, ...] | None,
    stopped: str | None,
    proved: Mapping[str, tuple[str, ...]],
) -> Entry:
    def final(form: Printed, place: int) -> Judgement:
        if not judged or place >= len(judged):
            return replace(_blank(form), reason=stopped)
        if failed := [name for name in judged[place].theorems if name not in proved]:
            return replace(_blank(form), reason=f"it rests on the theorem {failed[0]}, which was not proved")
        facts = set(judged[place].assumes).union(*(proved[name] for name in judged[place].theorems))
        return replace(judged[place], assumes=tuple(each for each in FACTS if each in facts))

    if (found := final(printed, 0)).verdict != "refuted":
        return Entry(printed.name, found.verdict, printed.formula, printed.note, found)
    correction = final(printed.corrected, 1) if printed.corrected else None
    return Entry(printed.name, "misprint", printed.formula, printed.note, found, correction)


def _blank(printed: Printed) -> Judgement:
    return Judgement(printed.formula, "undecided", printed.claim, printed.parity, printed.over)


def _judged(printed: Printed) -> Judgement:
    """A counterexample from either route refutes. A proof must also agree with the finite set of chains."""
    blank = _blank(printed)
    outcome, plan = compare(printed), general.plan_of(printed)
    is_doubted = isinstance(outcome, Counterexample)
    checks = {x: decided(x, is_doubted) for x in plan.goals if not is_doubted or x.part is not None}
    if found := _counterexample(outcome, checks):
        return replace(blank, verdict="refuted", counterexample=found)
    assert isinstance(outcome, Tested)
    verdict = weakest(each.verdict for each in checks.values()) if checks else "checked"
    reason = next((each.reason for each in checks.values() if each.verdict == verdict), plan.reason)
    if verdict == "checked":
        return replace(blank, verdict="checked", tested=outcome, reason=reason)
    if verdict == "undecided":
        return replace(blank, reason=reason)
    theorems = [each.theorem for each in checks.values() if each.theorem]
    quoted = (x for x in plan.rules if x.theorems or x.assumes)
    nonzero = {goal.restored(each) for goal, found in checks.items() for each in found.nonzero}
    return replace(
        blank,
        verdict="proved",
        proviso=general.proviso(printed),
        nonzero=tuple(sorted(nonzero - {Symbol("pbar")}, key=str)),  # a kick is never 0
        theorems=plan.theorems,
        replayed=True,
        assumes=tuple({name for each in theorems for name in each.assumes}),
        accepted=tuple(map(stated, theorems)),
        tested=outcome,
        quoted=tuple(Quoted(each.printed.formula, each.theorems, each.assumes) for each in quoted),
    )


def _counterexample(
    outcome: Tested | Counterexample, checks: Mapping[Goal, Decision]
) -> Counterexample | None:
    """One of the sample chains if possible, since those obey the paper's rules of parity too."""
    for goal, result in checks.items():
        if (found := result.counterexample) is None or (part := goal.part) is None:
            continue
        if isinstance(outcome, Tested):
            at, sides = tuple((goal.restored(x), value) for x, value in found.at), len(goal.statement.sides)
            return Counterexample(at, found.left, found.right, part, found.link, sides, found.reason)
        if (
            found.factor is not None
            and found.factor_verdict == "proved"
            and _same_place(outcome, part, found)
        ):
            return replace(outcome, factor=goal.restored(found.factor))
    return outcome if isinstance(outcome, Counterexample) else None


def _same_place(ours: Counterexample, part: int, theirs: checking.Counterexample) -> bool:
    """Whether both are about the same two sides and the same parity of N."""
    return (ours.part, ours.link) == (part, theirs.link) and (dict(ours.at)[N] - dict(theirs.at)[N]) % 2 == 0
