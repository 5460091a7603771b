"""How many identities of calculus, and of their misprinted twins, symcradle, SymPy and Maxima decide.

A peer decides an identity if it simplifies the difference of the sides to 0. It decides a twin if
the difference is a number other than 0 at one point. Each gets ten seconds.
"""

import re
import signal
import subprocess
import time
from statistics import median

import sympy

import symcradle as sc

SECONDS = 10
LETTERS = {x: sympy.Symbol(x, integer=True, nonnegative=True) for x in "kmn"}
LETTERS |= {x: sympy.Symbol(x, positive=True) for x in "abcy"} | {x: sympy.Symbol(x, real=True) for x in "tx"}
POINT = {"a": "1/3", "b": "2/5", "c": "9/7", "y": "3/4", "t": "1/9", "x": "2/7", "m": "2", "n": "2"}
# The left side, the right side, and the right side misprinted.
IDENTITIES = [
    (
        "Derivative(jacobi(n + 1, a, b, x), x)",
        "(n + a + b + 2)/2*jacobi(n, a + 1, b + 1, x)",
        "jacobi(n, a + 1, b + 1, x)",
    ),
    (
        "Derivative(hermite(n, x), (x, 2)) - 2*x*Derivative(hermite(n, x), x)",
        "-2*n*hermite(n, x)",
        "-n*hermite(n, x)",
    ),
    ("Derivative(exp(-x**2), (x, n))", "(-1)**n*exp(-x**2)*hermite(n, x)", "(-1)**n*hermite(n, x)"),
    ("Derivative((x**2 - 1)**n, (x, n))", "2**n*factorial(n)*legendre(n, x)", "factorial(n)*legendre(n, x)"),
    ("Sum(hermite(k, x)*t**k/factorial(k), (k, 0, oo))", "exp(2*x*t - t**2)", "exp(x*t - t**2)"),
    ("Sum(legendre(k, x)*t**k, (k, 0, oo))", "1/sqrt(1 - 2*x*t + t**2)", "1/sqrt(1 - x*t + t**2)"),
    ("Sum(binomial(2*k, k)*t**k, (k, 0, oo))", "1/sqrt(1 - 4*t)", "1/sqrt(1 - 2*t)"),
    ("Sum(k**2*a**k/factorial(k), (k, 0, oo))", "a*(a + 1)*exp(a)", "a**2*exp(a)"),
    ("Limit(jacobi(n, a, b, 1 - 2*x/b), b, oo)", "assoc_laguerre(n, a, x)", "assoc_laguerre(n, a, 2*x)"),
    ("Limit((1 + x/b)**b, b, oo)", "exp(x)", "exp(-x)"),
    ("Limit(gamma(b + a)/gamma(b)/b**a, b, oo)", "1", "a"),
    (
        "Integral(y**(a - 1)*(1 - y)**(b - 1), (y, 0, 1))",
        "gamma(a)*gamma(b)/gamma(a + b)",
        "gamma(a)*gamma(b)/gamma(a + b + 1)",
    ),
    ("Integral(legendre(n, x)**2, (x, -1, 1))", "2/(2*n + 1)", "1/(2*n + 1)"),
    (
        "Integral(exp(-y)*y**a*assoc_laguerre(n, a, y)**2, (y, 0, oo))",
        "gamma(n + a + 1)/factorial(n)",
        "gamma(n + a)/factorial(n)",
    ),
    ("Integral(sin(x)**(2*n), (x, 0, pi/2))", "pi*binomial(2*n, n)/2**(2*n + 1)", "pi*binomial(2*n, n)/4**n"),
]
IN_MAXIMA = {
    r"Derivative\((.*), \(x, (\w)\)\)": r"diff(\1, x, \2)",
    r"\((\w), (-?\w+), ([\w/]+)\)\)$": r"\1, \2, \3)",
    "Derivative": "diff",
    "Integral": "integrate",
    "Limit": "limit",
    "Sum": "sum",
    "jacobi": "jacobi_p",
    "legendre": "legendre_p",
    "assoc_laguerre": "gen_laguerre",
    r"\boo\b": "inf",
    r"\bpi\b": "%pi",
}


def by_symcradle(left, right):
    with sc.limits(seconds=SECONDS):
        verdict = sc.check(tuple(sympy.sympify(each, LETTERS) for each in (left, right))).verdict
    return {"proved": True, "refuted": False}.get(verdict)


def by_sympy(left, right):
    signal.alarm(SECONDS)
    try:
        rest = sympy.simplify(sympy.sympify(f"({left}) - ({right})", LETTERS).doit())
        if rest == 0:
            return True
        there = rest.subs({LETTERS[x]: sympy.S(value) for x, value in POINT.items()})
        return False if abs(complex(there.doit().evalf())) > 1e-9 else None
    except Exception:  # the alarm, or an operation that SymPy lacks
        return None
    finally:
        signal.alarm(0)


def by_maxima(left, right):
    for pattern, new in IN_MAXIMA.items():
        left, right = (re.sub(pattern, new, each) for each in (left, right))
    point = ", ".join(f"{x} = {value}" for x, value in POINT.items())
    script = f"""load(orthopoly)$ load(simplify_sum)$ orthopoly_returns_intervals: false$
        declare([m, n], integer)$ assume(n > 0, a > 0, b > 0, y > 0, t > 0, t < 1/4)$
        rest: radcan(makegamma(simplify_sum(({left}) - ({right}))))$
        there: float(ev(subst([{point}], rest), nouns))$
        print("result", if rest = 0 then yes elseif numberp(there) and abs(there) > 1e-9
            then no else none)$"""
    try:
        said = subprocess.run(
            ["maxima", "--very-quiet"], input=script, text=True, capture_output=True, timeout=SECONDS
        ).stdout
    except subprocess.TimeoutExpired:
        return None
    return True if "result yes" in said else False if "result no " in said else None


def stop(*_):
    raise TimeoutError


if __name__ == "__main__":
    signal.signal(signal.SIGALRM, stop)
    print(
        f"\n| of {len(IDENTITIES)} | identities shown | twins rejected | wrong | median, s |\n"
        + "| --- " * 5
        + "|"
    )
    for name, judge in (("symcradle", by_symcradle), ("SymPy", by_sympy), ("Maxima", by_maxima)):
        judge("x", "x")
        true, false, seconds = [], [], []
        for left, right, misprint in IDENTITIES:
            start = time.perf_counter()
            true.append(judge(left, right))
            seconds.append(time.perf_counter() - start)
            false.append(judge(left, misprint))
        wrong = true.count(False) + false.count(True)
        print(
            f"| {name} | {true.count(True)} | {false.count(False)} | {wrong} | {median(seconds):.2g} |",
            flush=True,
        )
