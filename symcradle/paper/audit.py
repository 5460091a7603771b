"""Judge the equations of arXiv:2108.09386 as they are printed."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cache

from sympy import Symbol

from symcradle.paper import general
from symcradle.paper.deciding import Decision, decided
from symcradle.paper.evaluating import compare
from symcradle.paper.facts import Fact
from symcradle.paper.goals import Goal
from symcradle.paper.results import Audit, Counterexample, Entry, Judgement, Quoted, Tested
from symcradle.paper.source import Printed, chosen, everything
from symcradle.progress import track
from symcradle.reasoning.checking import results as checking
from symcradle.reasoning.proving import prove
from symcradle.reasoning.verdicts import weakest
from symcradle.symbols import N

__all__ = ["audit"]

Checking = Callable[[Goal], Decision]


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
    """Prove the theorems that these formulas need, and then judge each."""
    forms = [form for each in formulas if not each.defines for form in (each, each.corrected) if form]
    needed = sorted({name for form in forms for name in general.plan_of(form).theorems})
    proved = {each.name: each.verdict == "proved" for each in prove(*needed).results} if needed else {}
    checked = cache(decided)  # formulas share their premises
    return tuple(_entry(each, proved, checked) for each in track(formulas, "equations"))


def _entry(printed: Printed, proved: Mapping[str, bool], checked: Checking) -> Entry:
    if printed.defines:
        return Entry(printed.name, "definition", printed.formula, f"It defines {printed.defines}.")
    found = _judged(printed, proved, checked)
    if found.verdict != "refuted":
        return Entry(printed.name, found.verdict, printed.formula, printed.note, found)
    correction = _judged(printed.corrected, proved, checked) if printed.corrected else None
    return Entry(printed.name, "misprint", printed.formula, printed.note, found, correction)


def _judged(printed: Printed, proved: Mapping[str, bool], checked: Checking) -> Judgement:
    """A counterexample from either route refutes. A proof must also agree with the finite set of chains."""
    blank = Judgement(printed.formula, "undecided", printed.claim, printed.parity, printed.over)
    outcome, plan = compare(printed), general.plan_of(printed)
    checks = {x: checked(x) for x in plan.goals if isinstance(outcome, Tested) or x.part is not None}
    if found := _counterexample(outcome, checks):
        return replace(blank, verdict="refuted", counterexample=found)
    assert isinstance(outcome, Tested)
    verdict = weakest(each.verdict for each in checks.values()) if checks else "checked"
    reason = next((each.reason for each in checks.values() if each.verdict == verdict), plan.reason)
    if verdict == "checked":
        return replace(blank, verdict="checked", tested=outcome, reason=reason)
    if verdict == "undecided":
        return replace(blank, reason=reason)
    if failed := [name for name in plan.theorems if not proved[name]]:
        return replace(blank, reason=f"it rests on the theorem {failed[0]}, which was not proved")
    nonzero = {goal.restored(each) for goal, found in checks.items() for each in found.nonzero}
    return replace(
        blank,
        verdict="proved",
        proviso=general.proviso(printed),
        nonzero=tuple(sorted(nonzero - {Symbol("pbar")}, key=str)),  # a kick is never 0
        theorems=plan.theorems,
        replayed=all(each.replayed for each in checks.values()),
        tested=outcome,
        quoted=tuple(_quoted(each, plan.theorems) for each in plan.facts if each.source),
    )


def _quoted(fact: Fact, theorems: tuple[str, ...]) -> Quoted:
    lemmas = tuple(name for name in fact.source if name not in theorems)
    return Quoted(fact.printed.formula, tuple(name for name in fact.source if name in theorems), lemmas)


def _counterexample(
    outcome: Tested | Counterexample, checks: Mapping[Goal, Decision]
) -> Counterexample | None:
    """One of the specimens if possible, since those obey the paper's rules of parity too."""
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
