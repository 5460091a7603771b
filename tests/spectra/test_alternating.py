"""Families whose entries alternate, and every statement of a report beside concrete matrices."""

from itertools import pairwise

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational as R

import symcradle as sc
from symcradle.symbols import x

KAC = "(n + {a}*Mod(n, 2))*(N + 1 - n + {b}*Mod(N + 1 - n, 2))"


def value(expression, size, values, **indices):
    names = {"N": size, "j": size // 2, **values, **indices}
    return expression.subs({each: names[each.name] for each in expression.free_symbols if each.name in names})


def named(result, name, size):
    parity = "odd" if size % 2 else "even"
    return next((x for x in result.forms if x.name == name and x.parity in (None, parity)), None)


def hold_against_matrices(result, values, sizes=range(1, 10)):
    """Each statement, by SymPy's own linear algebra on the matrix as the result gives it."""
    symmetric = {}
    for size in (size for size in sizes if named(result, "eigenvalue", size)):

        def row(name, first=0, size=size):
            form = named(result, name, size).expression
            return [value(form, size, values, n=k).doit() for k in range(first, size + 1)]

        b, u, points = row("b"), row("u", 1), row("eigenvalue")
        monic = [sp.Poly(1, x), sp.Poly(x - b[0], x)]
        for k in range(1, size + 1):
            monic.append(sp.Poly(x - b[k], x) * monic[-1] - u[k - 1] * monic[-2])
        decimals = [sp.N(each, 60) for each in points]
        whole = sp.Poly(sp.prod(x - each for each in decimals), x) - monic[-1]
        assert all(abs(each) < 1e-35 for each in whole.coeffs())
        lattices = (x for x in result.lattices if x.parity in (None, "odd" if size % 2 else "even"))
        listed = [
            value(each.eigenvalue, size, values, s=k).doit()
            for each in lattices
            for k in range(value(each.last, size, values).doit() + 1)
        ]
        assert sorted(map(sp.N, listed)) == pytest.approx(sorted(map(sp.N, points)))
        if named(result, "weight", size) is not None:
            for weight, point in zip(row("weight"), decimals, strict=True):
                slope = monic[-1].diff().as_expr() * monic[-2].as_expr()
                assert abs(sp.N(weight * slope.xreplace({x: point}) / sp.prod(u) - 1, 30)) < 1e-25
        if named(result, "polynomial", size) is not None and size < 7:
            ours = value(named(result, "polynomial", size).expression, size, values | {"x": R(3, 11)})
            assert [value(ours, size, {}, n=k).doit() for k in range(size + 1)] == [
                each.eval(R(3, 11)) for each in monic[:-1]
            ]
        mirror = named(result, "persymmetric", size)
        symmetric.setdefault(mirror, []).append(b == b[::-1] and u == u[::-1])
        if (time := named(result, "state_transfer_time", size)) is not None and symmetric[mirror][-1]:
            gaps = (high - low for low, high in pairwise(sorted(points)))
            assert all((gap * value(time.expression, size, values) / sp.pi).is_odd for gap in gaps)
    for mirror, found in symmetric.items():
        assert bool(value(mirror.expression, 0, values)) == all(found)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("kac", {"a": R(1, 3), "b": 2}),
        ("dual-minus-one-hahn", {"a": R(-1, 2), "b": R(1, 2)}),
        ("para-bannai-ito", {"a": R(2, 3), "b": R(6, 5)}),
    ],
)
def test_the_bundled_ones_are_proved_whole(name, values):
    result = sc.family(name)
    assert {each.verdict for each in (*result.forms, *result.lattices)} == {"proved"}
    assert {"weight", "polynomial", "persymmetric", "state_transfer"} <= {each.name for each in result.forms}
    hold_against_matrices(result, values)
    assert sc.verify(sc.cradle(5, family=name, values=values), "spectrum")


@pytest.mark.parametrize(
    ("second", "words"), [("a", "The matrix is persymmetric."), ("b", "exactly when b = a.")]
)
def test_persymmetry_with_parities(second, words):
    result = sc.family(b=0, u=KAC.format(a="a", b=second), parity="even")
    assert words in str(result) and named(result, "persymmetric", 2).replayed


@pytest.mark.parametrize(("b", "u"), [("abs(N - 2*n)", 0), (0, KAC.format(a=-3, b=-3))])
def test_a_matrix_that_falls_apart_is_not_denied_its_symmetry(b, u):
    form = named(sc.family(b=b, u=u, parity="odd"), "persymmetric", 1)
    assert (form.expression, form.verdict) == (None, "undecided")


def test_values_that_annul_an_entry_are_left_aside_in_words():
    """At a = 0 the matrix is 0, and so persymmetric."""
    form = named(sc.family(b="a*n", u="a^2*n*(N + 1 - n)"), "persymmetric", 1)
    assert form.expression is sp.false and "entry 0 are left aside" in form.words[-1]


def test_a_root_that_depends_on_the_size():
    result = sc.family(b="(N - 1)*n", u="n*(N + 1 - n)")
    assert value(named(result, "eigenvalue", 2).expression, 2, {}, n=0) in (1 - sp.sqrt(5), 1 + sp.sqrt(5))


