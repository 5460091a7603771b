"""The theorems are proved, and what they say is true where it can be computed directly."""

import pickle
import random
import re
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product

import pytest
from sympy import Matrix, Rational, S, Symbol, cos, diag, eye, pi, sqrt

import symcradle as sc
from symcradle.checker.facts import FACTS
from symcradle.families.catalog import CATALOG, FORMULAS
from symcradle.language.from_sympy import tree_of
from symcradle.paper.proving.certificates import theorem_of
from symcradle.paper.proving.theorems import FORMS, NOTATION, THEOREMS, heads, variant, with_supports
from symcradle.prover.statement import Writer

F = Fraction
POINTS = [
    {"a": a, "c": c, "alpha": alpha, "omega": F(2, 3), "m0": 5, "x": F(3, 7), "z": F(9, 4), "t": F(5, 3)}
    for a, c in ((0, F(1, 2)), (0, F(1, 3)), (F(-1, 4), F(1, 2)), (F(1, 2), 1))
    for alpha in (F(1, 2), F(1, 5))
]
POINTS.append(POINTS[0] | {"omega": 1})


def test_a_result_names_its_statement_and_all_that_it_assumes():
    proofs = sc.prove("deformed-chain", "persymmetry", "persymmetry")
    first, second = proofs.results
    assert (proofs.verdict, first.name, second.name) == ("proved", "deformed_chain", "persymmetry")
    assert "A_n = C_{N-n}" in second.statement and second.accepted[0].startswith(
        "b(n) == b(N - n) where N >= 1"
    )
    assert first.assumes == first.lemmas == ("continuity",) and second.assumes == ()
    assert first.replayed and second.replayed
    assert "fixed_chain" in [each.name for each in proofs.supporting]
    assert hash(pickle.loads(pickle.dumps(proofs))) == hash(proofs)


@pytest.mark.parametrize("name", ["spectra", "", 3, ["spectrum"]])
def test_an_unknown_theorem_is_refused(name):
    with pytest.raises(sc.InputError, match="is not a theorem; choose from factorisation"):
        sc.prove(name)


def test_every_closed_form_is_in_some_certificate():
    letters = {x.partition("(")[0] for name in THEOREMS for head in heads(name) for x in head["definitions"]}
    assert {FORMS[base] for _, base in map(variant, letters) if base in FORMS} == set(FORMULAS)


@pytest.mark.parametrize("name", THEOREMS)
def test_the_words_cite_exactly_the_facts_that_are_assumed(name):
    entry = THEOREMS[name]
    cited = set(re.findall(r"`(\w+)`", entry.statement + entry.proof + entry.remark))
    assert cited - set(THEOREMS) == set(entry.assumes) <= set(FACTS)
    assert cited & set(THEOREMS) <= set(with_supports([name])[:-1])
    assert with_supports([name])[-1] == name and set(entry.notation) <= set(NOTATION)


@pytest.mark.parametrize("name", THEOREMS)
def test_each_obligation_is_true_at_points_and_none_is_vacuous(name, evaluate):
    draw = random.Random(name)
    for head in heads(name):
        indices = [each for each in head["integers"] if each not in ("N", "j")]
        points = (
            draw.choice(POINTS)
            | {"N": (N := draw.randint(1, 7))}
            | {x: draw.randint(0, N + 1) for x in indices}
            for _ in range(2000)
        )
        sample = list(islice((point for point in points if evaluate(head["where"], **point)), 5))
        assert sample, head["claim"]
        assert all(evaluate(head["claim"], **point) for point in sample), head["claim"]


@pytest.mark.parametrize("letter", [each for each in FORMS if FORMS[each] in CATALOG])
def test_the_short_form_for_the_default_parameters_is_the_proved_one(letter, monkeypatch):
    entry = CATALOG[name := FORMS[letter]]
    where = f"a {'!=' if entry.fixed else '=='} 0 and alpha == 1/2 and omega == 1 and m0 == 1"
    where += "" if entry.last is None else f" and 0 <= {entry.index} <= {entry.last}"
    left = f"{letter}({entry.index})" if entry.index else letter
    obligations = {
        parity: f"{left} == ({short}) | N % 2 == {rest} and {where}"
        for rest, parity in enumerate(("even", "odd"))
        for short in [Writer().text(tree_of(sc.formula(name, parity=parity)))]
    }
    monkeypatch.setitem(THEOREMS, "short", replace(THEOREMS["factorisation"], obligations=obligations))
    assert all(theorem_of(head).cases for head in heads("short"))


