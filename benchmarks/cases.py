"""The work that is timed. `cases.py NAME N [size]` prints the seconds, and the fingerprint or the size."""

import random
import sys
import time

PRIME = 2**61 - 1


def frequencies(count):
    """Integers from 0 with random odd gaps up to 5."""
    gaps = random.Random(2108).choices([1, 3, 5], k=count - 1)
    return [sum(gaps[:n]) for n in range(count)]


def free_chain(N):
    chain = sc.cradle(N, c="3/8")
    return chain.masses + chain.springs


def free_chain_by_rf(N):
    from sympy import Rational, factorial, rf

    c, j = Rational(3, 8), N // 2
    masses = [
        rf(-N, i)
        * rf(c, i)
        * rf(-j - c, i)
        / (factorial(i) * rf(1 - N - c, i) * rf(c - j, i))
        * (N - 2 * i)
        / N
        for i in range(N + 1)
    ]
    springs = [i * (N - i + c) * (i - j - 1 + c) / (2 * (2 * i - N)) * mass for i, mass in enumerate(masses)]
    return [*masses, *springs, 0]


def fixed_masses(N):
    return sc.cradle(N, a="1/8", c="1/2").masses


def symbolic_chain(N):
    chain = sc.cradle(N, a="a", c="c")
    return chain.masses + chain.springs


def spectrum_holds(N):
    return [int(sc.verify(sc.cradle(N, a="a", alpha="alpha"), "spectrum").verdict == "checked")]


def mirror_matrix(N):
    chain = sc.design(frequencies=frequencies(N + 1))
    return chain.b + chain.u


def decimal_masses(N):
    return sc.cradle(N, c="3/8").evalf(20).masses


def at_point(value):
    """A formula at the a and c where peers.gp takes its fingerprint too."""
    if not getattr(value, "free_symbols", None):
        return value
    from sympy import Rational

    point = {"a": Rational(1009, 8191), "c": Rational(4001, 7919)}
    return value.xreplace({symbol: point[symbol.name] for symbol in value.free_symbols})


def fingerprint(values):
    """A sum over all the values, modulo a prime, that any wrong or misplaced one would change."""
    values = map(at_point, values)
    return (
        sum(k * (x.numerator % PRIME) * pow(x.denominator, -1, PRIME) for k, x in enumerate(values, 1))
        % PRIME
    )


def bits(values):
    """The size of an answer."""
    return sum(x._prec if x.is_Float else x.p.bit_length() + x.q.bit_length() for x in values)


if __name__ == "__main__":
    import symcradle as sc

    work, size = globals()[sys.argv[1]], int(sys.argv[2])
    work(3)  # imports are not part of the work
    start = time.perf_counter()
    answer = work(size)
    seconds = time.perf_counter() - start
    print(seconds, bits(answer) if sys.argv[3:] == ["size"] else fingerprint(answer))