def test_a_condition_is_called_needed_only_with_a_theorem():
    """The equation for p is not linear, so nothing is known to be the only way."""
    assert "exactly when" not in str(
        named(sc.family(b="(p^2 - 2)*n", u="n*(N+1-n)"), "persymmetric", 1).words
    )
    never = named(sc.family(b=0, u=KAC.format(a=1, b=3), parity="odd"), "persymmetric", 1)
    assert (never.expression, never.verdict, bool(never)) == (sp.false, "proved", False)


def test_many_different_roots():
    result = sc.family(b="(-1)^n", u=KAC.format(a="(1/7)", b="(5/3)"), parity="odd")
    assert {each.verdict for each in result.forms} == {"proved"}


def test_a_dimerised_chain_of_odd_length():
    result = sc.family(b="(-1)^n*d", u="Piecewise((4, Eq(Mod(n, 2), 1)), (1, True))", parity="even")
    assert result.verdict == "proved"
    hold_against_matrices(result, {"d": R(1, 2)}, (2, 4, 6))


@pytest.mark.parametrize(
    ("spectrum", "values", "modes"),
    [
        ("(-1)^n*(n+1)", {}, lambda k: (-1) ** k * (k + 1)),
        ("3 - 2*(-1)^n*(n+a)", {"a": R(1, 5)}, lambda k: 3 - 2 * (-1) ** k * (k + R(1, 5))),
        (
            "(-1)^s*(s+a), -(-1)^s*(s+b)",
            {"a": R(1, 2), "b": R(3, 4)},
            lambda k: (-1) ** (k + k // 2) * (k // 2 + R(2 + k % 2, 4)),
        ),
    ],
)
def test_the_matrix_of_an_alternating_spectrum(spectrum, values, modes):
    result = sc.family(eigenvalues=spectrum)
    assert result.verdict == "proved" and bool(result.positive) == bool(values)
    for size in range(1, 9):
        ours, true = (
            sc.cradle(size, family=result, values=values),
            sc.design(eigenvalues=map(modes, range(size + 1))),
        )
        assert (ours.b, ours.u) == (true.b, true.u)


@pytest.mark.parametrize(
    "options",
    [
        {"eigenvalues": "s, s+5/2"},
        {"eigenvalues": "s, s+c", "values": {"c": 3}},
        {"eigenvalues": "s, s+c", "assume": ["c > 1"]},
        {"eigenvalues": "n*(41 - 2n)"},
        {"eigenvalues": "(-1)^n*(n-3)"},
        {"eigenvalues": "(-1)^s*(s+1), -(-1)^s*(s+5/2)"},
        {"frequencies": "n - 3/4"},
    ],
)
def test_lattices_that_do_not_take_turns_get_no_matrix(options):
    result = sc.family(**options)
    assert (result.verdict, result.forms) == ("undecided", ()) and "order of size" in result.reasons[0]


def test_the_order_of_a_symbolic_spectrum_is_a_named_condition():
    result = sc.family(eigenvalues="s, s+c")
    assert set(map(str, result.positive)) == {"c", "1 - c"}
    with pytest.raises(sc.InputError, match="c = 5/2 is outside"):
        sc.cradle(4, family=result, c="5/2")


def test_lattices_that_take_turns_for_odd_sizes_alone():
    result = sc.family(eigenvalues="s + 1/3, s")
    assert (result.verdict, {each.parity for each in result.forms}) == ("undecided", {"odd"})
    assert sc.cradle(3, family=result).u == sc.design(eigenvalues=[0, "1/3", 1, "4/3"]).u


NUMBERS = st.fractions(R(-3, 4), 3, max_denominator=4).map(R)
SCALES = st.sampled_from([1, -2, R(1, 3)])


@settings(max_examples=5)
@given(NUMBERS, NUMBERS, NUMBERS, SCALES, st.sampled_from([0, 1, R(-1, 2)]), st.sampled_from(["odd", "even"]))
def test_any_alternating_matrix(a, b, shift, scale, swing, parity):
    u = f"({scale})^2*" + KAC.format(a=f"({a})", b=f"({b})")
    result = sc.family(b=f"{shift} + ({swing})*(-1)^n", u=u, parity=parity)
    assert result.verdict == "proved"
    hold_against_matrices(result, {})


@settings(max_examples=5)
@given(
    NUMBERS,
    NUMBERS,
    SCALES,
    st.sampled_from(["s + {}", "(s + {})^2", "+-(-1)^s*(s + {})"]),
    st.integers(0, 1),
)
def test_any_spectrum_gets_its_jacobi_matrix_or_none(a, c, scale, shape, odd):
    lattices = [
        f"({scale})*" + shape.replace("+-", way).format(f"({y})") for way, y in (("1*", a), ("(-1)*", c))
    ]
    result = sc.family(eigenvalues=", ".join(lattices), parity="odd" if odd else "even")
    assert result.verdict in ("proved", "undecided")
    for size in range(2 - odd, 10, 2) if result else ():
        points = [sp.sympify(lattices[k % 2].replace("^", "**")).subs("s", k // 2) for k in range(size + 1)]
        assert sc.cradle(size, family=result).u == sc.design(eigenvalues=points).u
    hold_against_matrices(result, {})
