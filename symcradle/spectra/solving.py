"""The order of work on a family, and the result that it adds up to."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Expr, Symbol

from symcradle.errors import InputError
from symcradle.evaluation.flaws import NoValue
from symcradle.families.stated import Stated
from symcradle.language import tree
from symcradle.language.tree import Name
from symcradle.runtime.worker import within_limits
from symcradle.spectra import claims
from symcradle.spectra.case import ParityCase
from symcradle.spectra.folded import Folded
from symcradle.spectra.forms import unused
from symcradle.spectra.generic import Generic, needs_parity
from symcradle.spectra.results import Form, Solution
from symcradle.spectra.small_matrices import SmallMatrices
from symcradle.symbols import x

GROUPS = ("A", "m", "mirror", "P", "w")  # what is sought beside the spectrum


def solved(stated: Stated, groups: Sequence[str] = GROUPS) -> Solution:
    found, stopped = within_limits(findings, stated, groups)
    result = Solution(stated) if found is None else found
    reasons = (*result.reasons, f"The work was stopped: {stopped}.")
    return replace(result, reasons=reasons, is_cut_short=True) if stopped else result


def findings(stated: Stated, groups: Sequence[str] = GROUPS) -> Iterator[Solution]:
    """Ever better answers, of which the last one reached in time stands."""
    examples, (wider, late) = SmallMatrices(stated), _held_back(stated)
    for size in examples.sizes(None):
        _ = examples.at(size).b, examples.at(size).u
    readings = list(wider.readings.values())
    matrices = {(each.trees["b"], each.trees["u"]) for each in readings}
    is_alike = len(readings) == 2 and len(matrices) == 1 and not any(map(needs_parity, *matrices))
    both = [ParityCase(Generic(readings[0], None), examples, late)] * is_alike
    apart = [ParityCase(Generic(each, each.parity), examples, late) for each in readings]

    def snapshot(cases: Sequence[ParityCase]) -> Solution:
        return _solution(stated, cases, examples)

    yield snapshot(both or apart)
    cases = both if both and both[0].search() else apart
    if cases is apart:
        cases = [each if each.search() else Folded.of(each) or each for each in apart]
        if both and not any(each.proposals for each in cases) and both[0].guess():
            cases = both
        elif not any([each.proposals or each.guess() for each in cases]):  # noqa: C419
            cases = both or apart
    steps: list[Callable[[ParityCase], None]] = [
        ParityCase.prove_spectrum,
        partial(ParityCase.propose, groups=groups),
        claims.test,
    ]
    for group in ("lambda", *GROUPS):
        steps += [partial(ParityCase.prove, group=group)] * (group in groups) + [
            partial(claims.prove, wanted=group)
        ]
    yield snapshot(cases)
    for step in steps:
        for case in cases:
            step(case)
            yield snapshot(cases)


def _held_back(stated: Stated) -> tuple[Stated, dict[Symbol, Expr]]:
    """A number for q, or an irrational one, hides the factors. It is put in after the proof."""
    trees = tree.Add(tuple(each.unset[letter] for each in stated.readings.values() for letter in "bu"))
    powers = [(each.base, each.exponent) for each in trees.find(tree.Pow)]
    powers += [
        (each.arguments[1 if each.function == "qrf" else -1], each)
        for each in trees.find(tree.Call)
        if each.function in tree.BASIC
    ]
    bases = {
        name
        for base, exponent in powers
        if "n" in exponent.names
        for name in base.names
        if isinstance(base, Name)
    }
    late = {
        Symbol(name): each
        for name, each in stated.settings.items()
        if each.is_number and (name in bases or not each.is_Rational)
    }
    return replace(stated, held=tuple(map(str, late))) if late else stated, late


def _solution(stated: Stated, cases: Sequence[ParityCase], examples: SmallMatrices) -> Solution:
    lattices, forms, read, polynomials = [], [], [], {}
    for case in cases:
        parity = case.matrix.parity
        read += case.given
        found = [
            case.form(group, letter) for group, each in case.proposals.items() for letter in each.letters
        ]
        lattices += case.shown_lattices() if found else []
        stated_names = ("b", "u", "mass", "spring")
        own = [each for each in case.given if each.name in stated_names]
        forms += [
            Form(x.name, parity, x.expression, "checked", x.displays, theorems=found[0].theorems)
            for x in own
            if found
        ] + found
        for each in case.conditions:
            words = tuple(part if isinstance(part, str) else case.shown(part) for part in each.words)
            forms.append(
                replace(
                    each,
                    expression=None if each.expression is None else case.shown(each.expression),
                    words=words,
                )
            )
        for size in () if case.proposals else case.sizes[: 2 if parity and len(cases) > 1 else 4]:
            with suppress(InputError, NoValue):
                polynomials[size] = examples.characteristic(size, unused(x, case.taken))
    return Solution(
        stated,
        tuple(lattices),
        tuple(forms),
        claims.merged([each for case in cases for each in case.claims.values()]),
        tuple(case.matrix.parity for case in cases if not case.proposals),
        tuple(dict.fromkeys(reason for case in cases for reason in case.reasons)),
        tuple(examples.sizes(None)),
        tuple(tuple(each.items()) for each in examples.samples if each),
        tuple(
            dict.fromkeys(y for case in cases for y in case.certifier.positive if case.shown(y).free_symbols)
        ),
        tuple(sorted(polynomials.items())),
        _given=tuple(read),
        _certificates=tuple(
            dict.fromkeys(each.certificate.rstrip() for case in cases for each in case.certificates)
        ),
    )
