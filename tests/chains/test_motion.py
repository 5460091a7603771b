import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R
from sympy import pi, symbols

import symcradle as sc
from symcradle import strategies


def integrate(chain, momenta, displacements, time):
    """Newton's equations, by mpmath's Taylor method."""
    m, K = ([mpmath.mpf(each.evalf(50)) for each in values] for values in (chain.masses, chain.springs))

    def rates(_, state):
        Q, P = [0, *state[: len(m)], 0], state[len(m) :]
        forces = [K[i] * (Q[i] - Q[i + 1]) + K[i + 1] * (Q[i + 2] - Q[i + 1]) for i in range(len(m))]
        return [p / mass for p, mass in zip(P, m, strict=True)] + forces

    state = mpmath.odefun(rates, 0, [mpmath.mpf(each) for each in displacements + momenta])(time)
    return state[len(m) :], state[: len(m)]


@pytest.mark.parametrize(
    "chain",
    [
        sc.cradle(3, c="1/4", alpha="1/3"),
        sc.cradle(2, a="-1/8", c="1/2", ends="fixed-free", m0=3),
        sc.design(eigenvalues=[0, 2, 3]),
        sc.Chain([1, 2, 3], [2, 1, 1, 1]),
    ],
)
def test_the_motion_solves_newtons_equations_to_30_digits(chain):
    start = {
        "initial_momenta": [1, 0, -2, 0][: chain.N + 1],
        "initial_displacements": [0, 3, 0, 1][: chain.N + 1],
    }
    with mpmath.workdps(36):
        expected = integrate(chain, *start.values(), mpmath.mpf(5) / 2)
        for method, values in zip((chain.momenta, chain.displacements), expected, strict=True):
            routes = [method("5/2", digits=35, **start)] + [method("5/2", **start)] * chain._model.solved
            for found in routes:
                assert (
                    max(abs(mpmath.mpf(p.evalf(36)) - q) for p, q in zip(found, values, strict=True)) < 1e-30
                )


def test_all_the_momentum_can_arrive_without_perfect_transfer():
    chain = sc.cradle(5, c="1/3", alpha="2/3")
    assert chain.momenta("2*pi") == (0, 0, 0, 0, 0, 1)
    assert chain.masses[-1] == 2 and chain.transfer_time is None


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("given", "direction"), [({"c": "1/4"}, 1), ({"a": "1/2", "c": 1}, -1)])
def test_any_start_is_mirrored_at_the_transfer_time(given, direction, weighted):
    chain, start = sc.cradle(4, m0=3, **given), symbols("p:5")
    found = chain.momenta(chain.transfer_time, initial_momenta=start, weighted=weighted)
    assert found == tuple(direction * each for each in start[::-1])


def test_symbolic_time_and_parameters_solve_the_equations():
    t = sympy.Symbol("t", positive=True)
    chain = sc.cradle(2, a="a", omega="w")
    P, Q, K = chain.momenta(t), (0, *chain.displacements(t), 0), chain.springs
    for i in range(3):
        force = K[i] * (Q[i] - Q[i + 1]) + K[i + 1] * (Q[i + 2] - Q[i + 1])
        for residual in (P[i].diff(t) - force, chain.masses[i] * Q[i + 1].diff(t) - P[i]):
            point = {symbol: R(k + 2, 7) for k, symbol in enumerate(sorted(residual.free_symbols, key=str))}
            assert abs(residual.subs(point).evalf(40)) < 1e-30


def test_a_revival_shows_with_c_symbolic_or_irrational():
    c = sympy.Symbol("c")
    half = sympy.cos(2 * pi * c) / 2
    assert sc.cradle(4).momenta("2*pi") == (R(1, 2) + half, 0, 0, 0, R(1, 2) - half)
    assert sc.cradle(4, c="sqrt(2)/2").momenta("2*pi")[1:4] == (0, 0, 0)


@given(strategies.cradles(max_N=6), st.fractions(0, 4, max_denominator=7), st.booleans())
def test_decimals_agree_with_the_exact_values_and_zeros_are_zero(chain, turns, weighted):
    time = R(turns) * pi
    for method in (chain.momenta, chain.displacements):
        for exact, rounded in zip(
            method(time, weighted=weighted), method(time, weighted=weighted, digits=25), strict=True
        ):
            assert (exact == 0) == (rounded == 0)
            assert abs((exact - R(rounded)).evalf(30)) <= abs(rounded) * 1e-24


def test_weighted_momenta_keep_their_length():
    assert sum(
        each**2 for each in sc.cradle(5, c="1/3", alpha="2/3", m0=7).momenta("2*pi", weighted=True)
    ) == R(1, 2)


def test_a_tiny_value_has_all_its_digits():
    chain = sc.cradle(40, c="1/2")
    leading = sympy.prod(
        k / m for k, m in zip(chain.springs[1:-1], chain.masses, strict=False)
    ) / sympy.factorial(80)
    assert abs(chain.momenta("1e-9", digits=10)[-1] / (leading / R(10) ** 720) - 1) < 1e-9


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (
            lambda: sc.cradle(2).momenta(1, initial_momenta=[1]),
            "1 initial momenta were given; the chain has 3",
        ),
        (lambda: sc.cradle(2).momenta(1, digits=5), "decimals need numbers"),
        (lambda: sc.design(eigenvalues=[-1, 1]).momenta(1), "no masses"),
        (lambda: sc.Chain([1, 2, 3], [2, 1, 1, 1]).momenta("t"), "must be a number"),
        (lambda: sc.cradle(501, c="1/2").momenta(1), "limit matrix_n"),
    ],
)
def test_bad_requests_are_named(move, message):
    with pytest.raises(sc.InputError, match=message):
        move()
