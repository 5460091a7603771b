"""The theorems are proved, and what they say is true where it can be computed directly."""

import hashlib
import json
import pickle
import random
import re
from fractions import Fraction
from itertools import product

import pytest
from sympy import Matrix, Rational, S, Symbol, cos, diag, eye, pi, sqrt

import symcradle as sc
from symcradle.checker.format1.cases import Work
from symcradle.checker.format1.certificates import library_of, required
from symcradle.checker.format1.claims import decide
from symcradle.checker.format1.theorems import FORMS, THEOREMS
from symcradle.families.catalog import CATALOG
from symcradle.paper.proving.forms import expression, written
from symcradle.paper.proving.prose import prose
from symcradle.paper.proving.supports import with_supports

F = Fraction
POINTS = [
    {"a": a, "c": c, "alpha": alpha, "omega": F(2, 3), "m0": 5, "x": F(3, 7)}
    for a, c in ((0, F(1, 2)), (0, F(1, 3)), (F(-1, 4), F(1, 2)), (F(1, 2), 1))
    for alpha in (F(1, 2), F(1, 5))
]


def test_a_result_names_its_statement_and_all_its_lemmas():
    proofs = sc.prove("mirror-symmetry", "persymmetry", "persymmetry")
    first, second = proofs.results
    assert (proofs.verdict, first.name, second.name) == ("proved", "mirror_symmetry", "persymmetry")
    assert "m_i = m_{N-i}" in first.statement
    assert first.lemmas == ("induction", "telescoping", "chain", "continuity") and second.lemmas == ()
    assert "fixed_chain" in [each.name for each in proofs.supporting]
    assert hash(pickle.loads(pickle.dumps(proofs))) == hash(proofs)


@pytest.mark.parametrize("name", ["spectra", "", 3, ["spectrum"]])
def test_an_unknown_theorem_is_refused(name):
    with pytest.raises(sc.InputError, match="is not a theorem; choose from factorisation"):
        sc.prove(name)


def test_format_1_is_frozen():
    """Certificates that users have saved must go on replaying. A new theorem is added beside these."""
    names = list(THEOREMS)[:21]
    text = "".join(json.dumps([required(name) for name in names], sort_keys=True).split())
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "daab2f9c38d2e6b7"


def test_every_closed_form_is_in_some_certificate(saved_forms):
    assert set(saved_forms) == set(FORMS.split())
    assert {head.partition("(")[0].removeprefix("free_") for head in saved_forms} == set(CATALOG)


@pytest.mark.parametrize("name", THEOREMS)
def test_the_prose_cites_exactly_the_lemmas_of_the_certificate(name):
    words, theorem = prose()["theorems"][name], THEOREMS[name]
    cited = set(re.findall(r"`(\w+)`", words["statement"] + words["proof"] + words.get("remark", "")))
    assert cited - set(THEOREMS) == set(theorem.lemmas) <= set(prose()["lemmas"])
    for lemma in theorem.lemmas:
        assert set(re.findall(r"`(\w+)`", prose()["lemmas"][lemma]["proof"])) <= set(theorem.lemmas)
    assert cited & set(THEOREMS) <= set(with_supports([name])[:-1])
    assert with_supports([name])[-1] == name


@pytest.mark.parametrize("name", THEOREMS)
def test_each_obligation_is_true_at_points_and_none_is_vacuous(name, evaluate):
    draw = random.Random(name)
    for label, claim, where in THEOREMS[name].obligations:
        indices = sorted(set(re.findall(r"\b(?:n|k|s|i|ell)\b", f"{claim} {where}")))
        points = [
            {"N": N, **dict(zip(indices, values, strict=True))}
            for N in range(1, 7)
            for values in product(range(N + 2), repeat=len(indices))
        ]
        pairs = list(product(points, POINTS))
        draw.shuffle(pairs)
        inside = (x | y for x, y in pairs if evaluate(where, **x, **y))
        sample = [point for _, point in zip(range(8), inside, strict=False)]
        assert sample, label
        assert all(evaluate(claim, **point) for point in sample), label


@pytest.mark.parametrize("head", FORMS.split())
def test_a_certificate_holds_what_formula_returns(head, evaluate):
    name, index = head.rstrip(")").split("(")
    for N, at in (
        (1, 0),
        (2, 0),
        (4, 1),
        *(() if index == "s" else ((1, 1), (4, 2), (4, 3), (5, 3), (5, 4))),
    ):
        point = POINTS[3 if name.startswith("free_") else 5] | {"N": N, "j": N // 2, index or "n": at}
        form = expression(name, "odd" if N % 2 else "even")
        wanted = form.subs({x: S(point[x.name]) for x in form.free_symbols}, simultaneous=True).doit()
        assert (wanted - evaluate(head, **point)).expand() == 0


@pytest.mark.parametrize("name", CATALOG)
def test_the_short_form_for_the_default_parameters_is_the_proved_one(name, saved_forms):
    entry = CATALOG[name]
    head = f"{name}({entry.index or ''})"
    where = f"a {'!=' if entry.fixed else '=='} 0 and alpha == 1/2 and omega == 1 and m0 == 1"
    if entry.last is not None:
        where += f" and 0 <= {entry.index} <= {entry.last}"
    if name in ("eigenvalue", "frequency", "weight"):  # these ask for the parity of n
        where += " and (n == 2*s or n == 2*s + 1)"
    library = library_of({head: saved_forms[head]})
    for e, parity in enumerate(("odd", "even")):
        short = written(sc.formula(name, parity=parity))
        sides = f"({short})**2 == {head}**2 and {short} > 0" if "gamma" in name else f"{short} == {head}"
        assert decide(sides, f"e == {e} and {where}", library, Work(10**6))


def jacobi(evaluate, point):
    size = point["N"] + 1
    matrix = diag(*(evaluate("b(n)", n=n, **point) for n in range(size)))
    for n in range(1, size):
        matrix[n, n - 1] = matrix[n - 1, n] = -sqrt(evaluate("u(n)", n=n, **point))
    return matrix


def modes(evaluate, point):
    """The rows of U, as the theorems on the eigenvectors and on the weights give them."""
    rows = []
    for n in range(point["N"] + 1):
        row, square = [], evaluate("weight(n)", n=n, **point)
        for i in range(point["N"] + 1):
            square *= evaluate("A(i - 1)/C(i)", i=i, **point) if i else 1
            row.append(
                sqrt(square) * evaluate("g(i)*Y(s, i)" if n % 2 else "X(s, i)", s=n // 2, i=i, **point)
            )
        rows.append(row)
    return Matrix(rows)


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
    assert is_zero((U.T * even * eigenvalues.inv() * U)[:, 0] - column("gamma(n)"))
    z = Symbol("z")
    assert (J[:N, :N].charpoly(z).eval(S(point["x"]) ** 2) - column("polynomial(n)")[N]).expand() == 0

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
