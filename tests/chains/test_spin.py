"""State transfer, against the matrix exponential."""

import json
import random

import mpmath
import pytest
from sympy import Rational as R
from sympy import pi

import symcradle as sc


def arrival(chain, time):
    """|exp(-iAt)| in the corner, from b and u alone."""
    with mpmath.workdps(30):
        entries = mpmath.matrix(chain.matrix.evalf(35).tolist())
        return abs(mpmath.expm(-1j * mpmath.mpf(time.evalf(35)) * entries)[chain.N, 0])


def arrives(chain, time):
    return abs(arrival(chain, time) - 1) < 1e-20


def assert_least_time(chain):
    time = chain.state_transfer_time
    assert arrives(chain, time)
    assert not any(arrives(chain, time / parts) for parts in (2, 3, 5))


@pytest.mark.parametrize(
    "chain",
    [
        sc.design(eigenvalues=[-3, -1, 1, 3]),
        sc.design(eigenvalues=[0, 15, 24, 45]),
        sc.design(eigenvalues=["1 - sqrt(2)", 1, "1 + 3*sqrt(2)"]),
        sc.design(eigenvalues=[0, "pi"]),
        sc.cradle(5, c="1/4"),
        sc.cradle(6, c="1/2").remove(1, 2),
        sc.Chain([1, 1], [1, 5, 1]),
        sc.Chain.from_matrix(b=["7/6"] * 4, u="35/36, 1/9, 35/36"),
        sc.Chain.from_matrix(b=[1] * 4, u="3*sqrt(2), 4*sqrt(2), 3*sqrt(2)"),
        sc.Chain.from_matrix(b=[0] * 5, u="4*pi, 6*pi, 6*pi, 4*pi"),
        sc.Chain.from_matrix(b=["sqrt(3)"] * 3, u=["1 + sqrt(2)"] * 2),
    ],
)
def test_the_state_arrives_at_that_time_and_no_sooner(chain):
    assert_least_time(chain)


def test_whole_spectra_transfer_just_when_the_exponential_says_so():
    draw, verdicts = random.Random(5), set()
    for _ in range(12):
        spectrum = draw.sample(range(-6, 7), 3)
        chain = sc.design(eigenvalues=spectrum)
        found = [pi / unit for unit in range(6, 0, -1) if arrives(chain, pi / unit)]
        assert chain.state_transfer_time == next(iter(found), None), spectrum
        verdicts.add(chain.state_transfer.perfect)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("chain", "reason"),
    [
        (sc.design(eigenvalues=[-1, 0, 1], alpha="1/3"), "not persymmetric"),
        (sc.design(eigenvalues=[0, 1, 2], weights=[1, 5, 7]), "not persymmetric"),
        (sc.design(eigenvalues=[0, 1, 2, 4]), "is 2, which is not a ratio of odd integers"),
        (sc.design(eigenvalues=[0, 1, "2 + 1/10^40"]), "not a ratio of odd integers"),
        (sc.design(eigenvalues=[0, 1, "pi"]), "is irrational"),
        (sc.Chain([1] * 7, [1] * 6), "not all rational"),
        (sc.Chain.from_matrix(b=[0] * 4, u="pi, 1, pi"), "not all rational"),
        (sc.Chain.from_matrix(b=[0] * 4, u="2*pi, pi, 2*pi"), "is 2, which is not"),
        (sc.Chain.from_matrix(b=[0] * 4, u=[1, 0, 1]), "u_2 = 0 is not positive"),
    ],
)
def test_near_misses_are_refused(chain, reason):
    assert chain.state_transfer.perfect is False and reason in chain.state_transfer.reason
    assert chain.state_transfer_time is None


def test_five_eigenvalues_decide_for_a_cradle():
    for a in (0, R(-1, 8), R(1, 6), R(1, 4), R(1, 2), 1):
        for step in (R(1, 6), R(1, 3), R(1, 2), R(3, 4), R(3, 5)):
            chain = sc.cradle(9, a=a, c=a + step) if abs(a) < a + step else sc.cradle(9, c=step)
            assert chain.state_transfer_time == sc.design(eigenvalues=chain.eigenvalues).state_transfer_time


def test_symbols_leave_it_open():
    assert sc.cradle(3).state_transfer.perfect is None
    deformed = sc.cradle(3, c="1/2", alpha="alpha")
    assert deformed.persymmetric is None and "alpha = 1/2" in deformed.state_transfer.reason
    assert deformed.subs(alpha="1/2").state_transfer_time == 4 * pi


@pytest.mark.parametrize(("u", "value"), [("3*J, 4*J, 3*J", 5), ("3*J^2, 4*J^2, 3*J^2", -2)])
def test_a_symbolic_time_holds_for_either_sign(u, value):
    chain = sc.Chain.from_matrix(b="h, h, h, h", u=u)
    (J,) = chain.state_transfer_time.free_symbols
    time = chain.state_transfer_time.subs(J, value)
    assert time > 0 and arrives(chain.subs(h=1, J=value), time)


def test_unequal_walls_leave_the_spin_chain_alone(run):
    body = json.loads(run("chain", 3, "--a", "1/2", "--c", 1, "--ends", "fixed-free", "--format", "json").out)
    assert (body["mirror_symmetric"], body["transfer_time"]) == (False, None)
    assert (body["persymmetric"], body["state_transfer_time"]) == (True, "4*pi")
    assert str(sc.cradle(3, c="1/2").evalf(4).state_transfer_time) == "12.57"
