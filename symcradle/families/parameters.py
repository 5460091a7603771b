"""The parameters of the family, and the region in which they give a chain."""

from dataclasses import dataclass
from typing import Any

from sympy import Expr, S

from symcradle import symbols
from symcradle.chains.model import HALF
from symcradle.errors import InputError
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.text import brief
from symcradle.values import exact, positive, proper_fraction, unify


@dataclass(frozen=True)
class Parameters:
    """Exact values of a, c, alpha, omega and m0. Each is its own symbol unless it is given."""

    a: Expr = symbols.a
    c: Expr = symbols.c
    alpha: Expr = symbols.alpha
    omega: Expr = symbols.omega
    m0: Expr = symbols.m0

    @classmethod
    def read(
        cls, *, a: Any = None, c: Any = None, alpha: Any = None, omega: Any = None, m0: Any = None
    ) -> "Parameters":
        """Read a user's values, fill in the defaults, and refuse what is not admissible."""
        given = {"a": a, "c": c, "alpha": alpha, "omega": omega, "m0": m0}
        defaults = (S.Zero, symbols.c, HALF, S.One, S.One)
        pairs = zip(given.items(), defaults, strict=True)
        parameters = cls(*unify([usual if v is None else exact(v, name) for (name, v), usual in pairs]))
        parameters.require_admissible()
        return parameters

    @property
    def values(self) -> tuple[Expr, ...]:
        return self.a, self.c, self.alpha, self.omega, self.m0

    def require_admissible(self) -> None:
        """Refuse values outside a > -1/2, |a| < c < a + 1, 0 < alpha < 1. Symbols lie inside if they can."""
        a, c, alpha, omega, m0 = self.values
        if never_positive(a + HALF):
            raise InputError(f"a = {brief(a)} is outside a > -1/2")
        if c.free_symbols and abs(rational_value(a / c) or 0) >= 1:
            raise InputError(f"a = {brief(a)} and c = {brief(c)} are outside |a| < c for all their values")
        if never_positive(a + HALF, c, c - a, c + a, a + 1 - c):
            low = brief(abs(a))
            rule = f"{low} < c < {brief(a + 1)}" + ("" if a == 0 else ", that is |a| < c < a + 1")
            raise InputError(f"c = {brief(c)} is outside {rule}")
        proper_fraction(alpha, "alpha")
        positive(omega, "omega")
        positive(m0, "m0")
