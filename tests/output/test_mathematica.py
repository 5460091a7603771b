"""What is written for Mathematica is read back, and its values are compared with those of another route."""

import shlex
from itertools import product

import pytest
from sympy import CRootOf, Float, Function, S, Sum, Symbol, binomial, oo, pi, prod, simplify, symbols
from sympy import Rational as R

import symcradle as sc
from symcradle.families.catalog import CATALOG
from symcradle.numbers.special import TerminatingSeries
from symcradle.qseries import qbinomial, qfactorial, qhyper, qnumber, qrf
from tests.output.wolfram import evaluate, load

POINT = {"a": R(1, 3), "c": R(3, 4), "alpha": R(2, 7), "omega": R(3, 2), "m0": 5}
LISTS = {
    "mass": "masses",
    "spring": "springs",
    "b": "b",
    "eigenvalue": "eigenvalues",
    "frequency": "frequencies",
    "weight": "weights",
}
n, k = symbols("n k", integer=True)


@pytest.fixture
def written(run):
    def written(command):
        outcome = run(*shlex.split(command), "--format", "mathematica")
        assert outcome.status != 2, outcome.err
        return outcome.out

    return written


def agrees(known, chain, names=LISTS):
    lists = ((known[name], getattr(chain, LISTS[name])) for name in names)
    return all(form(chain.N, i) == each for form, values in lists for i, each in enumerate(values))


@pytest.mark.parametrize("names", [["c"], list(POINT)], ids=["free", "general"])
def test_the_formulas_give_the_chain_with_that_spectrum(written, names):
    point = {name: POINT[name] for name in names}
    chosen = " ".join(each for each in CATALOG if each != "gamma" or "a" in names)
    script = written(f"formula {chosen} " + " ".join(f"--{name} {name}" for name in names))
    known = load(script, **point)
    for size in range(1, 6):
        chain = sc.cradle(size, **point)
        assert agrees(known, chain)
        x, monic = R(2, 5), [0, 1]
        for row in range(size + 1):
            assert known["polynomial"](size, row, x) == monic[-1]
            monic.append((x**2 - chain.b[row]) * monic[-1] - chain.u[row] * monic[-2])
            assert row == 0 or known["A"](size, row - 1) * known["cC"](size, row) == chain.u[row]
        assert simplify(known["revivalFirst"](size, 1) - chain.revival(1).first) == 0
    assert not agrees(load(script.replace("Pochhammer[-nN, i]", "Pochhammer[nN, i]", 1), **point), chain)


@pytest.mark.parametrize(("parity", "size"), [("odd", 5), ("even", 4)])
def test_a_formula_for_one_parity_has_no_value_at_the_other(written, parity, size):
    known = load(written(f"formula mass --parity {parity}"), c=R(1, 4))
    assert agrees(known, sc.cradle(size, c="1/4"), ["mass"]) and known["mass"](size + 1, 1) is None


def test_a_chain_keeps_its_letters_apart_from_each_other_and_from_the_language():
    letters = dict(zip(symbols("K E m_1 m1 b"), ("kK", "eE", "m1x1", "m1", "b"), strict=True))
    first, second, *springs = letters
    chain = sc.Chain([first, second], springs)
    script = sc.mathematica(chain)
    known, renamed = load(script), {old: Symbol(new) for old, new in letters.items()}
    assert all(f"{new} is {old}" in script for old, new in letters.items() if str(old) != new)
    for name, values in (("masses", chain.masses), ("springs", chain.springs), ("b1", chain.b)):
        assert [simplify(x - y.xreplace(renamed)) for x, y in zip(known[name], values, strict=True)] == [
            0
        ] * len(values)


def test_lists_times_and_decimals(written):
    chain, known = sc.cradle(3, c="1/4"), load(written("chain 3 --c 1/4"))
    assert all(known[name] == list(getattr(chain, name)) for name in (*LISTS.values(), "u"))
    assert (known["transferTime"], known["stateTransferTime"]) == (4 * pi, 16 * pi)
    script = written("chain 3 --c 1/4 --m0 1e-30 --digits 5")
    assert "1.8519`5*^-31" in script and load(script)["masses"][1] == R("1.8519e-31")
    moved = load(written("evolve 3 --c 1/4 --time t"), t=pi)
    assert moved["momenta"] == list(chain.momenta(pi)) and moved["time"] == pi


