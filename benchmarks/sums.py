"""Ten classical sums. `sums.py check|derive|telescoping|maxima` prints the median seconds, and a fingerprint.

The fingerprint is of the ten values at one point, after the clock has stopped. Ours come from the closed
forms, and Maxima adds up the terms.
"""

import subprocess
import sys
import time
from fractions import Fraction
from statistics import median

from cases import fingerprint

POINT = {"a": Fraction(1, 3), "b": Fraction(2, 5), "c": Fraction(4, 7), "n": 20}
# The term, the last index, and the value of the sum from k = 0.
SUMS = {
    "binomial theorem": ("binomial(n, k)*a^k", "n", "(1 + a)^n"),
    "its mean": ("k*binomial(n, k)", "n", "n*2^(n - 1)"),
    "its integral": ("binomial(n, k)/(k + 1)", "n", "(2^(n + 1) - 1)/(n + 1)"),
    "squares": ("binomial(n, k)^2", "n", "binomial(2*n, n)"),
    "central binomials": ("binomial(2*k, k)*binomial(2*n - 2*k, n - k)", "n", "4^n"),
    "Vandermonde": ("binomial(a, k)*binomial(b, n - k)", "n", "binomial(a + b, n)"),
    "Chu": ("(-1)^k*binomial(n, k)*rf(b, k)/rf(c, k)", "n", "rf(c - b, n)/rf(c, n)"),
    "Kummer": ("(-1)^k*binomial(2*n, k)^2", "2*n", "(-1)^n*binomial(2*n, n)"),
    "Dixon": ("(-1)^k*binomial(2*n, k)^3", "2*n", "(-1)^n*factorial(3*n)/factorial(n)^3"),
    "Pfaff and Saalschütz": (
        "(-1)^k*binomial(n, k)*rf(a, k)*rf(b, k)/(rf(c, k)*rf(1 + a + b - c - n, k))",
        "n",
        "rf(c - a, n)*rf(c - b, n)/(rf(c, n)*rf(c - a - b, n))",
    ),
}
WARM_UP = ("binomial(n + k, k)/2^k", "n", "2^n")  # so that imports are not part of the work

MAXIMA = """
load(zeilberger)$ display2d: false$ linel: 9999$
rf(x, m) := (x + m - 1)!/(x - 1)!$
poch(x, m) := product(x + i, i, 0, m - 1)$
:lisp (defun $clock () #+gcl (si::gettimeofday) #-gcl ($elapsed_real_time))
measure(term) := block([start: clock()], if Zeilberger(term, k, n) = [] then "failed" else clock() - start)$
"""


def maxima():
    point, script = ", ".join(f"{x}: {value}" for x, value in POINT.items()), MAXIMA
    for term, last, _ in (WARM_UP, *SUMS.values()):
        value = f"block([{point}], sum({term.replace('rf', 'poch')}, k, 0, {last}))"
        script += f'print("result", measure({term}), {value})$\n'
    lines = subprocess.run(["maxima", "--very-quiet"], input=script, text=True, capture_output=True).stdout
    _, *results = (line.split()[1:] for line in lines.splitlines() if line.startswith("result"))
    return [(float(seconds), Fraction(value)) for seconds, value in results]


def ours(command):
    import symcradle as sc

    def answer(term, last, value):
        whole = f"sum({term}, k, 0, {last})"
        found = sc.check(f"{whole} = {value}") if command == "check" else sc.derive(whole).results[0]
        if found.verdict != "proved":
            sys.exit(f"{whole} was not proved and replayed")
        return found.sides[1] if command == "check" else found.expression

    answer(*WARM_UP)
    for each in SUMS.values():
        start = time.perf_counter()
        form = answer(*each)
        seconds = time.perf_counter() - start
        yield seconds, form.subs({x: POINT[x.name] for x in form.free_symbols}).doit()


def telescoping():
    """Zeilberger's algorithm alone, from the quotients of neighbouring terms to the recurrence."""
    import sympy

    from symcradle.checker.values import budget
    from symcradle.numbers.quotients import as_rational
    from symcradle.numbers.ratfunc import RatFunc
    from symcradle.summation.shifts import Shift, Space
    from symcradle.summation.zeilberger import telescope

    k, n, *_ = letters = sympy.symbols("k n", integer=True) + sympy.symbols("a b c")
    own = {each.name: each for each in letters}
    in_k, in_n = (Shift(Space(len(letters)), slot) for slot in range(2))

    def quotient(term, index):
        parts = sympy.fraction(as_rational(term.subs(index, index + 1) / term))
        terms = ({m: int(x) for m, x in sympy.Poly(each, *letters).terms()} for each in parts)
        above, below = (RatFunc(in_k.space.context.from_dict(each)) for each in terms)
        return above / below

    for text, last, _ in (WARM_UP, *SUMS.values()):
        term = sympy.sympify(text, own)
        ratio, step, start = quotient(term, k), quotient(term, n), time.perf_counter()
        shifts = [step**0]
        with budget(10**8):
            while telescope(in_k, ratio, shifts[-1], shifts[:-1]) is None:
                shifts.append(in_n(shifts[-1]) * step)
        seconds, at = time.perf_counter() - start, {own[x]: value for x, value in POINT.items()}
        if text != WARM_UP[0]:
            yield seconds, sum(term.subs(at).subs(k, x) for x in range(sympy.sympify(last, own).subs(at) + 1))


JOBS = {"maxima": maxima, "telescoping": telescoping}

if __name__ == "__main__":
    seconds, values = zip(*(job() if (job := JOBS.get(sys.argv[1])) else ours(sys.argv[1])), strict=True)
    print(median(seconds), fingerprint(values))
