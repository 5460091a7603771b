"""Hypothesis strategies for admissible parameters. They need the extra ``strategies``.

>>> from hypothesis import find
>>> find(free_free(), lambda drawn: True)
(1, 1, 2)
"""

from math import gcd
from typing import Any

from sympy import Rational

from symcradle import cradle
from symcradle.chains.chain import Chain
from symcradle.errors import InputError

try:
    from hypothesis import strategies as st
except ImportError:
    raise ImportError("symcradle.strategies needs Hypothesis: pip install hypothesis") from None

__all__ = ["alphas", "cradles", "fixed_fixed", "free_free", "q_cradles"]


def _steps(max_Z: int, transfer: bool) -> st.SearchStrategy[tuple[int, int]]:
    """(rho, Z) with 0 < rho < Z, and for perfect transfer rho odd and Z even."""
    if transfer:
        halves = st.integers(1, max_Z // 2)
        return halves.flatmap(lambda h: st.integers(0, h - 1).map(lambda r: (2 * r + 1, 2 * h)))
    return st.integers(2, max_Z).flatmap(lambda Z: st.tuples(st.integers(1, Z - 1), st.just(Z)))


def _require(max_N: int, max_Z: int) -> None:
    if max_N < 1 or max_Z < 2:
        raise InputError(f"max_N = {max_N} and max_Z = {max_Z} must be at least 1 and 2")


@st.composite
def free_free(
    draw: st.DrawFn, *, max_N: int = 12, max_Z: int = 12, transfer: bool = True
) -> tuple[int, int, int]:
    """(N, rho, Z) with c = rho/Z in lowest terms. Without ``transfer``, the parity rule of (36) may fail."""
    _require(max_N, max_Z)
    rho, Z = draw(_steps(max_Z, transfer))
    return draw(st.integers(1, max_N)), rho // gcd(rho, Z), Z // gcd(rho, Z)


@st.composite
def fixed_fixed(
    draw: st.DrawFn, *, max_N: int = 12, max_Z: int = 12, transfer: bool = True
) -> tuple[int, int, int, int]:
    """(N, mu, rho, Z) with no common factor, as in (112) and (113). mu is not 0 and may be negative."""
    _require(max_N, max_Z)
    rho, Z = draw(_steps(max_Z, transfer))
    mu = draw(st.integers(-((rho - 1) // 2), 2 * Z).filter(bool))  # c > -a, which implies a > -1/2
    common = gcd(mu, rho, Z)
    return draw(st.integers(1, max_N)), mu // common, rho // common, Z // common


def alphas(*, max_denominator: int = 12) -> st.SearchStrategy[Rational]:
    """Rationals with 0 < alpha < 1, often 1/2."""
    _require(1, max_denominator)
    return st.just(Rational(1, 2)) | _steps(max_denominator, False).map(lambda pair: Rational(*pair))


@st.composite
def cradles(draw: st.DrawFn, *, max_N: int = 12, max_Z: int = 12) -> Chain:
    """Chains of every kind: free or fixed, deformed or not, with perfect transfer or without."""
    options: dict[str, Any] = {"max_N": max_N, "max_Z": max_Z, "transfer": draw(st.booleans())}
    free = free_free(**options).map(lambda drawn: (drawn[0], 0, *drawn[1:]))
    N, mu, rho, Z = draw(free | fixed_fixed(**options))
    return cradle(N, mu=mu, rho=rho, Z=Z, alpha=draw(alphas()))


@st.composite
def q_cradles(draw: st.DrawFn, *, max_N: int = 8, max_Z: int = 8) -> Chain:
    """q-para-Racah chains, free or fixed, deformed or not. max_Z bounds the fractions that are drawn."""
    _require(max_N, max_Z)
    fractions = _steps(max_Z, False).map(lambda pair: Rational(*pair))
    q = draw(fractions)
    a = draw(st.just(Rational(1)) | fractions | fractions.map(lambda x: 1 + x * (1 - q) / 2))  # a^2 q < 1
    c = a * q + draw(fractions) * (min(a, 1 / a) - a * q)
    values = {"q": q, "a": a, "c": c, "alpha": draw(alphas())}
    return cradle(draw(st.integers(1, max_N)), family="q-para-racah", values=values)
