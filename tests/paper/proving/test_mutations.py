"""Alter one closed form of the catalogue, and the first theorem that holds it is no longer proved."""

import pytest
from sympy import Piecewise

import symcradle as sc
from symcradle import symbols
from symcradle.checker.format1.cases import Work
from symcradle.checker.format1.certificates import library_of, required
from symcradle.checker.format1.claims import decide
from symcradle.checker.format1.products import Unproved
from symcradle.checker.format1.theorems import FORMS, THEOREMS
from symcradle.families import catalog
from symcradle.families.para_racah import ParaRacah
from symcradle.paper.proving import _certificates
from symcradle.paper.proving.forms import expression, written
from symcradle.paper.proving.supports import with_supports

KNOWN = {}


def first_with(head):
    return next(name for name in THEOREMS if head in required(name)["forms"])


def fails(theorem, forms, letter):
    """Whether some obligation fails. Those that mention the letter are tried first, to save time."""
    library, work = library_of(forms), Work(10**7, KNOWN)
    obligations = reversed(THEOREMS[theorem].obligations)
    try:
        for _, claim, where in sorted(obligations, key=lambda each: f"{letter}(" not in each.claim):
            decide(claim, where, library, work)
    except Unproved:
        return True
    return False


def test_a_form_never_appears_without_the_theorem_that_fixes_it():
    for name in THEOREMS:
        assert {first_with(head) for head in required(name)["forms"]} <= set(with_supports([name]))


def test_nothing_fails_without_a_change(saved):
    assert not fails("free_chain", saved["free_chain"]["forms"], "free_mass")


def mutants(form, other_parity, index):
    yield from (-form, form + 1, 2 * form, other_parity)
    for symbol in sorted(form.free_symbols & {index, symbols.j, symbols.c}, key=str):
        yield form.xreplace({symbol: symbol + 1 if symbol.is_integer else 1 - symbol})
    for choice in sorted(form.atoms(Piecewise), key=str):
        for place, (value, condition) in enumerate(choice.args):
            branches = (*choice.args[:place], (value + 1, condition), *choice.args[place + 1 :])
            yield form.xreplace({choice: Piecewise(*branches)})


@pytest.mark.parametrize("head", FORMS.split())
def test_a_changed_sign_shift_parity_or_branch_is_noticed(head, saved):
    name, index = head.rstrip(")").split("(")
    theorem = first_with(head)
    held = saved[theorem]["forms"]
    forms = {parity: expression(name, parity) for parity in ("odd", "even")}
    for parity, other in (("odd", "even"), ("even", "odd")):
        for mutant in mutants(forms[parity], forms[other], getattr(symbols, index or "j")):
            if mutant != forms[parity] and not is_same_wave(mutant, forms[parity]):
                changed = {head: held[head] | {parity: written(mutant)}}
                assert fails(theorem, held | changed, name), (parity, mutant)


def is_same_wave(mutant, form):
    """A revival amplitude is the same for 1 - c as for c, so that is no change."""
    return form.has(symbols.ell) and mutant == form.xreplace({symbols.c: 1 - symbols.c})


@pytest.mark.parametrize(
    ("method", "theorem"),
    [
        ("mirror_A", "factorisation"),
        ("mirror_C", "factorisation"),
        ("eigenvalue", "spectrum"),
        ("share", "weights"),
        ("polynomial", "polynomials"),
        ("M", "free_chain"),
        ("F", "fixed_chain"),
        ("wall", "fixed_chain"),
        ("mass_deformation", "fixed_chain"),
        ("spring_deformation", "fixed_chain"),
        ("gamma_ratio", "gamma"),
    ],
)
def test_the_certificates_are_built_from_the_family(method, theorem, monkeypatch):
    original = getattr(ParaRacah, method)
    monkeypatch.setattr(ParaRacah, method, lambda *arguments: -original(*arguments))
    assert fails(theorem, _certificates([theorem])[theorem]["forms"], method.partition("_")[0])


def test_a_failed_proof_is_reported_and_writes_nothing(monkeypatch, run, tmp_path):
    original = catalog.closed_form
    monkeypatch.setattr(catalog, "closed_form", lambda name, *rest: original(name, *rest) + int(name == "b"))
    proofs = sc.prove("persymmetry")
    assert (proofs.verdict, proofs.supporting[0].verdict) == ("undecided", "undecided")
    assert "Proof." not in sc.latex(proofs)
    status, out, _ = run("prove", "persymmetry", "--out", tmp_path / "new")
    assert status == 3 and "'diagonal (N = 1)' fails" in " ".join(out.split())
    assert not (tmp_path / "new").exists()
