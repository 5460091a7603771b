"""Working in SymPy: our formulas come back with their meaning, and results go out in the caller's symbols."""

import json
import pickle

import numpy as np
import pytest
import sympy as sp
from sympy import Eq, Q, Rational, Sum, binomial

import symcradle as sc
from symcradle.qseries import qbinomial, qfactorial, qhyper, qnumber, qrf
from symcradle.symbols import N, a, alpha, c, i, j, n, s, x

b, u, A, C, m, K, w, P = map(sc.formula, ["b", "u", "A", "C", "mass", "spring", "weight", "polynomial"])
wm, wK, wb = (sc.formula(name, a=a) for name in ("mass", "spring", "b"))
H, f = sp.Function("H"), sp.Function("f")
own_symbols = pytest.mark.parametrize(
    "assumed",
    [
        {},
        {"integer": True},
        {"integer": True, "nonnegative": True},
        {"integer": True, "positive": True},
        {"real": True},
    ],
    ids=lambda assumed: "-".join(assumed) or "plain",
)


def at(form, index):
    return form.subs({n: index, i: index}, simultaneous=True)


@pytest.mark.parametrize(
    ("left", "right", "ends"),
    [
        (b, at(b, N - n), (0, N)),
        (b, A + C, (0, N)),
        (u, at(A, n - 1) * C, (0, N)),
        (sp.Abs(u), u, (0, N)),
        (sp.sqrt(sc.formula("eigenvalue")), sc.formula("frequency"), (0, N)),
        (m, at(m, N - i), (0, N)),
        (K, at(K, N + 1 - i), (0, N + 1)),
        (at(b, i), (K + at(K, i + 1)) / m, (0, N)),
        (at(u, i), K**2 / (m * at(m, i - 1)), (1, N)),
        (at(wb, i + 1) * at(wm, i + 1), at(wK, i + 1) + at(wK, i + 2), (0, N - 1)),
        (Sum(w, (n, 0, N)), 1, None),
    ],
    ids=range(11),
)
def test_identities_built_from_formulas_are_proved_on_the_ranges_of_the_chain(left, right, ends):
    result = sc.check((left, right))
    assert result.verdict == "proved"
    assert [each[1:] for each in result.assumptions.ranges] == [(1, None), *([ends] if ends else [])]
    assert not any(each.has(sp.Product) or each.has(n / 2) for each in result.assumptions.nonzero)
    assert "c" in {str(each[0]) for each in result.assumptions.admissible}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (b, at(b, N + 1 - n)),
        (u, A * C),
        (m, at(m, N - 1 - i)),
        (K, at(K, N - i)),
        (K, K + sp.KroneckerDelta(i, N + 1)),
        (m, m + sp.KroneckerDelta(i, N)),
        (Sum(w, (n, 1, N)), sp.S.One),
    ],
    ids=range(7),
)
def test_a_slip_is_refuted_at_a_point_that_can_be_substituted(left, right):
    found = sc.check((left, right)).counterexample
    point = dict(found.at)
    assert point[j] == point[N] // 2 and 0 < point[c] < 1
    assert (left.subs(point).doit(), right.subs(point).doit()) == (found.left, found.right)
    assert found.left != found.right


@pytest.mark.parametrize("family", ["krawtchouk", "dual-hahn", "para-krawtchouk", "q-para-racah"])
def test_a_formula_of_another_family_brings_that_family(family):
    weight = sc.formula("weight" if family != "q-para-racah" else "b", family=family)
    result = sc.check((weight * sp.Piecewise((1, n <= N), (0, True)), weight))
    assert (result.verdict, result.assumptions.family) == ("proved", family)


def test_families_with_the_same_parameters_are_all_named():
    own = sp.Symbol("b")
    result = sc.check((sp.sqrt((a + 1) * (own + 1)) * j, sp.sqrt(a + 1) * sp.sqrt(own + 1) * sp.floor(N / 2)))
    assert (result.verdict, result.assumptions.family) == (
        "proved",
        "dual-minus-one-hahn or kac or para-bannai-ito",
    )
    assert sc.check((own * wb, own * at(wb, N - n))).assumptions.family == "para-racah"


def test_a_default_does_not_replace_a_symbol_of_a_formula():
    deformed = sc.formula("b", family="q-para-racah", parity="odd", alpha=alpha)
    assert sc.check((deformed, at(deformed, N - n)), parity="odd").verdict == "refuted"


