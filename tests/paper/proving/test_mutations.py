"""Alter one closed form of the catalogue, and the first theorem that holds it is no longer proved."""

import json

import pytest
from sympy import Piecewise

import symcradle as sc
from symcradle import symbols
from symcradle.checker.main import digest
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved
from symcradle.families import catalog
from symcradle.families.para_racah import ParaRacah
from symcradle.paper.proving import certificates, theorems
from symcradle.paper.proving.theorems import FORMS, THEOREMS, closed_form, heads, with_supports


def holding(name):
    return {x.partition("(")[0] for head in heads(name) for x in head["definitions"]}


FIRST = {letter: name for name in reversed(THEOREMS) for letter in holding(name)}
LETTERS = [letter for letter in sorted(FIRST) if FORMS.get(letter.removeprefix("free_")) in catalog.CATALOG]


@pytest.fixture
def afresh():
    """The closed forms are read again, during the test and after it."""
    theorems.definition.cache_clear()
    yield
    theorems.definition.cache_clear()


def fails(name, letter):
    """Whether the proofs that ship for a theorem are rejected under its altered statements."""
    theorems.definition.cache_clear()
    for head, steps in zip(heads(name), STEPS[name], strict=True):
        if any(x.partition("(")[0] == letter for x in head["definitions"]):
            head["cites"] = []
            try:
                replay(head | json.loads(steps))
            except Unproved:
                if "using" not in steps:
                    return True
    return False


STEPS = {name: [certificates.kept()[digest([head])] for head in heads(name)] for name in THEOREMS}


def test_a_form_never_appears_without_the_theorem_that_fixes_it():
    for name in THEOREMS:
        assert {FIRST[x] for x in holding(name) if x in LETTERS} <= set(with_supports([name])), name


def test_nothing_fails_without_a_change():
    assert not fails("free_chain", "free_mass")


def mutants(form, other_parity, index):
    yield from (-form, form + 1, 2 * form, other_parity)
    for symbol in sorted(form.free_symbols & {index, symbols.j, symbols.c}, key=str):
        yield form.xreplace({symbol: symbol + 1 if symbol.is_integer else 1 - symbol})
    for choice in sorted(form.atoms(Piecewise), key=str):
        for place, (value, condition) in enumerate(choice.args):
            branches = (*choice.args[:place], (value + 1, condition), *choice.args[place + 1 :])
            yield form.xreplace({choice: Piecewise(*branches)})


@pytest.mark.parametrize("letter", LETTERS)
def test_a_changed_sign_shift_parity_or_branch_is_noticed(letter, monkeypatch, afresh):
    forms = {parity: closed_form(letter, parity) for parity in ("odd", "even")}
    index = catalog.CATALOG[FORMS[letter.removeprefix("free_")]].index or symbols.j
    changed = {}
    monkeypatch.setattr(
        theorems, "closed_form", lambda *key: changed[key] if key in changed else closed_form(*key)
    )
    for parity, other in (("odd", "even"), ("even", "odd")):
        for mutant in mutants(forms[parity], forms[other], index):
            if mutant != forms[parity] and not is_same_wave(mutant, forms[parity]):
                changed = {(letter, parity): mutant}
                assert fails(FIRST[letter], letter), (parity, mutant)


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
def test_the_certificates_are_built_from_the_family(method, theorem, monkeypatch, afresh):
    before = digest(heads(theorem))
    theorems.definition.cache_clear()
    original = getattr(ParaRacah, method)
    monkeypatch.setattr(ParaRacah, method, lambda *arguments: -original(*arguments))
    assert digest(heads(theorem)) != before


def test_a_failed_proof_is_reported_and_writes_nothing(monkeypatch, run, tmp_path, afresh):
    original = catalog.closed_form
    monkeypatch.setattr(catalog, "closed_form", lambda name, *rest: original(name, *rest) + int(name == "b"))
    proofs = sc.prove("persymmetry")
    assert (proofs.verdict, proofs.supporting[0].verdict) == ("undecided", "undecided")
    assert "Proof." not in sc.latex(proofs)
    status, out, _ = run("prove", "persymmetry", "--out", tmp_path / "new")
    assert status == 3 and "'diagonal' fails" in " ".join(out.split())
    assert not (tmp_path / "new").exists()
