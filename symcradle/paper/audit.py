"""Judge the equations of arXiv:2108.09386 as they are printed."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from symcradle.paper import general
from symcradle.paper.evaluating import compare
from symcradle.paper.results import Audit, Counterexample, Entry, Judgement, Tested
from symcradle.paper.source import Printed, chosen, everything
from symcradle.progress import track
from symcradle.reasoning.checking import results as checking
from symcradle.reasoning.proving import prove
from symcradle.reasoning.verdicts import weakest
from symcradle.symbols import N

__all__ = ["audit"]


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
    forms = [form for each in formulas for form in (each, each.corrected) if form]
    needed = sorted({name for form in forms for name in general.theorems(form)})
    proved = {each.name: each.verdict == "proved" for each in prove(*needed).results} if needed else {}
    return tuple(_entry(each, proved) for each in track(formulas, "equations"))


def _entry(printed: Printed, proved: Mapping[str, bool]) -> Entry:
    if printed.defines:
        return Entry(printed.name, "definition", printed.formula, f"It defines {printed.defines}.")
    found = _judged(printed, proved)
    if found.verdict != "refuted":
        return Entry(printed.name, found.verdict, printed.formula, printed.note, found)
    correction = _judged(printed.corrected, proved) if printed.corrected else None
    return Entry(printed.name, "misprint", printed.formula, printed.note, found, correction)


def _judged(printed: Printed, proved: Mapping[str, bool]) -> Judgement:
    """A counterexample from either route refutes. A proof must also agree with the finite set of chains."""
    blank = Judgement(printed.formula, "undecided", printed.claim, printed.parity, printed.over)
    outcome, checks = compare(printed), list(general.checks(printed))
    if found := _counterexample(outcome, checks):
        return replace(blank, verdict="refuted", counterexample=found)
    assert isinstance(outcome, Tested)
    verdict = weakest(each.verdict for each in checks) if checks else "checked"
    if verdict == "checked":
        return replace(blank, verdict="checked", tested=outcome)
    if verdict == "undecided":
        return replace(blank, reason=next(each.reason for each in checks if each.verdict == "undecided"))
    theorems = general.theorems(printed)
    if failed := [name for name in theorems if not proved[name]]:
        return replace(blank, reason=f"it rests on the theorem {failed[0]}, which was not proved")
    nonzero = {divisor for each in checks if each.assumptions for divisor in each.assumptions.nonzero}
    return replace(
        blank,
        verdict="proved",
        proviso=general.proviso(printed),
        nonzero=tuple(sorted(nonzero, key=str)),
        theorems=theorems,
        replayed=all(each.replayed for each in checks),
        tested=outcome,
    )


def _counterexample(outcome: Tested | Counterexample, checks: list[checking.Check]) -> Counterexample | None:
    """One of the specimens if possible, since those obey the paper's rules of parity too."""
    for part, result in enumerate(checks):
        if (found := result.counterexample) is None:
            continue
        if isinstance(outcome, Tested):
            sides = len(result.sides)
            return Counterexample(found.at, found.left, found.right, part, found.link, sides, found.reason)
        if found.factor_verdict == "proved" and _same_place(outcome, part, found):
            return replace(outcome, factor=found.factor)
    return outcome if isinstance(outcome, Counterexample) else None


def _same_place(ours: Counterexample, part: int, theirs: checking.Counterexample) -> bool:
    """Whether both are about the same two sides and the same parity of N."""
    return (ours.part, ours.link) == (part, theirs.link) and (dict(ours.at)[N] - dict(theirs.at)[N]) % 2 == 0