def test_any_other_j_is_an_index_like_the_rest():
    M, J = sp.symbols("N j", integer=True, nonnegative=True)
    assert sc.check((sp.floor(N / 2), j)).verdict == "proved"
    assert sc.check((sp.floor(N / 2), j), family="none").verdict == "refuted"
    assert sc.check((sp.floor(M / 2), J)).verdict == "refuted"
    bound = sc.check((Sum(binomial(N, j), (j, 0, N)), 2**N))
    assert (bound.verdict, bound.assumptions.family) == ("proved", None)


@pytest.mark.parametrize(
    ("sides", "verdict"),
    [
        (("K_i", "K_{N+1-i}"), "proved"),
        (("K_i", "K_{N-i}"), "refuted"),
        (("u_n", u), "proved"),
        ((u, "A_{n-1} C_n", "u_{N+1-n}"), "proved"),
        ([r"\sum_{k=0}^n \binom{n}{k}", 2 ** sp.Symbol("n")], "proved"),
        ((r"\sum_{k=0}^n (-1)^k \binom{n}{k}, n >= 1", 0), "proved"),
        ((Sum(binomial(n, s), (s, 0, sp.oo)), "2^n"), "proved"),
    ],
    ids=range(7),
)
def test_each_side_is_a_formula(sides, verdict):
    assert sc.check(sides).verdict == verdict


def test_an_error_points_into_its_own_side():
    with pytest.raises(sc.InputError, match="character 11: Z_n has no definition"):
        sc.check((u, "2 + Z_n"))


@own_symbols
def test_definitions_and_assumptions_in_sympy(assumed):
    r, k = sp.symbols("n k", **assumed)
    alternating = Eq(Sum((-1) ** k * binomial(r, k), (k, 0, r)), 0, evaluate=False)
    assert sc.check(alternating, assume=[r >= 1]).verdict == "proved"
    assert sc.check(((-1) ** r, 1), assume=Q.even(r)).verdict == "proved"
    assert sc.check(((-1) ** r, 1), assume=[Eq(sp.Mod(r, 2), 1), "n > 4"]).counterexample.at == ((r, 5),)
    harmonic = [Eq(H(r), Sum(1 / k, (k, 1, r)))]
    assert sc.check((Sum(H(k), (k, 1, r)), "(n + 1)*H(n) - n"), let=harmonic).verdict == "proved"
    assert sc.check((f(r), 2**r - 1), let=[Eq(f(0), 0), Eq(f(r + 1) - 2 * f(r), 1)]).verdict == "proved"
    assert sc.check("f(n) = f(N - n)", let={f(n): b}).verdict == "proved"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"assume": [n == 1]}, "evaluated to False"),
        ({"assume": [n + 1]}, "must be a string or a SymPy relation"),
        ({"assume": [Q.prime(n)]}, "cannot be assumed"),
        ({"let": [H(n)]}, "must be a string or a SymPy Eq"),
        ({"let": 3}, "must be a string or a SymPy Eq"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.check((n, n), **options)


@own_symbols
def test_results_are_in_the_callers_symbols(assumed):
    r, k = sp.symbols("n k", **assumed)
    result = sc.derive(Sum(k**2 * binomial(r, k), (k, 0, r)))
    assert result.expression.subs(r, 4) == 80 and result.assumptions.ranges[0][0] == r
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert sc.check((Sum(binomial(r, k) ** 2, (k, 0, r)), 2**r)).counterexample.at == ((r, 2),)
    cubes = Sum(binomial(r, k) ** 3, (k, 0, r))
    unsolved = sc.derive(cubes)
    recurrence = unsolved.results[0].recurrence
    total = sum(each * cubes.subs(r, r + t) for t, each in enumerate(recurrence.coefficients))
    assert (total - recurrence.right).subs(r, 3).doit() == 0 and recurrence.move == ((r, 1),)


def test_a_family_is_in_the_callers_symbols():
    r, size, p = sp.Symbol("n"), sp.Symbol("N"), sp.Symbol("p", positive=True)
    found = sc.family(b=p * (size - r) + (1 - p) * r, u=r * p * (1 - p) * (size + 1 - r), assume=[p < 1])
    weight = next(each.expression for each in found.forms if each.name == "weight")
    third = Rational(1, 3)
    assert weight.subs({size: 3, r: 1, p: third}) == Rational(4, 9) and found.lattices[0].last == size
    assert sc.formula("weight", family=found, N=3).subs({n: 1, p: third}) == Rational(4, 9)
    assert sc.formula("A", family="krawtchouk", values={"p": p}).free_symbols == {p, N, n}


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("sum((-1)^k*binomial(n, k), k, 0, m)", {"n": 0, "m": 2}, 1),
        ("binomial(-3, i) + 0*i", {"i": 2}, 6),
        ("sum(1/k, k, 4, n)", {"n": 1}, 0),
        ("prod(k^2 + 1, k, 3, n)", {"n": 0}, 1),
        ("hyper([-n, -m, 1], [-n, 2], 2)", {"n": 2, "m": 3}, 2),
    ],
)
def test_edges_are_right_in_python_and_in_json(text, point, value):
    result = sc.derive(text)
    (record,) = json.loads(sc.text(result, "json"))["results"]
    sides = json.loads(sc.text(sc.check(f"{text} = 0"), "json"))["sides"]
    forms = [result.subject, sp.sympify(sides[0])]
    if result.expression is not None:
        forms += [result.expression, sp.simplify(result.expression), sp.sympify(record["expression"])]
    for form in forms:
        for name, number in point.items():
            form = form.subs({each: number for each in form.free_symbols if each.name == name})
        assert form.doit() == value


