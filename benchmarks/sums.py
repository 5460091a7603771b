"""Ten classical sums. `sums.py check|derive|maxima` prints the median seconds, and a fingerprint.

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


if __name__ == "__main__":
    seconds, values = zip(*(maxima() if sys.argv[1] == "maxima" else ours(sys.argv[1])), strict=True)
    print(median(seconds), fingerprint(values))
