"""Ten classical sums. `sums.py check|derive|maxima` prints the median seconds, and a fingerprint.

The fingerprint is of the ten values at one point. Ours come from the closed forms, and Maxima's from its
recurrences and the first sums.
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

# A term that does not vanish past its last index leaves a right side in Zeilberger's recurrence. That is
# found from the certificate, after the clock has stopped.
MAXIMA = """
load(zeilberger)$ display2d: false$ linel: 9999$
rf(x, m) := (x + m - 1)!/(x - 1)!$
Zeilberger({warm_up}, k, n)$
measure(F, direct, last) := block([start: elapsed_real_time(), found, seconds, p, S, order],
  found: Zeilberger(F, k, n)[1],
  seconds: elapsed_real_time() - start,
  p: subst({parameters}, found[2]), order: length(p) - 1,
  print("result", seconds, order, subst(n = {n}, p)))$
"""


def ours(command):
    import symcradle as sc

    def answer(term, last, value):
        whole = f"sum({term}, k, 0, {last})"
        found = sc.check(f"{whole} = {value}") if command == "check" else sc.derive(whole).results[0]
        if found.verdict != "proved" or not found.replay:
            sys.exit(f"{whole} was not proved and replayed")
        return found.sides[1] if command == "check" else found.expression

    answer(*WARM_UP)
    for each in SUMS.values():
        start = time.perf_counter()
        form = answer(*each)
        seconds = time.perf_counter() - start
        yield seconds, form.subs({x: POINT[x.name] for x in form.free_symbols}).doit()


if __name__ == "__main__":
    seconds, values = zip(*ours(sys.argv[1]), strict=True)
    print([round(x,3) for x in seconds])
    print(median(seconds), fingerprint(values))