def test_q_functions_are_evaluated_and_differentiated():
    q, z = sp.symbols("q z")
    for form in (
        qrf(z, q, n - 2),
        qbinomial(5, n, q),
        qnumber(n, q),
        qfactorial(n, q),
        qhyper([q**-n, z], [z / 3], q, q),
    ):
        point = {q: Rational(2, 3), z: Rational(1, 5)}
        exact = [form.subs(n, k).doit() for k in range(5)]
        found = sp.lambdify([n, q, z], form, "numpy")(np.arange(5), 2 / 3, 0.2)
        assert np.allclose(found, [float(each.subs(point)) for each in exact], rtol=1e-12)
        assert form.diff(q).subs(n, 3).doit().subs(point) == exact[3].diff(q).subs(point)


def test_tiny_values_behave_as_an_array_of_floats():
    weights = sp.lambdify(n, sc.formula("weight", family="krawtchouk", N=400, values={"p": "1/3"}), "numpy")(
        np.arange(401)
    )
    assert (
        weights.dtype == float
        and weights.sum() == pytest.approx(1)
        and weights[0] == pytest.approx((2 / 3) ** 400)
    )
    weights[0] = 5
    weights *= 2
    assert (weights + 1)[0] == 11


def test_long_products_in_a_parameter_stay_within_floats():
    form = sc.formula("weight", N=301)
    assert sp.lambdify([n, c], form, "numpy")(np.arange(302), 0.25).sum() == pytest.approx(1)
    mass, exact = sc.formula("mass", N=71).subs(i, 40), sc.cradle(71, c="1/4").masses[40]
    assert mass.subs(c, Rational(1, 4)) == mass.doit().subs(c, Rational(1, 4)) == exact
    assert mass.diff(c).subs(c, Rational(1, 4)) == mass.doit().diff(c).subs(c, Rational(1, 4))


def test_scalars_do_not_meet_the_pole_of_the_other_parity():
    chain = sc.cradle(5, c="1/4")
    assert sp.lambdify([N, j, n, c], b, "numpy")(5, 2, 2, 0.25) == pytest.approx(float(chain.b[2]))
    assert sp.lambdify([N, j, i, c], sc.derive(K / m).expression, "numpy")(5, 2, 3, 0.25) == pytest.approx(
        float(chain.springs[3] / chain.masses[3])
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"N": 0}, "N >= 1"),
        ({"N": "x"}, "integer"),
        ({"N": 4, "parity": "odd"}, "is even"),
        ({"N": 10**9}, "limit"),
    ],
)
def test_a_bad_size_is_refused(options, message):
    with pytest.raises(sc.InputError, match=message):
        sc.formula("mass", **options)


def test_a_divisor_is_named_only_if_it_can_vanish_in_its_own_case():
    for condition, named in ((n >= 2, ()), (n >= 1, (n + x - 2,))):
        cases = sp.Piecewise((1 / (x + n - 2), condition), (0, True))
        result = sc.check((cases * (x + n - 2), sp.Piecewise((1, condition), (0, True))), assume=[x > 0])
        assert (result.verdict, result.assumptions.nonzero) == ("proved", named)
