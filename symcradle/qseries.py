"""SymPy functions for q-series, which SymPy lacks. ``doit`` multiplies one out once its length is a number.

>>> from sympy import latex, symbols
>>> a, q, n = symbols("a q n")
>>> print(latex(qrf(a, q, n)))
\\left(a; q\\right)_{n}
>>> qbinomial(4, 2, q).doit()
q**4 + q**3 + 2*q**2 + q + 1
"""

from symcradle.numbers.q_functions import FUNCTIONS, qbinomial, qfactorial, qhyper, qnumber, qrf, stop_of

__all__ = ["FUNCTIONS", "qbinomial", "qfactorial", "qhyper", "qnumber", "qrf", "stop_of"]
