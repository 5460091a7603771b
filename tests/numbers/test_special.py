import pickle

import mpmath
import sympy
from sympy import Rational, Symbol, hyper, lambdify, rf, sympify

from symcradle.numbers.special import Pochhammer, TerminatingSeries

a, k = Symbol("a"), Symbol("k", integer=True, nonnegative=True)


def test_equal_parameters_do_not_cancel_the_end_of_a_series():
    assert TerminatingSeries([-2, Rational(1, 2)], [-2], 2).doit() == 1 + Rational(1, 2) + Rational(3, 8)
    assert hyper([-2, Rational(1, 2)], [-2], 1).ap == (Rational(1, 2),)  # what SymPy would have kept


def test_a_series_reads_back_as_a_sum_with_the_same_value():
    series = TerminatingSeries([-k, a], [a + 3], k)
    as_text = sympify(str(series), {"a": a, "k": k})
    assert as_text.subs({k: 3, a: 2}).doit() == series.subs({k: 3, a: 2}).doit() == Rational(2, 7)
    assert series.subs({k: 3, a: 2}).evalf() == Rational(2, 7).evalf()


def test_pochhammer_prints_as_in_the_paper_and_leaves_sympy_alone():
    assert sympy.latex(Pochhammer(a, k) ** 2) == r"\left(a\right)_{k}^{2}"
    assert sympy.latex(rf(a, k)) == r"{a}^{\left(k\right)}"


def test_pochhammer_evaluates_like_the_rising_factorial():
    assert Pochhammer(0, k + 1) == 0
    assert Pochhammer(0, k) != 0
    assert Pochhammer(a, k).rewrite(rf) == rf(a, k) != Pochhammer(a, k).doit()
    assert lambdify((a, k), Pochhammer(a, k), "mpmath")(-5, 2) == mpmath.mpf(20)
    assert pickle.loads(pickle.dumps(Pochhammer(a, k))) == Pochhammer(a, k)
