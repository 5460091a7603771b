"""Calls in SymPy beside the same calls in text, in processor time: ``python benchmarks/bridge.py``.

The search is kept in this process, so that one clock sees all of it. Each figure is the least of some runs.
"""

import time
from collections.abc import Callable
from unittest.mock import patch

import sympy as sp
from sympy import Eq, Sum, binomial

import symcradle as sc
from symcradle.runtime import worker
from symcradle.symbols import N, i, n

RUNS = 5
Call = Callable[[], object]


def pairs() -> dict[str, tuple[Call, Call]]:
    b, u, A, C, m, K, w = map(sc.formula, ["b", "u", "A", "C", "mass", "spring", "weight"])
    r, k = sp.symbols("n k")
    checked = {
        "b_n = b_{N-n}": Eq(b, b.subs(n, N - n)),
        "b_n = A_n + C_n": Eq(b, A + C),
        "u_n = A_{n-1} C_n": Eq(u, A.subs(n, n - 1) * C),
        "m_i = m_{N-i}": Eq(m, m.subs(i, N - i)),
        "b_i = (K_i + K_{i+1})/m_i": Eq(b.subs(n, i), (K + K.subs(i, i + 1)) / m),
        "sum(w_n, n, 0, N) = 1": Eq(Sum(w, (n, 0, N)), 1),
        "sum(binomial(n, k)^2, k, 0, n) = binomial(2n, n)": Eq(
            Sum(binomial(r, k) ** 2, (k, 0, r)), binomial(2 * r, r)
        ),
    }
    derived = {
        "sum(m_i, i, 0, N)": Sum(m, (i, 0, N)),
        "sum(k^2*binomial(n, k), k, 0, n)": Sum(k**2 * binomial(r, k), (k, 0, r)),
    }
    return {
        f"{call.__name__} {text}": (lambda f=call, x=text: f(x), lambda f=call, x=given: f(x))
        for call, table in ((sc.check, checked), (sc.derive, derived))
        for text, given in table.items()
    }


def seconds(call: Call) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def main() -> None:
    rows = {}
    with patch.object(worker, "_ask", side_effect=worker._NotStarted("for the clock")):
        for name, calls in pairs().items():
            runs = [[seconds(call) for call in calls] for _ in range(RUNS)]
            rows[name] = [min(each) for each in zip(*runs, strict=True)]
    rows["all"] = [sum(each) for each in zip(*rows.values(), strict=True)]
    for name, (text, given) in rows.items():
        print(f"{name:60} text {1000 * text:6.0f} ms   SymPy {1000 * given:6.0f} ms   {given / text:.2f}")


if __name__ == "__main__":
    main()