@pytest.mark.parametrize(
    ("command", "family", "values"),
    [
        ("family krawtchouk", "krawtchouk", {"p": R(1, 3)}),
        ("formula eigenvalue weight --family dual-hahn", "dual-hahn", {"gamma": R(1, 2), "delta": 3}),
    ],
)
def test_a_family(written, command, family, values):
    known = load(written(command), **values)
    for size in (3, 4):
        chain = sc.cradle(size, family=family, values=values)
        assert agrees(known, chain, known.keys() & LISTS | {"eigenvalue", "weight"})


def test_a_wrong_claim_of_a_family_is_not_written(written, tmp_path):
    (path := tmp_path / "mine.txt").write_text("b_n = 0\nu_n = n*(N + 1 - n)\nlambda_n = 3*n - N\n")
    script = written(f"family {path}")
    assert "refuted" in script and [load(script)["eigenvalue"](2, s) for s in range(3)] == [-2, 0, 2]


def test_derived_forms(written):
    total = load(written("derive 'sum(m_i, i, 0, N)'"), c=R(1, 4))["derived"]
    assert all(total(size) == sum(sc.cradle(size, c="1/4").masses) for size in range(1, 6))
    a, q = R(2, 3), R(1, 5)
    script = sc.mathematica(sc.derive(r"\sum_{k=0}^n \frac{(a; q)_k}{(q; q)_k} q^k"))
    terms = [q**t * prod((1 - a * q**r) / (1 - q ** (r + 1)) for r in range(t)) for t in range(4)]
    assert load(script, a=a, q=q)["derived"](3) == sum(terms)


def test_a_recurrence_stands_in_for_a_closed_form(written):
    script = written("derive 'sum(binomial(n, k)^3, k, 0, n)'")
    left = load(script.replace("S[", "Factorial["), n=2)["recurrence"]
    assert left is S.false
    cubes = script.replace("S[", "cubes[")
    assert load("cubes[m_] := Sum[Binomial[m, k]^3, {k, 0, m}];\n" + cubes, n=2)["recurrence"] is S.true


Q = R(2, 3)


@pytest.mark.parametrize(
    "expression",
    [
        binomial(n, k),
        n**k,
        (n - k) ** (n + k) / (k**2 + 1),
        qbinomial(n, k, Q),
        qnumber(n, Q) * qrf(5, Q, k),
        qfactorial(n**2, Q),
        TerminatingSeries([-(n**2), k], [-(n**2)], n**2, 2),
        TerminatingSeries([-(n**2), k], [-9], oo, 2),
        qhyper([Q ** -(n**2), Q**k, 7], [Q**-9], Q, 3),
        Sum(k * Sum(n, (k, 0, k + 3)), (k, -3, k)),
    ],
    ids=str,
)
def test_edge_values_are_ours(expression):
    text = sc.mathematica(expression)
    for x, y in product(range(-3, 3), repeat=2):
        expected = expression.subs({n: x, k: y}).doit()
        assert evaluate(text, n=x, k=y) == expected, (x, y)


def test_the_reader_has_the_edge_values_that_need_a_guard():
    assert (evaluate("Binomial[-1, -1]"), evaluate("0^0"), evaluate("Sum[k, {k, 3, 1}]")) == (1, S.NaN, 0)


def test_a_real_root_is_counted_from_one():
    x = Symbol("x")
    assert sc.mathematica(CRootOf(x**3 - 3 * x + 1, 0)) == "Root[(1)*#^3 + (-3)*#^1 + (1) &, 1]"


def test_a_name_cannot_end_its_comment(written, tmp_path):
    (path := tmp_path / "a*) Quit[] (*é.txt").write_text("b_n = 0\nu_n = n*(N + 1 - n)\n")
    script = written(f"formula b --family '{path}'")
    assert "Quit" in script and script.isascii() and set(load(script)) == {"b"}


@pytest.mark.parametrize(
    "command", ["formula", "family", "verify 2", "chain 2 --standalone", "formula b --bare"]
)
def test_what_has_no_such_form_is_refused(run, command):
    outcome = run(*command.split(), "--format", "mathematica")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("thing", ["m_i", None, Float(0.5), Function("f")(n).diff(n)])
def test_python_refuses_them_too(thing):
    with pytest.raises(sc.InputError):
        sc.mathematica(thing)


def test_a_family_with_a_conditional_claim_is_exported():
    assert "persymmetric" in sc.mathematica(sc.family(b="p*(N-n) + n*(1-p)", u="p*(1-p)*n*(N+1-n)"))
