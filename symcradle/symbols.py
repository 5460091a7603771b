"""The symbols in which formulas are written.

Sizes and indices are integers. The parameters carry no assumptions, so ``Symbol("c")`` is ``c``.

>>> from symcradle import formula, symbols as s
>>> formula("mass", parity="odd", c="1/4").subs({s.N: 5, s.j: 2, s.i: 1}).doit()
27/119
"""

from sympy import Symbol

__all__ = ["N", "a", "alpha", "c", "ell", "i", "j", "k", "m0", "n", "omega", "s", "t", "x"]

N = Symbol("N", integer=True, positive=True)  # there are N + 1 masses
j = Symbol("j", integer=True, nonnegative=True)  # floor(N/2)
i = Symbol("i", integer=True)  # a mass or a spring
n = Symbol("n", integer=True)  # a row of the matrix, a mode or a degree
k = Symbol("k", integer=True)  # a term of a series
s = Symbol("s", integer=True)  # a point of one of the two lattices
ell = Symbol("ell", integer=True)  # the revival at time 2 pi ell / omega

a = Symbol("a")
c = Symbol("c")
alpha = Symbol("alpha")
omega = Symbol("omega")  # the paper's omega with a tilde
m0 = Symbol("m0")
x = Symbol("x")  # the polynomials have the argument x**2
t = Symbol("t")