def jacobi(evaluate, point):
    size = point["N"] + 1
    matrix = diag(*(evaluate("b(n)", n=n, **point) for n in range(size)))
    for n in range(1, size):
        matrix[n, n - 1] = matrix[n - 1, n] = -sqrt(evaluate("u(n)", n=n, **point))
    return matrix


def modes(evaluate, point):
    """The rows of U, as the theorems on the eigenvectors and on the weights give them."""
    size = point["N"] + 1
    return Matrix(size, size, lambda n, i: evaluate("sqrt(weight(n))*v(n, i)", n=n, i=i, **point))


def is_zero(matrix):
    return all(abs(entry) < 1e-40 for entry in matrix.evalf(50))


@pytest.mark.parametrize("N", [1, 2, 3, 4])
def test_the_steps_made_in_prose_hold_for_small_matrices(N, evaluate):
    point = POINTS[5] | {"N": N}
    alpha, span = S(point["alpha"]), range(N + 1)

    def column(text):
        return Matrix([evaluate(text, n=n, **point) for n in span])

    J, U, even = jacobi(evaluate, point), modes(evaluate, point).evalf(60), diag(*(1 - n % 2 for n in span))
    eigenvalues = diag(*column("eigenvalue(n)"))
    assert is_zero(U * U.T - eye(N + 1)) and is_zero(U * J * U.T - eigenvalues)
    assert is_zero((U.T * even * eigenvalues.inv() * U)[:, 0] - column("gamma_sum(n)"))
    z = Symbol("z")
    assert (
        J[:N, :N].charpoly(z).eval(S(point["x"] * point["omega"]) ** 2) - column("polynomial(n)")[N]
    ).expand() == 0

    phases = diag(*(cos(2 * pi * each / point["omega"]) for each in column("frequency(n)")))
    ends = [evaluate(f"revival_{end}(1)", **point) for end in ("first", "last")]
    assert is_zero((U.T * phases * U)[:, 0] - Matrix([ends[0], *[0] * (N - 1), ends[1]]))

    sine, cosine = ((sqrt(1 - alpha) + sign * sqrt(alpha)) / sqrt(2) for sign in (-1, 1))
    V = eye(N + 1)
    for i in range(N - N // 2):
        V[i, i], V[N - i, N - i], V[i, N - i], V[N - i, i] = sine, -sine, cosine, cosine
    mirror = point | {"alpha": F(1, 2)}
    assert is_zero(V * jacobi(evaluate, mirror) * V - J)
    assert is_zero(diag(*((-1) ** n for n in span)) * modes(evaluate, mirror) * V - U)


@pytest.mark.parametrize("N", [1, 2, 3])
def test_the_rule_for_perfect_transfer_agrees_with_the_phases(N):
    for p, q, T in product(range(-2, 7), range(1, 6), range(1, 37)):
        a, c, Z = F(p, 6), F(p + q, 6), F(T, 3)
        if abs(a) < c:
            turns = [(abs(n // 2 + (c if n % 2 else a)) * Z - n) % 2 for n in range(N + 1)]
            rule = (a * Z).denominator == 1 and (c - a) * Z % 2 == 1 and (N == 1 or Z % 2 == 0)
            assert rule == (set(turns) in ({0}, {1}))
            assert not rule or turns[0] == a * Z % 2


def test_surgery_at_the_ends_gives_the_members_named():
    a, c, alpha = Rational(-1, 4), Rational(1, 2), Rational(1, 5)
    for N in (2, 3, 4):
        chain = sc.cradle(N, a=a, c=c, alpha=alpha)
        for removed, member in ((N, (a, c, alpha)), (0, (c, a + 1, 1 - alpha))):
            left = chain.remove(removed)
            right = sc.cradle(N - 1, **dict(zip(("a", "c", "alpha"), member, strict=True)))
            assert (left.b, left.u) == (right.b, right.u)
