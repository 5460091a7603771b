import json

import mpmath
import pytest
from sympy import Matrix, Rational, diag, eye, simplify, sqrt, sympify

import symcradle as sc
from symcradle.symbols import N, c, j, n, x

EXACT = {
    "free": lambda: sc.cradle(5, c="1/4"),
    "deformed": lambda: sc.cradle(4, a="1/8", c="1/2", alpha="1/3", omega=3),
    "surd": lambda: sc.cradle(3, c="sqrt(2)/2"),
    "pi": lambda: sc.cradle(3, c="1/2", omega="pi"),
    "surgery": lambda: sc.cradle(6, c="1/2").remove(1, 2),
    "family": lambda: sc.cradle(4, family="krawtchouk", values={"p": "1/3"}),
    "weights": lambda: sc.design(frequencies=[1, 2, 4], weights=[1, 5, 2]),
    "no masses": lambda: sc.design(eigenvalues=[-3, -1, 1, 3]),
    "given": lambda: sc.Chain([2, 1], [2, 2, 1]),
    "biquadratic": lambda: sc.Chain.from_matrix(b=[0] * 4, u=[1, 2, 3]),
}


def assert_diagonalises(U, chain, digits):
    U, values = U.evalf(digits + 5), chain.evalf(digits + 5).eigenvalues
    for rest in (U * U.T - eye(chain.N + 1), U * Matrix(chain.matrix) * U.T - diag(*values)):
        assert max(abs(each.evalf(digits)) for each in rest) < 10 ** (3 - digits)
    assert all(each > 0 for each in U[:, 0])


@pytest.mark.parametrize("name", EXACT)
def test_exact_modes_diagonalise_the_matrix(name):
    chain = EXACT[name]()
    assert not any(each.is_Float for each in chain.eigenvectors)
    assert_diagonalises(chain.eigenvectors, chain, 30)
    assert_diagonalises(chain.evalf(25).eigenvectors, chain, 25)


def test_rational_modes_are_in_sympys_normal_form():
    U = sc.cradle(6, c="3/8").eigenvectors
    assert (U * U.T - eye(7)).is_zero_matrix
    assert all(each == sympify(str(each)) for each in U)


@pytest.mark.parametrize(
    ("chain", "values"),
    [
        (sc.cradle(3, a="a", alpha="alpha"), {"a": "-1/8", "c": "1/2", "alpha": "1/3"}),
        (sc.Chain(["m", "M", "m"], ["k", "k"]), {"m": 2, "M": 3, "k": 5}),
        (sc.Chain.from_matrix([[0, "J"], ["J", "B"]]), {"J": -2, "B": 1}),
        (sc.design(eigenvalues="-p, 0, p"), {"p": 3}),
    ],
)
def test_symbolic_modes_agree_with_those_of_numbers(chain, values):
    found = chain.eigenvectors.subs({name: Rational(value) for name, value in values.items()})
    assert max(abs(each) for each in (found - chain.subs(values).eigenvectors).evalf(30)) < 1e-25


def test_symbolic_modes_are_short():
    U = sc.cradle(2).eigenvectors
    assert U[0, 1] == c
    assert simplify(U * U.T) == eye(3)


def test_decimal_modes_have_every_digit_even_where_a_mode_is_faint():
    chain = sc.Chain.from_matrix(b=[7 * k * k for k in range(14)], u=["1/100"] * 13)
    with mpmath.workdps(120):
        _, columns = mpmath.eigsy(mpmath.matrix(chain.matrix.evalf(120).tolist()))
        for mode, i in ((mode, i) for mode in range(14) for i in range(14)):
            expected = columns[i, mode] * mpmath.sign(columns[0, mode])
            assert abs(mpmath.mpf(chain.eigenvectors[mode, i]) / expected - 1) < 6e-15
    assert abs(chain.eigenvectors[0, 13]) < 1e-40


def test_nodes_are_exact_zeros_without_a_closed_form():
    U = sc.Chain([1] * 20, [1] * 21).eigenvectors  # sin(pi (n + 1)(i + 1)/21)
    assert {k for k, each in enumerate(U) if each == 0} == {
        k for k in range(400) if (k // 20 + 1) * (k % 20 + 1) % 21 == 0
    }


def test_a_mode_over_the_roots_of_the_masses_is_a_motion():
    chain = sc.cradle(3, a="1/4", c="1/2", alpha="1/3")
    shape = [chain.eigenvectors[2, i] / sqrt(mass) for i, mass in enumerate(chain.masses)]
    later = chain.displacements(f"pi/({chain.frequencies[2]})", initial_displacements=shape, digits=20)
    assert all(abs(p + q) < 1e-18 for p, q in zip(shape, later, strict=True))


def test_polynomials_are_those_of_the_formula():
    chain, formula = sc.cradle(4, c="1/4", omega=2), sc.formula("polynomial", c="1/4", omega=2)
    for degree in range(5):
        assert (formula.subs({N: 4, j: 2, n: degree}).doit() - chain.polynomials[degree]).expand() == 0
    assert [chain.polynomials[5].subs(x, each) for each in chain.frequencies] == [0] * 5


def test_a_matrix_that_is_no_jacobi_matrix_has_polynomials_alone():
    matrix = sc.Chain.from_matrix(b=[1, 1], u=[-4])
    assert matrix.eigenvectors is None
    assert matrix.polynomials == (1, x**2 - 1, x**4 - 2 * x**2 + 5)


def test_the_command_line_gives_the_modes(capsys):
    from symcradle.cli.main import main

    def run(*options):
        assert main(["design", "--frequencies", "0,1", "--modes", *options]) == 0
        return capsys.readouterr().out

    assert json.loads(run("--format", "json"))["eigenvectors"][1] == ["sqrt(2)/2", "-sqrt(2)/2"]
    assert run("--format", "csv").splitlines()[2].endswith(",1,sqrt(2)/2,-sqrt(2)/2")
    assert "{Sqrt[2]/2, -Sqrt[2]/2}" in run("--format", "mathematica")
    assert r"-\frac{\sqrt{2}}{2}" in run("--format", "latex")
    assert "1  0.707  -0.707" in run("--digits", "3")
